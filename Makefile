PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

demo: $(VENV)/.installed
	$(BIN)/xorc project samples/sparse.cnf --vars 1-32 | $(BIN)/xorc embed --code ldpc155 - | $(BIN)/xorc count -

test: $(VENV)/.developing
	$(BIN)/pytest -n auto

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Install a wheel and a git URL into clean environments, and run the pipeline outside the checkout.
check-install: $(VENV)/.developing
	PYTHON=$(abspath $(BIN))/python .ci/check-install

bench: $(VENV)/.developing
	$(BIN)/python -m benchmarks.compare $(FOLDER)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[exact,smt]'
	$(BIN)/python -m compileall -q xorc
	touch $@

$(VENV)/.developing: pyproject.toml $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

.PHONY: demo test lint check-install bench
