PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
LINKS := $(addprefix src/muniment/,api ingest kg)

.PHONY: demo install test lint bench

demo: install
	$(BIN)/muniment demo --port $(PORT)

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	@# The tests start hundreds of processes, which must not each compile the source.
	@$(BIN)/python -m compileall -q api ingest kg
	@# Plugins are named, as pytest would compile every package that brings one in each worker.
	$(BIN)/python -m pytest --disable-plugin-autoload -p xdist -p hypothesispytest \
	    -n 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/.installed-dev $(LINKS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-dev
	@missed=0; for script in bench/*_speed.py bench/*_accuracy.py bench/peer_network.py \
	    bench/faults.py bench/soak.py; do \
	    echo "== $$script"; $(BIN)/python $$script || missed=1; done; exit $$missed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Muniment needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) -e .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) -e '.[dev]'
	@touch $@ $(VENV)/.installed

# mypy and import-linter read folders, so show them the layout that the wheel has.
$(LINKS):
	ln -s ../../$(notdir $@) $@
