PYTHON ?= python3
BIN := .venv/bin
# Bytecode is made on first use, not for every installed file, so it must be allowed to stay.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test install lint bench lock

run: install
	$(BIN)/pickwise serve $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

install: .venv/installed .venv/warm

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/bench-installed
	$(BIN)/python -m benchmarks $(ARGS)

lock: install
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

.venv/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Pickwise needs Python 3.11 or later; name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock --editable '.[test]'
	touch $@

.venv/warm: .venv/installed $(shell grep -rl --include='*.py' '^@.*kernel' pickwise)
	@echo "Compiling the kernels, once: this takes about a minute"
	$(BIN)/python -m pickwise.warm_up
	touch $@

.venv/bench-installed: .venv/installed
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock --editable '.[test,bench]'
	touch $@
