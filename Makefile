CARGO ?= cargo
CARGO_TARGET_DIR ?= target
LUA ?= $(or $(shell scripts/find-lua.sh interpreter),$(error Lua 5.4 is missing: run `make setup`))
PREFIX ?= /usr/local
LUA_LIBDIR ?= $(PREFIX)/lib/lua/5.4
export CARGO_TARGET_DIR

# Where rustup and `luarocks --local` put things.
export PATH := $(PATH):$(HOME)/.cargo/bin:$(HOME)/.luarocks/bin
export LUA_PATH_5_4 := ./?.lua;;$(HOME)/.luarocks/share/lua/5.4/?.lua;$(HOME)/.luarocks/share/lua/5.4/?/init.lua
export LUA_CPATH_5_4 := ./?.so;;$(HOME)/.luarocks/lib/lua/5.4/?.so

ifeq ($(shell uname),Darwin)
LIBRARY = libotom.dylib
LINK_FLAGS = -C link-arg=-undefined -C link-arg=dynamic_lookup
else
LIBRARY = libotom.so
endif

.PHONY: build setup test cargo
.NOTPARALLEL:

build: cargo ## Build otom.so
	$(CARGO) rustc --quiet --locked --release --lib --crate-type cdylib -- $(LINK_FLAGS)
	@# A new file, since overwriting a loaded library crashes the program that uses it.
	@rm -f otom.so && cp $(CARGO_TARGET_DIR)/release/$(LIBRARY) otom.so

setup: ## Install the development tools that are missing
	@scripts/setup.sh

cargo:
	@command -v $(CARGO) >/dev/null || { echo "cargo is missing: install Rust from https://rustup.rs" >&2; exit 1; }
