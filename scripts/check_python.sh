# What make checks before it makes or changes an environment: check_python.sh VENV PYTHON
venv=$1
shift
OLDEST=3.11

is_new_enough() {
  "$@" -c "import sys; sys.exit(sys.version_info < tuple(map(int, '$OLDEST'.split('.'))))" 2>/dev/null
}
stop() {
  printf '%s\n' "$@" >&2
  exit 1
}

if [ -e "$venv/pyvenv.cfg" ]; then
  "$venv/bin/python" -c '' 2>/dev/null ||
    stop "The Python that made $venv does not run any more." "Delete $venv, and try again."
  is_new_enough "$venv/bin/python" ||
    stop "noisespec needs Python $OLDEST or later, and $venv has $("$venv/bin/python" -V 2>&1)." \
      "Delete $venv, and try again."
  [ -x "$venv/bin/pip" ] && exit 0 # then PYTHON is not used
fi

ANOTHER="Install one if need be, and name it, as in: make book PYTHON=python3.13"
"$@" -c '' 2>/dev/null ||
  stop "noisespec needs Python $OLDEST or later, and $* could not be run." "$ANOTHER"
is_new_enough "$@" ||
  stop "noisespec needs Python $OLDEST or later, and $* is $("$@" -V 2>&1)." "$ANOTHER"
"$@" -c 'import ensurepip' 2>/dev/null ||
  stop "$* cannot make an environment, because it has no ensurepip module." \
    "On Debian or Ubuntu, install the package python3-venv."
