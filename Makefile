PYTHON ?= python3
BIN := .venv/bin
CASE ?= cases/letdown.yaml

.PHONY: run serve cfd test lint benchmark

run: .venv/installed
	$(BIN)/trimsizer size $(CASE)

serve: .venv/installed
	$(BIN)/trimsizer serve

cfd: .venv/installed
	$(BIN)/trimsizer install openfoam
	$(BIN)/trimsizer size $(CASE) --solver openfoam

test: .venv/installed
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadgroup

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python workflows/benchmark.py

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("trimsizer needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[test,lint]"
	touch $@
