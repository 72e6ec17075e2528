LUA_VERSIONS = 5.3 5.4 5.5
LUA_VERSION ?= 5.4
# LuaRocks has no variable for the version, but it checks the header that it passes against it.
ifdef ROCK_LUA_HEADER
LUA_VERSION := $(shell sed -n 's/^.define LUA_VERSION_MINOR[^0-9]*\([0-9]\).*/5.\1/p' "$(ROCK_LUA_HEADER)")
endif
ifneq ($(words $(LUA_VERSION)) $(filter $(LUA_VERSIONS),$(LUA_VERSION)),1 $(LUA_VERSION))
$(error otom supports no Lua but 5.3, 5.4 and 5.5, so LUA_VERSION must be one of those)
endif

CARGO ?= cargo
LUA ?= $(or $(shell scripts/find-lua.sh interpreter $(LUA_VERSION)),$(OWN_LUA))
LUA_FLAGS ?= $(or $(shell scripts/find-lua.sh flags $(LUA_VERSION)),-I$(VERSION_DIR)/include $(VERSION_DIR)/lib/liblua.a)
# A program is given as a path, which may have a space in it, or else as a command with arguments.
program = $(if $(shell test -x "$(1)" 2>/dev/null && echo found),"$(1)",$(1))
INTERPRETER = $(call program,$(LUA))
BUSTED = $(INTERPRETER) spec/support/run_busted.lua
# The samples run in a process of their own, which valgrind does not follow. They take most of the specs' time, and
# depend on no platform.
export SPECS_BUT_SAMPLES = $(filter-out spec/samples/%,$(wildcard spec/*/*_spec.lua))
LUAROCKS = $(call need,luarocks) --lua-version $(LUA_VERSION)
PREFIX ?= /usr/local
LUA_LIBDIR ?= $(PREFIX)/lib/lua/$(LUA_VERSION)
OPERATIONS ?= 10000000
PLATFORMS ?= i686-5.3 aarch64-5.4 s390x-5.5 windows-5.3 windows-5.4 windows-5.5 macos-5.4 msvc-5.4

# Each version keeps its own module, and its own Lua if the system has none, so switching is a copy.
VERSION_DIR = target/lua$(LUA_VERSION)
MODULE = $(VERSION_DIR)/otom.so
CARGO_PROFILE = --release
OWN_LUA = $(VERSION_DIR)/bin/lua$(LUA_VERSION)

# The shell expands this, between quotes, so that any character may be in it.
TARGET_DIR = $${CARGO_TARGET_DIR:-target}
CARGO_ENV = CARGO_TARGET_DIR="$(TARGET_DIR)$(if $(filter-out 5.4,$(LUA_VERSION)),/lua$(LUA_VERSION))"
# Scripts run this through `eval`.
export CARGO_COMMAND = $(call program,$(CARGO))
NEEDED_CARGO = $(call need,$(CARGO_COMMAND),install Rust from https://rustup.rs)
RUN_CARGO = $(CARGO_ENV) $(NEEDED_CARGO)
LUA_FEATURE = lua$(subst .,,$(LUA_VERSION))
AS_MODULE = --locked --no-default-features --features $(LUA_FEATURE),module
# These run through sh, so that the build works in a copy whose files have lost their modes.
COPY_WHOLE = sh scripts/copy-whole.sh
build_library = $(CARGO_ENV) sh scripts/build-library.sh $(1) $(NEEDED_CARGO) rustc $(AS_MODULE) --lib \
	--message-format=json-render-diagnostics

# The checkout comes first, and what rustup and `luarocks --local` install comes last.
LOCAL_LUA = $(HOME)/.luarocks/share/lua/5.4
SUFFIX = $(subst .,_,$(LUA_VERSION))
# LuaRocks looks for Lua on the PATH, where Homebrew puts only its newest.
BREWED_LUA := $(shell brew --prefix lua@$(LUA_VERSION) 2>/dev/null)
export PATH := $(PATH)$(BREWED_LUA:%=:%/bin):$(HOME)/.cargo/bin:$(HOME)/.luarocks/bin
export LUA_PATH_5_4 := ./?.lua;$(or $(LUA_PATH_5_4),$(LUA_PATH),;);$(LOCAL_LUA)/?.lua;$(LOCAL_LUA)/?/init.lua
export LUA_CPATH_$(SUFFIX) := ./?.so;$(or $(LUA_CPATH_$(SUFFIX)),$(LUA_CPATH),;);$(HOME)/.luarocks/lib/lua/$(LUA_VERSION)/?.so

ifeq ($(shell uname),Darwin)
LINK_FLAGS = -- -C link-arg=-undefined -C link-arg=dynamic_lookup
endif

has = $(shell PATH="$(PATH)"; command -v $(1))
# The name of a tool, or a stop with a remedy. Only a recipe that uses the tool expands this.
need = $(if $(call has,$(1)),$(1),$(error $(1) is missing: $(or $(2),run `make setup`)))
# Only cargo knows whether its flags or its target have changed, so each build asks it. But a user
# who has no cargo, or finds a module that another has built, as with sudo, goes by the age of the sources.
ASK_CARGO = $(and $(call has,$(CARGO_COMMAND)),$(shell test -O $(MODULE) && echo FORCE))
# Decided in a recipe, since `make setup test` installs Lua after make has read this file.
build_own_lua_for = $(if $(findstring $(VERSION_DIR)/,$(1)),@$(MAKE) --silent $(OWN_LUA))
VALGRIND = $(call need,valgrind) --quiet --error-exitcode=1 --leak-check=full \
	--errors-for-leak-kinds=definite,indirect,possible
# The cargo features of everything that has Lua built in, separated by commas.
HOST_FEATURES = vendored,serde
VENDORED = --locked --no-default-features --features $(LUA_FEATURE),$(HOST_FEATURES)
# The short path hides an installed otom.lua, which would be found before otom.so.
RUN_LUA = LUA_PATH_$(SUFFIX)='./?.lua' $(INTERPRETER)

.PHONY: build interpreter setup demo test test-checklist test-examples test-misuse test-debug test-send test-original \
	test-dependent test-foreign test-patched test-install test-platforms lint lint-types clippy memcheck soak bench \
	bench-host bench-instructions install uninstall rock clean help FORCE
.NOTPARALLEL:
.DELETE_ON_ERROR:

build: otom.so ## Build otom.so [LUA_VERSION=5.4, or 5.3 or 5.5, here and below]

otom.so: $(MODULE) $(shell cmp -s $(MODULE) otom.so || echo FORCE)
	@if cmp -s $< $@; then touch $@; else $(COPY_WHOLE) $< $@; fi

$(MODULE): Cargo.toml Cargo.lock $(shell find src ! -path '* *') $(ASK_CARGO)
	@$(call build_library,$@) $(CARGO_PROFILE) --crate-type cdylib $(LINK_FLAGS)

$(OWN_LUA): Cargo.lock scripts/build-lua.sh scripts/lua.c
	@echo "building Lua $(LUA_VERSION) in $(VERSION_DIR)"
	@scripts/build-lua.sh $(LUA_VERSION) $(VERSION_DIR) -O2

interpreter:
	$(call build_own_lua_for,$(LUA))

setup: ## Install the development tools that are missing
	@scripts/setup.sh

demo: build interpreter ## Encode and decode the words of a text [FILE=README.md]
	@$(RUN_LUA) examples/vocabulary.lua $(if $(FILE),"$(FILE)")

test: test-checklist test-examples test-misuse ## Run the Rust tests and the specs
	$(RUN_CARGO) test $(VENDORED)
	$(RUN_CARGO) test $(VENDORED) --doc
	$(BUSTED)

test-checklist: build interpreter ## Check quickly that each function has its types, manual, tests and benchmark
	$(BUSTED) spec/project/checklist_spec.lua

test-examples: ## Build and run the Rust host and the C host
	$(call build_own_lua_for,$(LUA_FLAGS))
	$(call build_library,$(VERSION_DIR)/libotom.a) --quiet --release --crate-type staticlib
	$(RUN_CARGO) run --quiet $(VENDORED) --example rust_host >$(VERSION_DIR)/rust_host.out
	grep -x 'green is 2' $(VERSION_DIR)/rust_host.out
	grep -Fx '{"1":"red","2":"green","4":"teal"}' $(VERSION_DIR)/rust_host.out
	grep -x 'teal is 4' $(VERSION_DIR)/rust_host.out
	$(CC) -Wall -Wextra -Werror -o $(VERSION_DIR)/c_host examples/c_host.c \
		$(VERSION_DIR)/libotom.a $(LUA_FLAGS) -lm -ldl -lpthread
	$(VERSION_DIR)/c_host | grep -x 'green is 2'

test-misuse: ## Check that the compiler rejects each mistake in src/misuse/rejected_*.rs
	$(CARGO_ENV) scripts/check-misuse.sh $(LUA_FEATURE) rustc rejected_memory rejected_maps

test-debug: interpreter ## Run the specs on a debug build, which checks the handles of each atomic section
	@$(MAKE) --silent build MODULE=$(VERSION_DIR)/debug/otom.so CARGO_PROFILE=
	$(BUSTED) --stand-in
	@$(MAKE) --silent build

test-send: ## Test otom::Map with mlua's send feature
	$(RUN_CARGO) test $(VENDORED),mlua/send --test host --test threads -- --skip out_of_memory:: --skip loading::

test-original: build interpreter ## Run the original's suite on proxies and on views [ORIGINAL=its checkout]
	@test -f "$(ORIGINAL)/otom_spec.lua" || { echo "set ORIGINAL to a checkout of ratanvarghese/otom" >&2; exit 1; }
	$(BUSTED) "$(ORIGINAL)/otom_spec.lua"
	$(BUSTED) --helper=spec/support/preload_views.lua "$(ORIGINAL)/otom_spec.lua"

test-dependent: ## Build and run a library crate that uses otom, and a program that chooses its Lua
	$(CARGO_ENV) scripts/test-dependent.sh $(LUA_VERSION)

test-foreign: interpreter ## Check that otom.so is built as it is asked for, and that any other Lua refuses it
	scripts/test-build.sh $(INTERPRETER)
	@for version in $(LUA_VERSIONS); do $(MAKE) --silent target/lua$$version/otom.so LUA_VERSION=$$version || exit; done
	scripts/test-foreign.sh $(LUA_VERSIONS)

test-patched: build interpreter ## Test in stand-ins for patched Luas, such as one that shares strings between states
	scripts/test-patched.sh $(LUA_VERSION) $(INTERPRETER)

test-install: interpreter ## Install in every supported way as an ordinary user, and run the demo from there
	@: $(call need,cargo,install Rust from https://rustup.rs) $(LUAROCKS) $(call need,zip) $(call need,git,install it)
	scripts/test-install.sh $(LUA_VERSION) $(INTERPRETER)

test-platforms: ## Test for Windows under wine and other processors under qemu, installing both [PLATFORMS=]
	scripts/test-platforms.sh $(PLATFORMS)

lint: clippy ## Run clippy, rustfmt, rustdoc, luacheck, shellcheck and luarocks lint
	$(RUN_CARGO) clippy $(AS_MODULE) --all-targets -- -D warnings
	$(CARGO_ENV) scripts/check-misuse.sh $(LUA_FEATURE) clippy linted
	$(RUN_CARGO) fmt --check
	RUSTDOCFLAGS="$${RUSTDOCFLAGS:-} -D warnings" $(RUN_CARGO) doc $(VENDORED) --no-deps
	$(call need,luacheck) --quiet .
	$(call need,shellcheck) .ci/run scripts/*.sh spec/patched/*.sh
	$(LUAROCKS) lint otom-dev-1.rockspec

lint-types: ## Check the editor types with the Lua Language Server
	scripts/check-types.sh

clippy: ## Run clippy on all the Rust code, as it compiles for LUA_VERSION
	$(RUN_CARGO) clippy $(VENDORED) --all-targets -- -D warnings

memcheck: build interpreter ## Run the specs under valgrind
	$(VALGRIND) $(BUSTED) --stand-in $(SPECS_BUT_SAMPLES)

soak: build interpreter ## Run a long random replay with re-entrant finalizers [OPERATIONS=10000000 SEED=]
	$(RUN_LUA) spec/soak.lua $(OPERATIONS) $(SEED)

bench: build interpreter ## Run the benchmark [ORIGINAL=its checkout, ONLY=a Lua pattern for the rows]
	@$(RUN_LUA) bench/run.lua

bench-host: ## Time otom::Map against mlua::Table
	$(RUN_CARGO) bench $(VENDORED) --bench host

bench-instructions: build interpreter ## Count instructions against another build [OLD=its otom.so, ONLY=]
	@: $(call need,valgrind) $(or $(OLD),$(error set OLD to the otom.so of another build))
	@$(RUN_LUA) bench/instructions.lua "$(OLD)" ./otom.so "$$ONLY"

# It does not ask cargo, which would build again without the flags that the module was built with.
install: ## Install the module that make has built, or else build it [PREFIX=/usr/local DESTDIR=]
	@$(MAKE) --no-print-directory --question $(MODULE) ASK_CARGO= || $(MAKE) --no-print-directory build
	install -d "$(DESTDIR)$(LUA_LIBDIR)"
	$(COPY_WHOLE) $(MODULE) "$(DESTDIR)$(LUA_LIBDIR)/otom.so"

uninstall: ## Remove what `make install` installed
	rm -f "$(DESTDIR)$(LUA_LIBDIR)/otom.so"

rock: build ## Pack a source rock and a binary rock into target/rock
	@: $(LUAROCKS) $(call need,zip)
	sh scripts/pack-rocks.sh $(LUA_VERSION) "$(TARGET_DIR)/rock"

clean: ## Remove what was built
	rm -rf otom.so target

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile
