"""The Makefile's and .ci/run's choice of Python, with stand-ins for Pythons of other versions."""

import re
import shutil
import sys
import tomllib

import pytest
import yaml

from support import ROOT, run

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("make"), reason="needs make")]

# Runs code as if it had another version. It only notes what it is asked to install.
PYTHON = """\
case $1 in
  -V) echo Python 3.{minor}.0 ;;
  -m) echo "3.{minor} $*" >> log
      if [ "$2" = venv ]; then mkdir -p "$3/bin"; cp "$0" "$3/bin/python"; fi ;;
  -c) exec {real} -S -c "
import sys
sys.version_info = type('Version', (tuple,), dict(minor={minor}))((3, {minor}, 0))
sys.modules['ensurepip'] = sys
{change}
$2" ;;
esac
"""


class Machine:
    """A checkout, and a PATH that holds no real Python."""

    def __init__(self, root):
        self.root = root
        for name in ("Makefile", "pyproject.toml", "requirements.txt", ".ci/run"):
            self.copy(name)
        self.copy("scripts/check_python.sh")
        (root / "bin").mkdir()
        for tool in ("bash", "sh", "make", "dirname", "seq", "mkdir", "cp", "touch", "test"):
            (root / "bin" / tool).symlink_to(shutil.which(tool))
        (root / "log").touch()

    def copy(self, name):
        (self.root / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, self.root / name)

    def program(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.write_text(f"#!/bin/sh\n{text}")
        path.chmod(0o755)

    def python(self, name, minor, change=""):
        self.program(name, PYTHON.format(minor=minor, change=change, real=sys.executable))

    def environment(self, minor):
        self.python(".venv/bin/python", minor)
        self.program(".venv/bin/pip", "")
        (self.root / ".venv/pyvenv.cfg").touch()

    def run(self, *command):
        """The result of a command, and what it had the stand-ins do."""
        path = f"PATH={self.root / 'bin'}"
        result = run("env", "-i", path, "PYENV_ROOT=pyenv", "CHROMIUM=sh", *command, cwd=self.root)
        return result, (self.root / "log").read_text().splitlines()

    def install(self, *options):
        return self.run("make", ".venv/.requirements", *options)

    def ci(self, *arguments):
        self.program("bin/make", 'echo "$*" >> log')
        return self.run("bash", ".ci/run", *arguments)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def oldest_supported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return int(project["requires-python"].removeprefix(">=3."))


def test_an_old_python_is_named_before_anything_is_made(machine):
    oldest = oldest_supported()
    machine.python("bin/python3", oldest - 1)
    machine.python("bin/newer", oldest)
    result, done = machine.install()
    assert (
        f"needs Python 3.{oldest} or later, and python3 is Python 3.{oldest - 1}" in result.stderr
    )
    assert result.returncode and not done and not (machine.root / ".venv").exists()
    result, done = machine.install("PYTHON=newer")
    assert done == [f"3.{oldest} -m venv .venv", f"3.{oldest} -m pip install -r requirements.txt"]


def test_a_good_environment_needs_no_other_python(machine):
    machine.environment(12)
    assert machine.install()[1] == ["3.12 -m pip install -r requirements.txt"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda m: m.environment(9), ".venv has Python 3.9.0.\nDelete .venv"),
        (lambda m: (m.environment(12), m.program(".venv/bin/python", "exit 1")), "Delete .venv"),
        (lambda m: (m.root / "bin/python3").unlink(), "python3 could not be run"),
        (lambda m: m.python("bin/python3", 12, "sys.modules['ensurepip'] = None"), "python3-venv"),
    ],
)
def test_other_obstacles_are_named(machine, spoil, cause):
    machine.python("bin/python3", 12)
    spoil(machine)
    result, done = machine.install()
    assert result.returncode and cause in result.stderr and not done


def test_ci_uses_only_pythons_for_which_the_tests_have_wheels(machine):
    machine.python("bin/python3", 15)
    machine.python("pyenv/versions/3.14.0t/bin/python3", 14, "sys.abiflags = 't'")
    machine.python("bin/python3.14", 14, "sys.modules['ensurepip'] = None")
    machine.python("pyenv/versions/3.10.0/bin/python3", 10)
    result, done = machine.ci()
    assert result.returncode and "need Python 3.11 to 3.14" in result.stderr and not done
    machine.python("bin/python3.12", 12)
    machine.python("bin/python3.13", 13)
    assert machine.ci()[1] == [
        "lint PYTHON=python3.12",
        "test PYTHON=python3.12",
        "nbval quick PYTHON=python3.13 VENV=.venv-3.13",
    ]


def test_each_job_of_the_workflow_runs_nbval_under_its_own_python(machine):
    job = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text())["jobs"]["check"]
    (command,) = (step["run"] for step in job["steps"] if ".ci/run" in step.get("run", ""))
    machine.environment(12)
    versions = job["strategy"]["matrix"]["python"]
    assert versions[0] == f"3.{oldest_supported()}"
    for version in versions:
        machine.python(f"bin/python{version}", version.removeprefix("3."))
    for version in versions:
        arguments = re.sub(r"\${{ matrix.python }}", version, command).split()[2:]
        options = f"PYTHON=python{version} VENV=.venv-{version}"
        assert machine.ci(*arguments)[1][-2:] == [f"test {options}", f"nbval {options}"]
