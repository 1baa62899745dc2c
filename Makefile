PYTHON ?= python3
BIN := .venv/bin
LOWEST := NUMBA_CACHE_DIR=$(CURDIR)/.venv/lowest/kernels .venv/lowest/bin/python
# Bytecode is made on first use, not for every installed file, so it must be allowed to stay.
unexport PYTHONDONTWRITEBYTECODE

PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder
# Reading, compiling, serving and saving, alone and as a cluster: this reaches every dependency.
MAIN_JOB := tests/server/api/test_routes.py::test_every_described_operation_answers_as_described \
	tests/server/api/test_routes.py::test_metrics_count_layers_sessions_and_compiles \
	tests/server/api/test_saved_list.py tests/jobs/store \
	"tests/jobs/cluster/test_deploy.py::test_the_commands_and_settings_serve_a_model_behind_the_proxy[from_compose]"

.PHONY: run test test-all test-lowest install lint bench lock

run: install
	$(BIN)/pickwise serve $(ARGS)

test: install
	$(BIN)/pytest $(PARALLEL) -m "not slow" $(ARGS)

test-all: install
	$(BIN)/pytest $(PARALLEL) $(ARGS)

test-lowest: .venv/lowest/installed
	$(LOWEST) -m pytest $(MAIN_JOB) $(ARGS)

install: .venv/installed .venv/warm

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/bench-installed
	$(BIN)/python -m benchmarks $(ARGS)

lock: install
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

.venv/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Pickwise needs Python 3.11 or later; name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock --editable '.[test]'
	touch $@

# Each dependency at the lowest version that pyproject.toml allows; the test tools as locked.
.venv/lowest/installed: .venv/installed
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct \
		--editable '.[cluster]'
	grep -E '^(hypothesis|jsonschema|pytest|pytest-asyncio|pyyaml)==' requirements.lock | \
		$(BIN)/uv pip install --quiet --python .venv/lowest --requirements -
	echo compiler queries | xargs -n 1 -P 2 env $(LOWEST) -m pickwise.warm_up
	touch $@

.venv/warm: .venv/installed $(shell grep -rl --include='*.py' '^@.*kernel' pickwise)
	@echo "Compiling the kernels, once: this takes about half a minute"
	echo compiler queries | xargs -n 1 -P 2 $(BIN)/python -m pickwise.warm_up
	touch $@

.venv/bench-installed: .venv/installed
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock --editable '.[test,bench]'
	touch $@
