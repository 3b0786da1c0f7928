# `make demo` and `make test` install what they lack. See README.md.

SHELL := /bin/bash
.SHELLFLAGS := -e -o pipefail -c
.ONESHELL:
.PHONY: demo build deps test lint bench ndnsim install install-library clean

PREFIX ?= /usr/local

demo: build
	@rm -rf target/demo
	@target/release/roadcache run scenarios/demo.toml --cs-policy lce,prob,cscoc,lce+tinylfu --runs 3 --out target/demo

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
	scripts/library
	python3 benches/plugins.py
	cargo bench --locked --bench lookup --bench packets
	PYTHONPATH=target/python python3 benches/run.py
	python3 benches/sweep.py

# The binary, the C library, its headers, roadcache.pc and a CMake package.
install: build
	@scripts/install "$(PREFIX)" target/release/roadcache

# The same without the binary, so with no need of ns-3.
install-library:
	@scripts/install "$(PREFIX)"

# The module and a binary with every host, for the built ndnSIM 2.9 in NDNSIM.
ndnsim:
	@scripts/module "$(NDNSIM)"

clean:
	rm -rf target
