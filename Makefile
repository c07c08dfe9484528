PYTHON ?= $(shell bash scripts/find_python.sh 3.11 3.12 3.13)
BIN := .venv/bin

.PHONY: example test lint stubs node lock install-check image-check wheel-check

example: .venv/installed ## Plan a synthetic release of 262 jobs
	$(BIN)/sheetshop solve examples/release.json

test: .venv/installed-dev
	$(BIN)/pytest -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports --no-cache
	$(BIN)/python scripts/generate_stubs.py --check

stubs: .venv/installed-dev ## After a change to a .proto file
	$(BIN)/python scripts/generate_stubs.py

node: ## Build the Node client, whose test is skipped until then
	cd clients/node && npm ci --no-audit --no-fund && npm run build

install-check: .venv/installed-dev ## Install the wheel on Python 3.13 and the last commit from git, with no compiler
	bash scripts/check_install.sh

image-check: .venv/installed-dev ## Run the Dockerfile's steps on the image's context, in a fresh environment
	$(BIN)/pytest -q tests/image_check.py

wheel-check: .venv/installed-dev ## Show that every dependency has a wheel for Windows and macOS
	$(BIN)/python scripts/check_wheels.py

lock: .venv/installed-dev ## After a change to the dependencies in pyproject.toml
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml \
		--all-extras --group dev -o requirements-dev.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml \
		-c requirements-dev.txt -o requirements.txt

$(BIN)/pip:
	@python="$(PYTHON)"; \
	"$${python:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "sheetshop needs Python 3.11, 3.12 or 3.13. Install one, or name it: make PYTHON=/path/to/python3" >&2; \
		exit 1; }; \
	"$${python:-python3}" -m venv .venv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing sheetshop and its dependencies into .venv"
	$(BIN)/pip install -q --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/installed-dev: requirements-dev.txt pyproject.toml | $(BIN)/pip
	@echo "Installing sheetshop and its development tools into .venv"
	$(BIN)/pip install -q --disable-pip-version-check -r requirements-dev.txt -e .
	@touch $@ .venv/installed
