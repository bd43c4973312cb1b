PYTHON ?= python3
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist worksteal

.PHONY: refit test quick coverage lint benchmark docs

refit: .venv/installed
	$(BIN)/ferryfit refit

test: .venv/installed-test
	$(PYTEST)

quick: .venv/installed-test
	$(PYTEST) -m "not slow"

coverage: .venv/installed-test
	$(PYTEST) --cov --cov-report=term:skip-covered --cov-report=html

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python benchmarks/speed.py

docs: .venv/installed-docs
	$(BIN)/python docs/tools/generate.py
	$(BIN)/mkdocs build --strict

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q pipeline
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
