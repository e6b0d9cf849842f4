PYTHON ?= python3
BIN := .venv/bin
# Test workers already fill the cores, and further threads would only wait for each other.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

.PHONY: demo test test-slow lint bench accuracy reference examples constraints

demo: .venv/.run
	$(BIN)/snakemake --cores all
	@echo "Open $(CURDIR)/results/report.html"

test: .venv/.develop
	$(ONE_THREAD) $(BIN)/pytest -n 2 -m "not slow"

test-slow: .venv/.develop
	$(ONE_THREAD) $(BIN)/pytest -n 2 --dist loadgroup -m slow

lint: .venv/.develop
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint
	npx --yes @biomejs/biome@2.6.11 check --error-on-warnings .

# `make bench ONLY=engine` runs one file of tests/benchmarks.
bench: .venv/.develop
	$(ONE_THREAD) $(BIN)/python -m tests.benchmarks $(ONLY)

accuracy: .venv/.develop
	$(BIN)/python -m tests.benchmarks.accuracy

reference: .venv/.run
	$(BIN)/python -m pepweave.plan.config.reference > config/README.md
	$(BIN)/python -m pepweave.runtime.graphs > docs/rules.md

examples: .venv/.run
	$(BIN)/python -m pepweave.simulate.examples

# After a change to envs/requirements.txt.
constraints:
	$(PYTHON) -m venv --clear .venv/pins
	.venv/pins/bin/python -m pip install --quiet --no-compile --requirement envs/requirements.txt
	.venv/pins/bin/python -m pip freeze > envs/constraints.txt
	{ sed '/- pip:/q' envs/environment.yaml; sed 's/^/      - /' envs/constraints.txt; } > .venv/pins/environment.yaml
	mv .venv/pins/environment.yaml envs/
	rm -r .venv/pins

.venv/.run: envs/requirements.txt envs/constraints.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("pepweave needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt --constraint envs/constraints.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/.develop: .venv/.run envs/requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement envs/requirements-dev.txt --constraint envs/constraints.txt
	touch $@
