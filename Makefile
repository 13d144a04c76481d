PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CLIENT_TOOLS ?= .venv-clients
LOWEST ?= .venv-lowest
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: install run test test-slow test-clients test-lowest lint bench bench-service bench-load openapi

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: install
	$(BIN)/shiftcast serve

# The tests start many processes, which cached bytecode makes quicker, and often wait for them.
# Reordering would leave the files with one long test to the end, when the other processes are idle.
test: install
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(TESTS)

test-slow: install
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadfile -m slow

# The generator pins older versions of our dependencies, so it gets an environment of its own.
$(CLIENT_TOOLS)/installed: Makefile
	$(PYTHON) -m venv $(CLIENT_TOOLS)
	$(CLIENT_TOOLS)/bin/pip install --quiet openapi-python-client==0.29.1
	npm install --prefix $(CLIENT_TOOLS) --no-audit --no-fund \
		openapi-typescript@7.13.0 openapi-fetch@0.17.0 typescript@5.9.3
	touch $@

test-clients: install $(CLIENT_TOOLS)/installed
	CLIENT_TOOLS=$(CLIENT_TOOLS) $(BIN)/pytest tests/clients/test_*.py

# What Shiftcast needs is at the lowest version that pyproject.toml allows; the tools are at their newest.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/pip install --quiet uv
	$(LOWEST)/bin/uv pip compile --python $(LOWEST) pyproject.toml --extra tables \
		--resolution lowest-direct > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/uv pip install --python $(LOWEST) --quiet \
		--constraint $(LOWEST)/lowest.txt --editable '.[dev]'
	touch $@

test-lowest: $(LOWEST)/installed
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/compiled $(MAKE) test VENV=$(LOWEST) --assume-old=$(LOWEST)/installed

# This and test-clients need Node.js.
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
	$(BIN)/python -m benchmarks.rosters
	$(BIN)/python -m benchmarks.roster_days
	$(BIN)/python -m benchmarks.beside_ciw
	$(BIN)/python -m benchmarks.simulator
	$(BIN)/python -m benchmarks.skills
	$(BIN)/python -m benchmarks.history_import
	$(BIN)/python -m benchmarks.pages

bench-service: install
	$(BIN)/python -m benchmarks.service

bench-load: install
	$(BIN)/python -m benchmarks.jobs_under_kills
	$(BIN)/python -m benchmarks.days_due_together

# Records the API as released. From then on a test fails if any of it goes or tightens.
openapi: install
	$(BIN)/python -c 'import json, app.api; print(json.dumps(app.api.create_api().openapi(), indent=1))' > docs/openapi.json.new
	mv docs/openapi.json.new docs/openapi.json
