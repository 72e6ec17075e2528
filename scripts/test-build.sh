#!/bin/sh
# Checks that make and build-dll.lua ship the file that was built, for the Lua that was asked for, and
# with the user's flags. Run through `make test-foreign`.
# Usage: test-build.sh INTERPRETER...
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
separator=$(printf '\037')
unset MAKEFLAGS RUSTFLAGS RUSTDOCFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_TARGET_DIR CARGO_BUILD_TARGET

# In place of otom there is a crate that is quick to build, and whose symbols show its flags.
checkout="$work/a host/otom"
mkdir -p "$checkout/src" "$work/a host/.cargo"
cp -R "$project/Makefile" "$project/scripts" "$checkout"
cp "$project/src/sys/requested_lua.rs" "$checkout/src/lib.rs"
for flag in otom_lua53 otom_lua55 mine; do
  echo "#[cfg($flag)] #[no_mangle] pub static has_$flag: u8 = 0;"
done >>"$checkout/src/lib.rs"
printf '[package]\nname = "otom"\nedition = "2021"\n[workspace]\n' >"$checkout/Cargo.toml"
(cd "$checkout" && sh scripts/cargo.sh 5.4 generate-lockfile --quiet)

configure() { printf '[build]\n%s\n' "$1" >"$work/a host/.cargo/config.toml"; }
fail() { cat "$work/output" >&2 && echo "test-build: $subject: $*" >&2 && exit 1; }
expect() { for text; do grep -Fq -- "$text" "$work/output" || fail "expected $text"; done; }
expect_no() { if grep -Fq -- "$1" "$work/output"; then fail "did not expect $1"; fi; }

# Makes `goals` with these variables. The output is the flags of what was installed, or else make's errors.
goals="build install"
install_with() {
  subject="make $goals with $*"
  rm -rf "$work/a lib"
  # shellcheck disable=SC2086 # There may be several goals.
  if env "$@" make -C "$checkout" $goals LUA_LIBDIR="$work/a lib" >"$work/log" 2>&1; then
    echo "installed $(grep -aoE 'has_(otom_lua5.|mine)' "$work/a lib/otom.so")" >"$work/output"
  else
    # The compiler's warnings quote the symbols, which must not pass for those of a module.
    grep -v has_ "$work/log" >"$work/output"
  fi
}

install_with LUA_VERSION=5.3 RUSTFLAGS="--cfg mine" && expect has_otom_lua53 has_mine
install_with LUA_VERSION=5.3 CARGO_ENCODED_RUSTFLAGS= && expect has_otom_lua53 && expect_no has_mine
install_with LUA_VERSION=5.5 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}mine" && expect has_otom_lua55 has_mine
install_with CARGO_TARGET_DIR="$work/a cache" && expect installed && expect_no has_
install_with RUSTFLAGS="--cfg otom_lua55" && expect "another Lua"

# Cargo now writes to another folder, and the module of an earlier build must not be taken.
triple=$(rustc -vV | sed -n 's/^host: //p')
install_with && expect installed
install_with CARGO_BUILD_TARGET="$triple" RUSTFLAGS="--cfg mine" && expect has_mine
configure "target = '$triple'" && install_with && expect installed && expect_no has_mine

configure 'rustflags = ["--cfg", "mine"]' && install_with && expect has_mine
configure 'rustflags = ["--cfg", "otom_lua53"]' && install_with && expect "another Lua"
install_with RUSTFLAGS= && expect installed && expect_no has_otom_lua53
install_with LUA_VERSION=5.5 && expect has_otom_lua55 && expect_no has_otom_lua53

# Alone, `make install` takes the module that is there, and writes nothing in the checkout.
configure '' && install_with RUSTFLAGS="--cfg mine" && install_with LUA_VERSION=5.3
goals=install
find "$checkout" -exec touch -t 200001010000 {} +
install_with && expect has_mine && expect_no has_otom_lua53
find "$checkout" -newer "$checkout/Makefile" >"$work/output" && expect_no "$checkout"
touch "$checkout/src/lib.rs" && install_with && expect installed && expect_no has_mine
rm -r "$checkout/target" && install_with RUSTFLAGS="--cfg mine" && expect has_mine

# Cargo names the module in JSON, which has an escape for each of these characters but the last.
odd_path=$work/$(printf 'a\\t \\u0041 " \t \033 Jos\303\251')
mv "$checkout" "$odd_path" && checkout=$odd_path && goals="clean install"
install_with RUSTFLAGS="--cfg mine" && expect has_mine

# This plays the part of Windows for build-dll.lua. It shows each command, and the file that is taken.
cat >"$work/windows.lua" <<'END'
function io.popen(command)
  print(command)
  local built = [[C:\\target\\dll\\José\\otom\\target/dll/lua\\]] .. (os.getenv("TRIPLE") or "") .. [[release\\otom.dll]]
  return { read = function() return ('cargo "filenames":["%s"]'):format(built) end, close = os.clock }
end
function io.open(path) print("takes " .. path) os.exit() end
arg = { "lib/lua.lib" }
_VERSION = "Lua " .. os.getenv("VERSION")
dofile("scripts/build-dll.lua")
END
subject=build-dll.lua
VERSION=5.3 RUSTFLAGS="--cfg mine" "$@" "$work/windows.lua" >"$work/output"
expect 'set "RUSTFLAGS=--cfg mine --cfg=otom_lua53"' 'set "OTOM_LUA_VERSION=5.3"' 'takes target/dll/lua/release/otom.dll'
VERSION=5.5 CARGO_ENCODED_RUSTFLAGS=mine "$@" "$work/windows.lua" >"$work/output"
expect "set \"CARGO_ENCODED_RUSTFLAGS=mine${separator}--cfg=otom_lua55\""
VERSION=5.4 TRIPLE="i686\\\\" "$@" "$work/windows.lua" >"$work/output"
expect 'takes target/dll/lua/i686/release/otom.dll' && expect_no RUSTFLAGS

echo "test-build: the module is the one that was built, for the Lua that was asked for"
