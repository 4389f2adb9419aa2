# `make run ARGS="realizations=10"` and `make test ARGS="-k noise"` pass arguments on.
PYTHON ?= python3
VENV ?= .venv

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1

.PHONY: run test lint docs notebooks

run: $(VENV)/.base
	$(BIN)/python -m experiments run +exp=two_component_noisy $(ARGS)

test: $(VENV)/.development
	$(ONE_THREAD) $(BIN)/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

lint: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual, with the gallery run afresh, as a site that needs no network. A broken link fails it.
docs: $(VENV)/.docs
	$(ONE_THREAD) $(BIN)/python -m sphinx --quiet --fresh-env --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/docs
	@echo "Open build/docs/index.html"

notebooks: $(VENV)/.development
	$(ONE_THREAD) $(BIN)/jupyter-execute $(shell find docs -name '*.ipynb' -not -path 'docs/gallery/*' -not -path '*/.*')

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.docs: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[docs]"
	@touch $@ $(VENV)/.base

$(VENV)/.development: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[formats,rivals,dask,test,lint]"
	@touch $@ $(VENV)/.base
