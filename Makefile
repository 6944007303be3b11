PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
XORC := $(BIN)/xorc

demo: $(VENV)/.installed
	@printf '\n# Count: keep 32 variables, spread their models apart with an error-correcting code, and hash with the short XORs that this allows.\n'
	$(XORC) project samples/sparse.cnf --vars 1-32 | $(XORC) embed --code ldpc155 - | $(XORC) count - --hash-over declared --jobs 1
	@printf '\n# Leak: this C comparison stops at the first wrong byte, so its branches tell an attacker how much of a guess is right.\n'
	$(XORC) leak samples/c/early-exit.c --size secret=16 --set guess=text:swordfish --observe branches

test: $(VENV)/.developing
	$(BIN)/pytest -n auto

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Install a wheel and a git URL into clean environments, and count in them: without pycryptosat, and on the newest Python.
check-install: $(VENV)/.developing
	PYTHON=$(abspath $(BIN))/python .ci/check-install

# The two tables and two figures of Boreale and Gorla.
paper: $(VENV)/.installed
	$(BIN)/python -m benchmarks.paper

bench: $(VENV)/.developing
	$(BIN)/python -m benchmarks.compare $(FOLDER)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[smt,c,plot,cluster]'
	$(BIN)/python -m pip install --quiet --editable '.[exact]' || echo "Going on without the exact counter, which needs glibc 2.34."
	$(BIN)/python -m compileall -q xorc
	touch $@

$(VENV)/.developing: pyproject.toml $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

.PHONY: demo test lint check-install paper bench
