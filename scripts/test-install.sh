#!/bin/sh
# Installs otom in each supported way from a copy of the checkout, deletes the copy, runs the demo
# against each installation, and uninstalls. Run through `make test-install`.
set -eu
lua=$1
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rock_trees="from-checkout from-source-rock from-binary-rock from-git"

fail() { echo "test-install: $*" >&2 && exit 1; }
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && fail "failed: $*"; }; }
in_tree() { tree=$1 && shift && quietly luarocks --lua-version 5.4 --tree "$work/$tree" "$@"; }

run_demo() {
  LUA_PATH_5_4= LUA_CPATH_5_4="$work/$1/lib/lua/5.4/?.so" "$lua" vocabulary.lua vocabulary.lua |
    grep -qx 'round trip: ok' || fail "$1: the demo did not run"
  echo "test-install: $1: ok"
}

# Shared, so that the dependencies compile once.
export CARGO_TARGET_DIR="$work/target"

mkdir "$work/otom"
tar -C "$project" --exclude=./.git --exclude=./target --exclude=./otom.so -cf - . | tar -C "$work/otom" -xf -
cd "$work/otom"
quietly git init
quietly git add .
quietly git -c user.name=test-install -c user.email= -c commit.gpgsign=false commit -m "A copy to install"

make CARGO=absent-cargo 2>&1 | grep -q 'cargo is missing: install Rust' || fail "a missing cargo is not explained"
in_tree from-checkout make --deps-mode=none
quietly make rock
quietly make install PREFIX=/prefix DESTDIR="$work/staged"
if [ "$(uname)" = Linux ] && ldd otom.so | grep liblua; then fail "otom.so links a Lua of its own"; fi

mkdir "$work/elsewhere"
cp examples/vocabulary.lua "$work/elsewhere"
sed "s|url = .*|url = \"git+file://$PWD\",|" otom-dev-1.rockspec >"$work/elsewhere/otom-dev-1.rockspec"
cd "$work/elsewhere"
in_tree from-git install --deps-mode=none otom-dev-1.rockspec
rm -rf "$work/otom"

mv "$CARGO_TARGET_DIR"/rock/*.src.rock .
in_tree from-source-rock install --deps-mode=none ./*.src.rock
in_tree from-binary-rock install --deps-mode=none "$CARGO_TARGET_DIR"/rock/*.rock
rm -rf "$CARGO_TARGET_DIR"

for tree in $rock_trees; do
  run_demo "$tree"
  find "$work/$tree" -path '*/types/otom.lua' | grep -q . || fail "$tree: the LuaLS definitions are missing"
  in_tree "$tree" remove otom
done
run_demo staged/prefix
quietly make -C "$project" uninstall PREFIX=/prefix DESTDIR="$work/staged"

cd "$work"
if find $rock_trees staged -name '*otom*' | grep .; then fail "uninstalling left these behind"; fi
echo "test-install: uninstalling leaves nothing behind"
