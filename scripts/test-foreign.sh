#!/bin/sh
# Loads each otom.so into Luas that it was not built for. Run through `make test-foreign`.
# Usage: test-foreign.sh VERSION...
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Catches the error, so that any failing exit status is a crash.
probe='
  local ok, otom = pcall(require, "otom")
  print(ok and "works: " .. select(2, otom.new({ "red", "green" })).green or "refused: " .. otom)'

build_lua() {
  lua_version=$1 option=${2:-}
  scripts/build-lua.sh "$lua_version" "$work" -O0 ${option:+"-D$option"}
}

expect() {
  module_version=$1 pattern=$2
  subject="otom.so for $module_version in Lua $lua_version${option:+ with $option}"
  if output=$("$work/bin/lua$lua_version" -e \
    "package.path, package.cpath = '', 'target/lua$module_version/?.so' $probe" 2>&1); then
    # shellcheck disable=SC2254 # The pattern has wildcards.
    case $output in $pattern) echo "test-foreign: $subject: ${output%%:*}" && return ;; esac
  else
    output="exit status $? and: $output"
  fi
  echo "test-foreign: $subject: expected '$pattern', got $output" >&2
  exit 1
}

for version; do
  build_lua "$version"
  expect "$version" 'works: 2'
  for other; do
    if [ "$other" != "$version" ]; then expect "$other" 'refused: *'; fi
  done

  for limit in 100000 8000000; do
    build_lua "$version" LUAI_MAXSTACK=$limit
    # Before 5.5, the limit decides the registry's index, which otom.so has built in.
    case $version in
      5.3 | 5.4) expect "$version" 'refused: *LUAI_MAXSTACK*' ;;
      *) expect "$version" 'works: 2' ;;
    esac
  done

  build_lua "$version" LUA_32BITS=1
  expect "$version" 'refused: *numeric types*'

  build_lua "$version" LUA_FLOORN2I=1
  expect "$version" 'refused: *LUA_FLOORN2I*'
done
