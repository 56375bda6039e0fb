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
export PYO3_PYTHON := $(abspath $(BIN)/python)
# The tests start hundreds of processes, which should not each compile their libraries.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -n 2 --dist worksteal

.PHONY: run install test test-system lint lint-rust lint-python test-rust test-python bench clean

run: install
	$(BIN)/dant solve $(ARGS)

install: $(VENV)/.built

# Much of a build or an install keeps only one core busy, so two run side by side.
test:
	$(MAKE) -j2 $(VENV)/.test-tools test-rust lint-rust
	$(MAKE) -j2 test-python lint-python

# The tests that need Chromium, Open MPI, Slurm, network namespaces, OSRM or the lowest versions.
test-system: $(VENV)/.test-tools $(LINKED)
	DANT_ROADS_PYTHON=$(abspath $(ROADS_VENV:=/bin/python)) \
	DANT_LOWEST_PYTHON=$(abspath $(LOWEST_VENV:=/bin/python)) $(PYTEST) -m system

lint: lint-rust lint-python

lint-rust: | $(BIN)/maturin
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings

lint-python: $(VENV)/.test-tools
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

test-rust:
	cargo test -p dant-core --lib

test-python: $(VENV)/.test-tools
	$(PYTEST) -m 'not system'

SUITES ?= x
bench: $(VENV)/.peers
	$(BIN)/python benches/compare.py $(SUITES) $(ARGS)

clean:
	rm -rf $(VENV) .venv-roads .venv-lowest target python/dant/_core*.so

$(BIN)/maturin:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet 'maturin>=1.9,<2'

# An editable install: changes to the Python code need no rebuild.
INSTALL = PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pip install --quiet --no-build-isolation --editable

$(VENV)/.built: pyproject.toml $(RUST) | $(BIN)/maturin
	@echo "Building dant; the first time takes a few minutes."
	$(INSTALL) .
	$(BIN)/python -m compileall -q python/dant
	@touch $@

$(VENV)/.test-tools: pyproject.toml | $(VENV)/.built
	$(INSTALL) '.[test,mpich,roads]'
	@touch $@

$(VENV)/.peers: pyproject.toml | $(VENV)/.built
	$(INSTALL) '.[peers]'
	@touch $@

NEEDS = import sys, tomllib; p = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
  print(*p["dependencies"], *p["optional-dependencies"][sys.argv[1]], sep="\n")

.venv-roads/.linked: MAKE_VENV = $(ROADS_PYTHON) -m venv
.venv-roads/.linked: LIST_NEEDS = $(PYTHON) -c '$(NEEDS)' roads
.venv-lowest/.linked: MAKE_VENV = $(PYTHON) -m venv
.venv-lowest/.linked: LIST_NEEDS = $(PYTHON) -c '$(NEEDS)' mpich | sed 's/>=/==/'

# One compiled core serves every Python, so these get dant's requirements and a link to it. They
# borrow the first environment's pip, which is slow to install.
.venv-%/.linked: pyproject.toml | $(BIN)/maturin
	$(MAKE_VENV) --without-pip $(@D)
	$(LIST_NEEDS) > $(@D)/needs.txt
	$(BIN)/pip --python $(@D)/bin/python install --quiet --no-compile -r $(@D)/needs.txt
	echo $(abspath python) > "$$(echo $(@D)/lib/python3*/site-packages)/dant.pth"
	@touch $@
