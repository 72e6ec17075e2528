#!/bin/sh
# Runs cargo so that it builds otom for one version of Lua. src/sys/requested_lua.rs checks that it does.
# Usage: cargo.sh VERSION [ARGUMENT]...
set -eu
export OTOM_LUA_VERSION="$1" && shift

# Adds to RUSTFLAGS or RUSTDOCFLAGS, either of which hides the flags in cargo's configuration.
add_flag() {
  # The encoded form wins even when it is empty, and cargo sets it for every build script.
  variable=CARGO_ENCODED_$1 separator=$(printf '\037')
  if ! printenv "$variable" >/dev/null; then variable=$1 separator=' '; fi
  flags=$(printenv "$variable") || true
  export "$variable=${flags:+$flags$separator}$2"
}

if [ "$1" = doc ]; then add_flag RUSTDOCFLAGS -Dwarnings; fi
if [ "$OTOM_LUA_VERSION" != 5.4 ]; then
  for kind in RUSTFLAGS RUSTDOCFLAGS; do add_flag $kind "--cfg=otom_lua5${OTOM_LUA_VERSION#5.}"; done
fi

# CARGO is a path, which may have a space in it, or else a command with arguments.
cargo=${CARGO:-cargo}
if command -v "$cargo" >/dev/null; then exec "$cargo" "$@"; fi
if command -v "${cargo%% *}" >/dev/null; then exec $cargo "$@"; fi
echo "$cargo is missing: install Rust from https://rustup.rs" >&2 && exit 1
