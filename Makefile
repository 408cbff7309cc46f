# Each target builds the virtual environment first, if it is missing or out of date.
PYTHON ?= python3
PATIENTS ?= 400000 4000000
BIN := .venv/bin
# Without Python's compiled files, every command would take half a second longer.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test checks loops bench accuracy postgresql

demo: .venv/.installed
	$(BIN)/dress demo --study demo

# Three processes suit two cores, since the tests of the UI mostly wait.
test: .venv/.installed-dev postgresql
	$(MAKE) --jobs 2 checks loops
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist worksteal

checks:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A small run compiles the loops once, or each process of the tests would.
loops:
	@study=$$(mktemp -d) && trap 'rm -r "$$study"' EXIT && $(BIN)/dress simulate --patients 1500 --study "$$study" >/dev/null && \
	    $(BIN)/dress run naproxen --study "$$study" --extract "$$study/extract" >/dev/null 2>&1

# The tests start a server of their own, so only the programs are needed.
postgresql:
	@ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || command -v initdb >/dev/null || { \
	    as_root=$$([ "$$(id -u)" = 0 ] || echo sudo); $$as_root apt-get update -qq && \
	    $$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends postgresql openssl >/dev/null; }

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks.speed --patients $(PATIENTS)

accuracy: .venv/.installed-dev
	$(BIN)/python -m benchmarks.accuracy

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@ .venv/.installed
