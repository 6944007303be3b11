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
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Install into clean environments, and count in them: without pycryptosat, on the newest Python, and on the lowest versions.
check-install:
	PYTHON=$(PYTHON) .ci/check-install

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

$(VENV)/.developing: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q xorc
	touch $(VENV)/.installed $@

.PHONY: demo test lint check-install paper bench
