# FLINT is compiled once for each Cargo profile, so every command here uses the same one.
CARGO_FLAGS := --release --locked
VENV := .venv
WITH_VENV := PATH="$(CURDIR)/$(VENV)/bin:$$PATH"

.PHONY: audit build report wheel test test-wheel lint install-check differential fuzz bench peers

## Judge every claim of the bundled paper.
audit: build
	@cargo run $(CARGO_FLAGS) --quiet -- audit

build:
	@scripts/ensure-tools build
	cargo build $(CARGO_FLAGS)

## Write the audit as a page, with figures, to target/report.
report: build
	@cargo run $(CARGO_FLAGS) --quiet -- report --out target/report

## Write dist/frontproof-*.whl, which holds the command and the Python module.
wheel: $(VENV)/wheel
	@scripts/ensure-tools build
	$(WITH_VENV) scripts/build-wheel

test: $(VENV)/test
	@scripts/ensure-tools build test
	$(WITH_VENV) cargo test $(CARGO_FLAGS) --no-fail-fast

## Build the wheel, and test it in a new virtual environment.
test-wheel: wheel
	@scripts/ensure-tools wheel-test
	scripts/check-wheel

lint: $(VENV)/lint
	@scripts/ensure-tools build
	cargo fmt --all --check
	cargo check $(CARGO_FLAGS) --all-targets
	$(WITH_VENV) cargo clippy $(CARGO_FLAGS) --workspace --all-targets -- -D warnings
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

## Install the last commit from git and from its package, and run both binaries in an empty folder.
install-check:
	@scripts/ensure-tools build
	scripts/check-install

## Judge 100,000 random statements, and check each verdict against an independent evaluator. The slowest tenth
## would take five times as long as the rest, so it is skipped there and gets a shorter run of its own.
differential: build $(VENV)/test
	$(VENV)/bin/python tests/differential/run.py target/release/frontproof --seed 2 --count 100000 --patience 0.03
	$(VENV)/bin/python tests/differential/run.py target/release/frontproof --seed 3 --count 5000

## Fuzz the formula, manuscript and table readers for ten minutes each.
fuzz: build
	scripts/fuzz 600

bench:
	@scripts/ensure-tools build
	cargo bench --locked --bench '*'

## Time the other tools that the docs compare with. A script whose name starts with _ is a helper.
peers: build $(VENV)/peers
	@set -e; for script in benches/peers/[!_]*.py; do echo "== $$script"; $(WITH_VENV) python3 "$$script"; done

# Each stamp says that one group of scripts/requirements-*.txt is installed.
$(VENV)/%: scripts/requirements-%.txt
	@scripts/ensure-tools python
	test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@
