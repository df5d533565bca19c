PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
GENERATED = docs/api.md docs/commands.md docs/data-dictionary.md docs/flags.md

.PHONY: demo test lint docs benchmarks lock

demo: $(VENV)/installed
	$(BIN)/discards demo

# Planning a small query is largely allocation, at which jemalloc is quicker than glibc.
ifneq ($(shell /sbin/ldconfig -p 2>/dev/null | grep -F libjemalloc.so.2),)
ALLOCATOR = LD_PRELOAD=libjemalloc.so.2 MALLOC_CONF=thp:always,metadata_thp:always,dirty_decay_ms:-1
ALLOCATOR += DUCKDB_JE_MALLOC_CONF=dirty_decay_ms:-1
endif

# Tests start many processes, and each would otherwise compile the package again.
test: $(VENV)/installed-dev
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(ALLOCATOR) $(BIN)/pytest -n auto

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/cog -I docs --check $(GENERATED)

docs: $(VENV)/installed-dev
	$(BIN)/cog -I docs -r $(GENERATED)

benchmarks: $(VENV)/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[benchmarks]"
	$(BIN)/python benchmarks/run.py

lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file constraints.txt

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
