# `make demo` and `make test` install what they lack. See README.md.

SHELL := /bin/bash
.SHELLFLAGS := -e -o pipefail -c
.ONESHELL:
.PHONY: demo build deps test lint bench ndnsim clean

demo: build
	@target/release/roadcache run highway --cs-policy lce,prob,cscoc --runs 3

deps:
	@scripts/deps build

build: deps
	cargo build --release --locked

test: build
	@scripts/deps test
	scripts/test

lint: build
	@scripts/deps lint
	scripts/lint

bench: build
	@scripts/deps bench
	[[ -z "$(NDNSIM)" ]] || { scripts/module "$(NDNSIM)" && scripts/programs; }
	PYTHONPATH=target/python python3 benches/run.py

# The module and a binary with both hosts, for the built ndnSIM 2.9 in NDNSIM.
ndnsim:
	@scripts/module "$(NDNSIM)"

clean:
	rm -rf target
