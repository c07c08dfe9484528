PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin

.PHONY: example test lint stubs node lock install-check

example: .venv/installed ## Plan a synthetic release of 262 jobs
	$(BIN)/sheetshop solve examples/release.json

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python scripts/generate_stubs.py --check

stubs: .venv/installed-dev ## After a change to a .proto file
	$(BIN)/python scripts/generate_stubs.py

node: ## Build the Node client, whose test is skipped until then
	cd clients/node && npm ci --no-audit --no-fund && npm run build

install-check: .venv/installed-dev ## Install from a wheel and from git, and plan the example with each
	bash scripts/check_install.sh

lock: .venv/installed-dev ## After a change to the dependencies in pyproject.toml
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml \
		--all-extras --group dev -o requirements-dev.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml \
		-c requirements-dev.txt -o requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info[:2] != (3, 11) and "sheetshop needs Python 3.11: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing sheetshop and its dependencies into .venv"
	$(BIN)/pip install -q --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/installed-dev: requirements-dev.txt pyproject.toml | $(BIN)/python
	@echo "Installing sheetshop and its development tools into .venv"
	$(BIN)/pip install -q --disable-pip-version-check -r requirements-dev.txt -e .
	@touch $@ .venv/installed
