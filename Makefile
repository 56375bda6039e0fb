# Every target works alone on a fresh clone, given Python 3.11+, Rust and make.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
RUST := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)
# The extra `roads` needs Python 3.12. If PYTHON is older, name a newer one for the tests of OSRM.
ROADS_PYTHON ?=
ROADS_VENV := $(if $(ROADS_PYTHON),.venv-roads)
# The lowest versions that pyproject.toml allows have wheels only for the lowest Python.
LOWEST_VENV := $(shell $(PYTHON) -c 'import sys; print(".venv-lowest" * (sys.version_info < (3, 12)))')
LINKED := $(addsuffix /.linked,$(ROADS_VENV) $(LOWEST_VENV))
INSTALL := $(BIN)/pip install --quiet
export PYO3_PYTHON := $(abspath $(BIN)/python)
# The tests start hundreds of processes, which should not each compile their libraries.
export PYTHONDONTWRITEBYTECODE :=
# Many tests wait for a time limit or for another process, so there are more workers than cores.
WORKERS ?= 4
PYTEST := $(BIN)/pytest -q --dist worksteal

# Steps that do not depend on each other run side by side.
MAKEFLAGS += -j

.PHONY: run install test test-system lint lint-rust lint-python test-rust test-python bench clean

run: install
	$(BIN)/dant solve $(ARGS)

install: $(VENV)/.built $(VENV)/.requirements

test: test-python test-rust lint

test-python: install $(VENV)/.test-tools
	$(PYTEST) -n $(WORKERS) -m 'not system'

# The tests that need Chromium, Open MPI, Slurm, network namespaces, OSRM or the lowest versions.
test-system: install $(VENV)/.test-tools $(LINKED)
	DANT_ROADS_PYTHON=$(abspath $(ROADS_VENV:=/bin/python)) \
	DANT_LOWEST_PYTHON=$(abspath $(LOWEST_VENV:=/bin/python)) $(PYTEST) -n 2 -m system

test-rust:
	cargo test --quiet -p dant-core --lib

lint: lint-rust lint-python

lint-rust: | $(BIN)/maturin
	cargo fmt --all --check
	cargo clippy --quiet --workspace --all-targets -- -D warnings

lint-python: $(VENV)/.test-tools
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-logo

SUITES ?= x
# Each of these suites is a script of its own, and needs no peers. With no suite at all, compare.py
# only publishes.
SCRIPTED := $(filter features whole-days first-plans replanning fewest traffic addresses \
  service-soak service-speed,$(SUITES))
SCRIPTS := $(subst -,_,$(SCRIPTED:addresses=retyped-addresses))
COMPARED := $(filter-out $(SCRIPTED),$(SUITES))
COMPARING := $(if $(SCRIPTED),$(COMPARED),yes)
bench: install $(if $(COMPARING),$(VENV)/.peers) $(if $(filter service-%,$(SUITES)),$(VENV)/.test-tools)
	$(foreach script,$(SCRIPTS),$(BIN)/python benches/$(script).py $(ARGS) &&) \
	$(if $(COMPARING),$(BIN)/python benches/compare.py $(COMPARED) $(ARGS),true)

clean:
	rm -rf $(VENV) .venv-roads .venv-lowest target python/dant/_core*.so

$(BIN)/maturin:
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) 'maturin>=1.9,<2'

# An editable install: changes to the Python code need no rebuild.
$(VENV)/.built: pyproject.toml $(RUST) | $(BIN)/maturin
	@echo "Building dant; the first time takes a few minutes."
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q python/dant
	@touch $@

# Prints dant's requirements, with those of the extras that follow it. They are installed apart
# from dant so that pip works while cargo does.
NEEDS = $(PYTHON) -c 'import sys, tomllib; p = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
  print(*sum((p["optional-dependencies"][e] for e in sys.argv[1:]), p["dependencies"]), sep="\n")'

# At a low priority, pip leaves both cores to cargo until that compiles dant's core on one.
$(VENV)/.requirements: pyproject.toml | $(BIN)/maturin
	$(NEEDS) > $@.txt
	nice $(INSTALL) -r $@.txt
	@touch $@

# The tests import a small part of these, which Python compiles on first use.
$(VENV)/.test-tools: $(VENV)/.requirements
	$(NEEDS) test mpich roads serve > $@.txt
	$(INSTALL) --no-compile -r $@.txt
	@touch $@

$(VENV)/.peers: $(VENV)/.requirements
	$(NEEDS) peers > $@.txt
	$(INSTALL) -r $@.txt
	@touch $@

.venv-roads/.linked: MAKE_VENV = $(ROADS_PYTHON) -m venv
.venv-roads/.linked: LIST_NEEDS = $(NEEDS) roads serve
.venv-lowest/.linked: MAKE_VENV = $(PYTHON) -m venv
.venv-lowest/.linked: LIST_NEEDS = $(NEEDS) mpich serve | sed 's/>=/==/'

# One compiled core serves every Python, so these get dant's requirements and a link to it. They
# borrow the first environment's pip, which is slow to install.
.venv-%/.linked: pyproject.toml | $(BIN)/maturin
	$(MAKE_VENV) --without-pip $(@D)
	$(LIST_NEEDS) > $(@D)/needs.txt
	$(BIN)/pip --python $(@D)/bin/python install --quiet --no-compile -r $(@D)/needs.txt
	echo $(abspath python) > "$$(echo $(@D)/lib/python3*/site-packages)/dant.pth"
	@touch $@
