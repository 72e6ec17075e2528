#!/bin/sh
# Tries otom.so in a stand-in for each kind of patched Lua, which spec/patched/patch.sh makes from the
# standard sources. Run through `make test-patched`.
# Usage: test-patched.sh VERSION INTERPRETER...   The interpreter is a standard Lua.
set -eu
cd "$(dirname "$0")/.."
version=$1 && shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
lua=$work/bin/lua$version

build() {
  echo "test-patched: Lua $version with $1"
  OTOM_STAND_IN=$1 scripts/build-lua.sh "$version" "$work" -O1
}

# Compares the output of a command, which must not fail, with a line.
expect() {
  expected=$1 && shift
  output=$("$@" 2>&1) || output="exit status $? and: $output"
  [ "$output" = "$expected" ] || { echo "test-patched: expected '$expected', got '$output'" >&2 && exit 1; }
}

only_the_checkout="package.path, package.cpath = './?.lua', './?.so'"
expect "by address" "$@" -e "$only_the_checkout" spec/patched/how_strings_are_told.lua

build shifted_types
expect "otom needs a Lua that numbers its types as the standard lua.h does" \
  "$lua" -e "$only_the_checkout print((select(2, pcall(require, 'otom'))))"

for behaviour in vectors default_metatable shared_strings; do
  build $behaviour
  "$lua" spec/support/run_busted.lua "spec/patched/$behaviour.lua"
done

# The last stand-in makes otom tell each string by its bytes. No result may depend on that.
expect "by bytes" "$lua" -e "$only_the_checkout" spec/patched/how_strings_are_told.lua
"$lua" spec/support/run_busted.lua --stand-in
