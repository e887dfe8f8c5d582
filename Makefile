PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PAGE := gateway/web/page
PAGE_TOOLS := tools/page
NODE_BIN := $(PAGE_TOOLS)/node_modules/.bin

.PHONY: run test test-install test-home-assistant test-senders test-rdm test-system test-arm fuzz lint lint-page format vendor docs bench clean

run: $(VENV)/installed  ## Play the demo, or a mapping: make run ARGS=venue.yaml
	$(BIN)/pixelgate run $(ARGS)

test: $(VENV)/installed-test  ## Run the tests, or some: make test ARGS="-k sacn"
	@$(BIN)/python -m compileall -q effects gateway hardware mappings  # many tests start the command anew
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 4 --dist worksteal $(ARGS)

test-install: $(VENV)/installed-test  ## Install in four ways, and run each outside the checkout
	$(BIN)/pytest -n 2 tests/install

test-home-assistant: $(VENV)/installed-test  ## Needs Python 3.13, and downloads 500 MB
	VENV=$(VENV) tests/home_assistant/run

test-senders: $(VENV)/installed-test  ## Real senders, in a private network. Needs Node.js
	VENV=$(VENV) tests/senders/run

test-rdm: $(VENV)/installed-test  ## OLA's responder suite. Needs Debian and olad
	VENV=$(VENV) tests/rdm/run

test-system: $(VENV)/installed-test  ## The service and Compose in an emulated guest: see docs/testing.md
	VENV=$(VENV) tests/system/run $(ARGS)

test-arm: $(VENV)/installed-test  ## The gateway on emulated arm64: see docs/testing.md
	VENV=$(VENV) tests/arm/run

fuzz: $(VENV)/installed-test  ## Every parser under atheris: make fuzz ARGS=SECONDS_EACH
	$(INSTALL) atheris
	$(BIN)/python -m tests.fuzz $(ARGS)

lint: $(VENV)/installed-test $(VENV)/installed-lint lint-page  ## Needs Node.js, as do the next three
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

lint-page: $(VENV)/installed $(PAGE_TOOLS)/node_modules/installed  ## The dashboard's part of lint
	$(NODE_BIN)/biome check --error-on-warnings
	rm -rf $(PAGE_TOOLS)/build
	$(PAGE_TOOLS)/vendor $(PAGE_TOOLS)/build/vendor
	diff --recursive --brief $(PAGE_TOOLS)/build/vendor $(PAGE)/vendor
	$(BIN)/python -c 'from gateway.web.openapi import description; print(description())' \
		> $(PAGE_TOOLS)/build/openapi.json
	$(NODE_BIN)/openapi-typescript $(PAGE_TOOLS)/build/openapi.json --default-non-nullable=false \
		--output $(PAGE_TOOLS)/build/openapi.d.ts
	$(NODE_BIN)/tsc --project $(PAGE)

format: $(VENV)/installed-lint $(PAGE_TOOLS)/node_modules/installed
	$(BIN)/ruff format
	$(BIN)/ruff check --fix
	$(NODE_BIN)/biome check --write

vendor: $(PAGE_TOOLS)/node_modules/installed  ## Copy the dashboard's libraries, as pinned in tools/page/package.json
	rm -rf $(PAGE)/vendor
	$(PAGE_TOOLS)/vendor $(PAGE)/vendor

docs: $(VENV)/installed  ## Refresh the manual's generated tables
	$(BIN)/python -m docs.generate

bench: $(VENV)/installed-test  ## Needs root and OLA: see docs/performance.md
	tests/support/private-net $(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) $(PAGE_TOOLS)/node_modules $(PAGE_TOOLS)/build

INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("pixelgate needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

# The bus libraries need Linux and a C compiler. Without them, their tests skip.
$(VENV)/installed-test: $(VENV)/installed
	$(INSTALL) --editable '.[test]'
	$(INSTALL) --editable '.[pi]' || echo "The bus libraries did not install; their tests will skip."
	@touch $@

$(VENV)/installed-lint: $(VENV)/installed
	$(INSTALL) --editable '.[lint]'
	@touch $@

$(PAGE_TOOLS)/node_modules/installed: $(PAGE_TOOLS)/package.json
	@command -v npm > /dev/null || { echo "This needs Node.js 18.17 or later, with npm. On Debian: apt install npm"; exit 1; }
	npm install --prefix $(PAGE_TOOLS) --engine-strict --no-package-lock --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@
