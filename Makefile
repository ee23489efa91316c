PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint proofs formal bench

demo: .venv/installed
	$(BIN)/symats reduce examples/pairwise.csv

test: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

proofs: .venv/installed
	$(BIN)/python -m proofs

formal:
	$(MAKE) -C proofs/formal

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The linters read the type hints of the libraries that the tests use.
.venv/installed-lint: .venv/installed-test

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
