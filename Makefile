CARGO ?= cargo
CARGO_TARGET_DIR ?= target
LUA ?= $(or $(shell scripts/find-lua.sh interpreter),$(error Lua 5.4 is missing: run `make setup`))
LUA_FLAGS ?= $(or $(shell scripts/find-lua.sh flags),$(error Lua 5.4's headers are missing: run `make setup`))
BUSTED = $(LUA) spec/support/run_busted.lua
LUAROCKS = luarocks --lua-version 5.4
PREFIX ?= /usr/local
LUA_LIBDIR ?= $(PREFIX)/lib/lua/5.4
OPERATIONS ?= 10000000

# The checkout comes first, and what rustup and `luarocks --local` install comes last.
LOCAL_LUA = $(HOME)/.luarocks/share/lua/5.4
export CARGO_TARGET_DIR
export PATH := $(PATH):$(HOME)/.cargo/bin:$(HOME)/.luarocks/bin
export LUA_PATH_5_4 := ./?.lua;$(or $(LUA_PATH_5_4),$(LUA_PATH),;);$(LOCAL_LUA)/?.lua;$(LOCAL_LUA)/?/init.lua
export LUA_CPATH_5_4 := ./?.so;$(or $(LUA_CPATH_5_4),$(LUA_CPATH),;);$(HOME)/.luarocks/lib/lua/5.4/?.so

ifeq ($(shell uname),Darwin)
LIBRARY = libotom.dylib
LINK_FLAGS = -- -C link-arg=-undefined -C link-arg=dynamic_lookup
else
LIBRARY = libotom.so
# Before 5.4.4, lua_close can unload a library while finalizers still use it.
LINK_FLAGS = -- -C link-arg=-Wl,-z,nodelete
endif

need_cargo = $(if $(shell PATH="$(PATH)"; command -v $(CARGO)),,$(error cargo is missing: install Rust from https://rustup.rs))
VALGRIND = valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect,possible
VENDORED = --locked --no-default-features --features vendored
ROCK = otom-dev-1
ROCK_DIR = $(CARGO_TARGET_DIR)/rock
ROCK_FILES = .busted Cargo.lock Cargo.toml LICENSE Makefile README.md $(ROCK).rockspec \
	bench docs examples scripts spec src tests types
# The short path hides an installed otom.lua, which would be found before otom.so.
RUN_LUA = LUA_PATH_5_4='./?.lua' $(LUA)

.PHONY: build setup demo test test-examples test-original test-install lint memcheck soak bench \
	install uninstall rock clean help
.NOTPARALLEL:

build: otom.so ## Build otom.so

otom.so: Cargo.toml Cargo.lock $(shell find src -type f)
	$(need_cargo)
	$(CARGO) rustc --locked --release --lib --crate-type cdylib $(LINK_FLAGS)
	@# A new file, since overwriting a loaded library crashes the program that uses it.
	@rm -f $@ && cp $(CARGO_TARGET_DIR)/release/$(LIBRARY) $@

setup: ## Install the development tools that are missing
	@scripts/setup.sh

demo: build ## Encode and decode the words of a text [FILE=README.md]
	@$(RUN_LUA) examples/vocabulary.lua $(if $(FILE),"$(FILE)")

test: build test-examples ## Run the Rust tests and the specs
	$(CARGO) test $(VENDORED)
	$(BUSTED)

test-examples: ## Build and run the Rust host and the C host
	$(need_cargo)
	$(CARGO) run --quiet $(VENDORED) --example rust_host | grep -x 'green is 2'
	$(CARGO) rustc --quiet --locked --release --lib --crate-type staticlib
	$(CC) -Wall -Wextra -Werror -o $(CARGO_TARGET_DIR)/c_host examples/c_host.c \
		$(CARGO_TARGET_DIR)/release/libotom.a $(LUA_FLAGS) -lm -ldl -lpthread
	$(CARGO_TARGET_DIR)/c_host | grep -x 'green is 2'

test-original: build ## Run the original's suite against otom.so [ORIGINAL=its checkout]
	@test -f "$(ORIGINAL)/otom_spec.lua" || { echo "set ORIGINAL to a checkout of ratanvarghese/otom" >&2; exit 1; }
	$(BUSTED) "$(ORIGINAL)/otom_spec.lua"

test-install: ## Install in every supported way, and run the demo from there
	scripts/test-install.sh $(LUA)

lint: ## Run rustfmt, clippy, luacheck and luarocks lint
	$(need_cargo)
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy $(VENDORED) --all-targets -- -D warnings
	luacheck --quiet .
	$(LUAROCKS) lint $(ROCK).rockspec

memcheck: build ## Run the specs under valgrind
	$(VALGRIND) $(BUSTED)

soak: build ## Run a long random replay with re-entrant finalizers [OPERATIONS=10000000 SEED=]
	$(RUN_LUA) spec/soak.lua $(OPERATIONS) $(SEED)

bench: build ## Run the benchmark [ORIGINAL=its checkout, ONLY=a Lua pattern for the rows]
	@$(RUN_LUA) bench/run.lua

install: build ## Install otom.so [PREFIX=/usr/local DESTDIR=]
	install -d "$(DESTDIR)$(LUA_LIBDIR)"
	install -m 755 otom.so "$(DESTDIR)$(LUA_LIBDIR)/otom.so"

uninstall: ## Remove what `make install` installed
	rm -f "$(DESTDIR)$(LUA_LIBDIR)/otom.so"

rock: build ## Pack a source rock and a binary rock into target/rock
	rm -rf $(ROCK_DIR) && mkdir -p $(ROCK_DIR)/$(ROCK)
	cp -R $(ROCK_FILES) $(ROCK_DIR)/$(ROCK) && cp $(ROCK).rockspec $(ROCK_DIR)
	cd $(ROCK_DIR) && tar -czf $(ROCK).tar.gz $(ROCK) && zip -q $(ROCK).src.rock $(ROCK).rockspec $(ROCK).tar.gz
	$(LUAROCKS) --tree $(ROCK_DIR)/tree make --deps-mode=none $(ROCK).rockspec
	cd $(ROCK_DIR) && $(LUAROCKS) --tree tree pack otom && rm -r tree $(ROCK) $(ROCK).rockspec $(ROCK).tar.gz

clean: ## Remove what was built
	rm -rf otom.so target

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile
