#!/bin/sh
# As an ordinary user, installs otom in each supported way from a copy of the checkout, deletes the
# copy, runs the demo against each installation, and uninstalls. Run through `make test-install`.
# Usage: test-install.sh VERSION INTERPRETER
set -eu
version=$1
lua=$(command -v "$2")
case $lua in /*) ;; *) lua=$PWD/$lua ;; esac
project=$(cd "$(dirname "$0")/.." && pwd)
top=$(mktemp -d)
trap 'rm -rf "$top"' EXIT
# Each path has a space in it. A command that split one would hit the folder "a".
work="$top/a folder"
suffix=$(echo "$version" | tr . _)

fail() { echo "test-install: $*" >&2 && exit 1; }
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && fail "failed: $*"; }; }
rocks() { luarocks --lua-version "$version" "$@"; }
in_tree() { tree=$1 && shift && quietly rocks --tree "$work/$tree" "$@"; }

expect_demo() {
  name=$1 && shift
  env "$@" "$lua" vocabulary.lua vocabulary.lua | grep -qx 'round trip: ok' || fail "$name: the demo did not run"
  echo "test-install: $name: ok"
}

expect_demo_from() { expect_demo "$1" "LUA_PATH_$suffix=" "LUA_CPATH_$suffix=$work/$1/lib/lua/$version/?.so"; }

as_nobody() {
  setpriv --reuid=65534 --regid=65534 --clear-groups \
    env -i USER=nobody HOME="$work/home" PATH="$toolchain/bin:/usr/local/bin:/usr/bin:/bin" "$@"
}

# Root may write anywhere, which hides what fails for others. Rust and the crates are often in
# root's home, so the other user gets copies.
run_again_as_nobody() {
  command -v setpriv >/dev/null || fail "setpriv is missing: run this as an ordinary user"
  toolchain=$(rustc --print sysroot)
  if ! as_nobody test -x "$toolchain/bin/cargo"; then
    mkdir "$work/rust" && cp -R "$toolchain/bin" "$toolchain/lib" "$work/rust"
    toolchain=$work/rust
  fi
  mkdir "$work/home/.cargo"
  cargo vendor --locked "$work/crates" >"$work/home/.cargo/config.toml" 2>"$work/log" || fail "$(cat "$work/log")"
  chown -R 65534:65534 "$top"
  case $lua in "$project"/*) set -- ;; *) set -- LUA="$lua" ;; esac
  as_nobody make --silent test-install LUA_VERSION="$version" "$@"
}

mkdir -p "$work/otom" "$work/home"
tar -C "$project" --exclude=./.git --exclude=./target --exclude=./otom.so -cf - . | tar -C "$work/otom" -xf -
cd "$work/otom"
if [ "$(id -u)" = 0 ]; then
  run_again_as_nobody
  exit
fi

# Shared, so that the dependencies compile once.
export CARGO_TARGET_DIR="$work/target"
export CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}"
export HOME="$work/home" PATH="$PATH:${lua%/*}"
# From here on, only what a user would type may choose the version.
unset MAKEFLAGS LUA_VERSION "LUA_PATH_$suffix" "LUA_CPATH_$suffix"

quietly git init
quietly git add .
quietly git -c user.name=test-install -c user.email= -c commit.gpgsign=false commit -m "A copy to install"

make CARGO=absent-cargo 2>&1 | grep -q 'cargo is missing: install Rust' || fail "a missing cargo is not explained"
quietly rocks --local make --deps-mode=none
mkdir "$top/a" "$CARGO_TARGET_DIR/rock" && touch "$top/a/mine" "$CARGO_TARGET_DIR/rock/mine"
quietly make rock LUA_VERSION="$version"
quietly ls "$top/a/mine" "$CARGO_TARGET_DIR/rock/mine"
quietly make install LUA_VERSION="$version" PREFIX=/prefix DESTDIR="$work/staged"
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

expect_demo "luarocks --local, then luarocks path" "LUA_CPATH_$suffix=$(rocks path --lr-cpath);;"
for tree in home/.luarocks from-source-rock from-binary-rock from-git; do
  expect_demo_from "$tree"
  find "$work/$tree" -path '*/types/otom.lua' | grep -q . || fail "$tree: the LuaLS definitions are missing"
  in_tree "$tree" remove otom
done
expect_demo_from staged/prefix
quietly make -C "$project" uninstall LUA_VERSION="$version" PREFIX=/prefix DESTDIR="$work/staged"

cd "$work"
if find home/.luarocks from-* staged -name '*otom*' | grep .; then fail "uninstalling left these behind"; fi
echo "test-install: uninstalling leaves nothing behind"
