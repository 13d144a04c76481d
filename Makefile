PYTHON ?= python3
BIN := .venv/bin
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: install run test lint bench bench-service openapi

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: install
	$(BIN)/shiftcast serve

# The tests start many processes, which cached bytecode makes quicker, and often wait for them.
test: install
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 3 --dist loadfile

# Only this target needs Node.js.
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.6.11 lint --error-on-warnings

bench: install
	$(BIN)/python -m benchmarks.models
	$(BIN)/python -m benchmarks.global_service_level
	$(BIN)/python -m benchmarks.real_floors
	$(BIN)/python -m benchmarks.real_floors --models
	$(BIN)/python -m benchmarks.beside_ciw
	$(BIN)/python -m benchmarks.simulator
	$(BIN)/python -m benchmarks.history_import

bench-service: install
	$(BIN)/python -m benchmarks.service

# Records the API as released. From then on a test fails if any of it goes or tightens.
openapi: install
	$(BIN)/python -c 'import json, app.api; print(json.dumps(app.api.create_api().openapi(), indent=1))' > docs/openapi.json.new
	mv docs/openapi.json.new docs/openapi.json
