# Each target first makes the virtual environment that it needs.
# `make test VENV=/some/venv` uses an existing one as it is.

PYTHON ?= python3
VENV ?= .venv
RUN := "$(VENV)/bin/python" -m
SOURCE := __init__.py __main__.py $(dir $(wildcard */__init__.py))

ifeq ($(origin VENV),file)
BASE := $(VENV)/.installed
DEV := $(VENV)/.installed-dev
endif

.PHONY: demo test lint format types imports catalogue docs install

demo: $(BASE)
	mkdir -p out
	$(RUN) routeloom solve examples/deliveries.xlsx --out out/plan.html --out out/plan.xlsx

test: $(DEV)
	$(RUN) pytest $(ARGS)

lint: $(DEV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .

format: $(DEV)
	$(RUN) ruff check --fix-only .
	$(RUN) ruff format .

# mypy names a package after its folder, so it sees the checkout through a link called routeloom.
types: $(DEV)
	@python="$$(cd "$(VENV)/bin" && pwd)/python" root="$$PWD" links="$$(mktemp -d)"; \
	trap 'rm -r "$$links"' EXIT; ln -s "$$root" "$$links/routeloom" && cd "$$links" && \
	"$$python" -m mypy --config-file routeloom/pyproject.toml --cache-dir "$$root/.mypy_cache" \
		$(addprefix routeloom/,$(SOURCE))

imports: $(DEV)
	"$(VENV)/bin/lint-imports" --no-cache --no-logo

catalogue: $(BASE)
	$(RUN) routeloom plugins routeloom --markdown > docs/components.md

# Sphinx keeps what it has read, and would not repeat a warning; so each build is fresh.
docs: $(DEV)
	$(RUN) sphinx --fresh-env --fail-on-warning --quiet --doctree-dir build/doctrees docs build/manual

install: $(DEV)

.venv/bin/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | .venv/bin/python
	$(RUN) pip install --quiet --disable-pip-version-check --editable .
	$(RUN) compileall -q $(SOURCE)
	touch $@

.venv/.installed-dev: pyproject.toml | .venv/bin/python
	$(RUN) pip install --quiet --disable-pip-version-check --editable ".[dev]"
	$(RUN) compileall -q $(SOURCE)
	touch $@ .venv/.installed
