# All that needs HiGHS uses the release profile, so that it is compiled once.
CARGO_FLAGS := --release --locked --workspace
BINARY := target/release/robust-pricing
NAME := table1
LEAST_RUST = $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
EXPERIMENTS := $(basename $(notdir $(wildcard experiments/*.toml)))

.DEFAULT_GOAL := help
.PHONY: help setup build quick test lint doc msrv check-results proofs check-python check-install bench claims fuzz $(EXPERIMENTS)

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile
	@echo "Each experiments/NAME.toml is a target too; RUN_FLAGS=--fresh starts one again:"
	@for name in $(EXPERIMENTS); do printf '  make %-14s %s\n' "$$name" "$$(sed -n '1s/^# //p' "experiments/$$name.toml")"; done

setup: ## Install cmake, libclang and a C++ compiler if they are missing
	@scripts/setup.sh

build: setup ## Build target/release/robust-pricing, with HiGHS
	cargo build $(CARGO_FLAGS) --exclude robust-pricing-testing

$(EXPERIMENTS):
	@scripts/build-for.sh experiments/$@.toml $(BINARY)
	$(BINARY) run experiments/$@.toml $(RUN_FLAGS)

quick: ## Run the tests that need no HiGHS, with overflow checks and debug assertions
	cargo test --profile quick --locked --workspace --no-default-features

test: setup ## Run all tests
	cargo test $(CARGO_FLAGS)

lint: ## Run rustfmt, clippy and shellcheck
	@scripts/setup.sh shellcheck
	cargo fmt --all --check
	rustfmt --check --edition 2024 crates/*/fuzz/*.rs
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	cargo clippy $(CARGO_FLAGS) --all-targets --no-default-features -- -D warnings
	shellcheck .ci/run scripts/*.sh

doc: ## Build the reference into target/doc; a warning fails it
	RUSTDOCFLAGS='-D warnings' cargo doc $(CARGO_FLAGS) --no-deps --no-default-features

msrv: ## Check that all compiles with the least version of Rust that Cargo.toml states (needs rustup)
	rustup toolchain install $(LEAST_RUST) --profile minimal --no-self-update
	cargo +$(LEAST_RUST) check --locked --workspace --all-targets --no-default-features

check-results: ## Recompute Table 1, or the experiment NAME=..., and compare it with results/
	@scripts/build-for.sh experiments/$(NAME).toml $(BINARY)
	scripts/check-results.sh $(BINARY) $(NAME)

proofs: ## Write a proof for each market of Table 1 into target/proofs, and check them
	@scripts/build-for.sh experiments/table1.toml $(BINARY)
	scripts/proofs.sh $(BINARY) target/release/robust-pricing-checker target/proofs

check-python: build ## Install the Python package from its source distribution, and run pytest, ruff and mypy
	scripts/check-python.sh

check-install: setup ## Install from a git URL and from packages, and try each binary
	scripts/check-install.sh $(INSTALL_FLAGS)

bench: setup ## Time the inner loops and whole solves with criterion
	cargo bench --locked --workspace --bench loops

claims: setup ## Measure the figures of docs/performance.md; ONLY=name picks one
	cargo bench --locked --workspace --bench claims -- $(ONLY)

fuzz: ## Fuzz the readers and the checker for ten minutes each (needs cargo-fuzz)
	scripts/fuzz.sh 600
