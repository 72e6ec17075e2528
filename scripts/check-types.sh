#!/bin/sh
# Has the Lua Language Server check types/, examples/, spec/editor/ and the manual's examples.
# It must warn on each line that ends in `-- warns: NAME`, and on no other. Run through `make lint-types`.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() { echo "check-types: $*" >&2 && exit 1; }

own=$PWD/target/lua-language-server
# The package's own bin/ has a wrapper, which fails in a path with a space.
server=$(command -v lua-language-server) || server=$own/libexec/lua-language-server/bin/lua-language-server
if [ ! -x "$server" ]; then
  command -v micromamba >/dev/null ||
    fail "lua-language-server is missing: put it on PATH, or micromamba, which will install it in target/"
  echo "check-types: installing lua-language-server in target/"
  # A later release may add warnings.
  micromamba create --yes --quiet --prefix "$own" --override-channels --channel conda-forge 'lua-language-server=3.17' ||
    fail "micromamba could not install lua-language-server"
fi

mkdir -p "$work/code/docs" "$work/code/spec"
cp -R types examples "$work/code"
cp -R spec/editor "$work/code/spec"
echo '{ "runtime.version": "Lua 5.4" }' >"$work/code/.luarc.json"
# The manual's examples may leave out the `require`.
echo '_G.otom = require("otom")' >"$work/code/global.lua"
# Each example gets a file, padded so that a warning has the line number of the page.
awk -v folder="$work/code" '
  /^ *```lua$/ { file = folder "/" FILENAME "." FNR ".lua"; for (i = 0; i < FNR; i++) print "" >file; next }
  /^ *```/ && file { close(file); file = "" }
  file { print >file }' README.md docs/*.md
examples=$(find "$work/code" -name '*.md.*.lua' | grep -c .) || fail "found no example in the manual"

cd "$work/code"
grep -rn -- '-- warns: ' . | sed 's|^\./\([^:]*:[0-9]*\):.*-- warns: |\1 |' | sort >../expected
[ -s ../expected ] || fail "found no deliberate mistake"

# The status is no guide, since the deliberate mistakes make it a failure.
NO_COLOR=1 "$server" --check . --checklevel Warning --locale en-us --logpath "$work/log" --metapath "$work/meta" 2>&1 |
  tr '\r' '\n' | sed 's/\.md\.[0-9]*\.lua:/.md:/' >../output
# A warning begins with its place and ends, perhaps lines later, with its name in brackets.
awk '
  /^[^ ]+:[0-9]+:[0-9]+ \[/ { place = $1; sub(/:[0-9]+$/, "", place) }
  place && /\([a-z-]+\)$/ { print place, substr($NF, 2, length($NF) - 2); place = "" }
  END { if (place) print place, "unnamed" }' ../output | sort -u >../found

if ! cmp -s ../expected ../found; then
  [ -s ../found ] || cat ../output >&2
  comm -13 ../expected ../found | while read -r place _; do grep -F "$place:" ../output; done >&2
  comm -23 ../expected ../found | sed 's/^/check-types: mistake not flagged: /' >&2
  fail "failed with lua-language-server $("$server" --version)"
fi
echo "check-types: no warning on the types or on $examples examples of the manual, and $(grep -c . ../found) mistakes flagged"
