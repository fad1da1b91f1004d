PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
BOOK := $(VENV)/.requirements
LAB := $(VENV)/.requirements-lab
TEST := $(VENV)/.requirements-test
# One process to a core, and one file to a process: a notebook's cells must stay together.
# The Walrus, an oracle, takes a minute to compile what it can interpret in a second.
# Bytecode is always kept, since the tests start Python a hundred times.
PYTEST := NUMBA_DISABLE_JIT=1 OPENBLAS_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
  $(BIN)/pytest --doctest-modules -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

# A kernel registered by the user must not win over this environment's.
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: book pdf lab test quick nbval lint refresh headline bench requirements clean

book: $(BOOK)
	$(BIN)/jupyter-book build . --warningiserror --keep-going

pdf: $(BOOK)
	@command -v latexmk >/dev/null || \
	  { echo "make pdf needs TeX, and latexmk is missing: see docs/contributing.md" >&2; exit 1; }
	$(BIN)/jupyter-book build . --builder pdflatex

lab: $(LAB)
	$(BIN)/python scripts/refresh.py --check
	$(BIN)/jupyter-lab --ServerApp.root_dir=. --LabApp.default_url=/lab/tree/chapters/index.ipynb $(OPTIONS)

test: $(TEST)
	$(PYTEST) $(OPTIONS)

quick: $(TEST)
	$(PYTEST) -m "not slow" $(OPTIONS)

nbval: $(TEST)
	$(PYTEST) --nbval --nbval-current-env chapters $(OPTIONS)

lint: $(TEST)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(BOOK)
	$(BIN)/python scripts/refresh.py $(CHAPTERS) $(if $(KEEP),--keep $(KEEP))

headline: $(BOOK)
	$(BIN)/python scripts/headline.py

bench: $(TEST)
	$(BIN)/python -m benchmarks $(ONLY)

# The largest set comes first, and holds the others to its versions.
pin = { echo "\# Pinned from pyproject.toml by: make requirements"; echo "-e ."; \
  $(BIN)/uv pip compile pyproject.toml $(2) --universal --python-version 3.11 \
    --no-header --no-annotate --quiet; } > $(1).new && mv $(1).new $(1)

requirements: $(TEST)
	$(call pin,requirements-test.txt,--extra test)
	grep == requirements-test.txt > requirements.pins
	$(call pin,requirements-lab.txt,--extra lab -c requirements.pins)
	$(call pin,requirements.txt,--extra check -c requirements.pins)
	rm requirements.pins

clean:
	rm -rf _build

# Under an old Python, pip would blame the first package that it cannot find.
$(VENV)/.%: %.txt pyproject.toml
	@sh scripts/check_python.sh "$(VENV)" $(PYTHON)
	@echo "Installing $< into $(VENV). This is needed once, and takes a minute or two."
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -r $<
	@touch $@
