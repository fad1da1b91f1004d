PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

# A kernel registered by the user must not win over this environment's.
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: book test lint refresh bench requirements clean

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --keep-going

test: $(READY)
	$(BIN)/pytest --doctest-modules --nbval --nbval-current-env

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(READY)
	$(BIN)/python scripts/refresh.py $(CHAPTERS)

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

requirements:
	{ echo "# Pinned from pyproject.toml by: make requirements"; echo "-e ."; \
	  uv pip compile pyproject.toml --extra test --universal --python-version 3.11 \
	    --no-header --no-annotate --quiet; } > requirements.new
	mv requirements.new requirements.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
