#!/bin/sh
# Runs a command in which cargo builds otom for one version of Lua, and keeps the user's flags.
# Usage: for-lua.sh [--rustdoc FLAG] VERSION [NAME=VALUE]... COMMAND...
set -eu
separator=$(printf '\037')

# Prints the variable that cargo reads for RUSTFLAGS or RUSTDOCFLAGS. The encoded form wins even
# when it is empty, and cargo sets it for every build script.
variable_for() {
  if printenv "CARGO_ENCODED_$1" >/dev/null; then echo "CARGO_ENCODED_$1"; else echo "$1"; fi
}

add_flag() {
  variable=$(variable_for "$1")
  flags=$(printenv "$variable") || true
  # No separator may come first, since cargo would pass an empty argument for it.
  case $variable in
    CARGO_ENCODED_*) export "$variable=${flags:+$flags$separator}$2" ;;
    *) export "$variable=${flags:+$flags }$2" ;;
  esac
}

# No flag can take back a cfg, so the user's choice of another Lua would win.
refuse_other_lua() {
  variable=$(variable_for "$1")
  for other in otom_lua53 otom_lua55; do
    if [ "$other" != "$cfg" ] && printenv "$variable" | grep -Eq "cfg[ =$separator]+$other"; then
      echo "otom: this build is for Lua $version, but $variable has $other: remove it, or set LUA_VERSION" >&2
      exit 1
    fi
  done
}

if [ "$1" = --rustdoc ]; then
  add_flag RUSTDOCFLAGS "$2"
  shift 2
fi
version=$1
cfg=otom_lua5${version#5.}
shift

for kind in RUSTFLAGS RUSTDOCFLAGS; do
  refuse_other_lua $kind
  # Lua 5.4 needs no flag. To set the variable would hide the flags in cargo's configuration.
  if [ "$version" != 5.4 ]; then add_flag $kind "--cfg=$cfg"; fi
done
exec env "$@"
