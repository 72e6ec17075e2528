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

# In place of otom there is a crate that is quick to build, and whose symbols show its flags and its Lua.
checkout="$work/a host/otom"
mkdir -p "$checkout/src" "$work/a host/.cargo"
cp -R "$project/Makefile" "$project/scripts" "$checkout"
cat >"$checkout/src/lib.rs" <<'END'
#[cfg(feature = "lua53")] #[no_mangle] pub static has_lua53: u8 = 0;
#[cfg(feature = "lua54")] #[no_mangle] pub static has_lua54: u8 = 0;
#[cfg(feature = "lua55")] #[no_mangle] pub static has_lua55: u8 = 0;
#[cfg(mine)] #[no_mangle] pub static has_mine: u8 = 0;
#[no_mangle] pub static LARGE: [u8; 400_000] = [1; 400_000];
END
cat >"$checkout/Cargo.toml" <<'END'
package = { name = "otom", edition = "2021" }
features = { default = ["module", "lua54"], module = [], lua53 = [], lua54 = [], lua55 = [] }
[workspace]
END
(cd "$checkout" && cargo generate-lockfile --quiet)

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
    echo "installed $(grep -aoE 'has_(lua5.|mine)' "$work/a lib/otom.so")" >"$work/output"
  else
    # The compiler's warnings quote the symbols, which must not pass for those of a module.
    grep -v has_ "$work/log" >"$work/output"
  fi
}

install_with LUA_VERSION=5.3 RUSTFLAGS="--cfg mine" && expect has_lua53 has_mine && expect_no has_lua54
install_with LUA_VERSION=5.3 CARGO_ENCODED_RUSTFLAGS= && expect has_lua53 && expect_no has_mine
install_with LUA_VERSION=5.5 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}mine" && expect has_lua55 has_mine
install_with CARGO_TARGET_DIR="$work/a cache" && expect has_lua54 && expect_no has_mine

# CARGO is a path, which may have a space in it, or else a command with arguments.
ln -s "$(command -v cargo)" "$work/a host/cargo"
install_with CARGO="$work/a host/cargo" && expect has_lua54
install_with CARGO="cargo --offline" && expect has_lua54

# Cargo now writes to another folder, and the module of an earlier build must not be taken.
triple=$(rustc -vV | sed -n 's/^host: //p')
install_with && expect installed
install_with CARGO_BUILD_TARGET="$triple" RUSTFLAGS="--cfg mine" && expect has_mine
configure "target = '$triple'" && install_with && expect installed && expect_no has_mine

configure 'rustflags = ["--cfg", "mine"]'
for minor in 3 4 5; do install_with LUA_VERSION=5.$minor && expect has_lua5$minor has_mine; done

# Alone, `make install` takes the module that is there, and writes nothing in the checkout.
configure '' && install_with RUSTFLAGS="--cfg mine" && install_with LUA_VERSION=5.3
goals=install
find "$checkout" -exec touch -t 200001010000 {} +
install_with && expect has_mine has_lua54
find "$checkout" -newer "$checkout/Makefile" >"$work/output" && expect_no "$checkout"
touch "$checkout/src/lib.rs" && install_with && expect installed && expect_no has_mine
rm -r "$checkout/target" && install_with RUSTFLAGS="--cfg mine" && expect has_mine

# With files limited in size, as on a full disk, each copy of the module is cut short.
fails_on_full_disk() {
  subject="make $* on a full disk"
  if (trap '' XFSZ && ulimit -f 200 && RUSTFLAGS="--cfg mine" make -C "$checkout" "$@" >"$work/output" 2>&1); then
    fail "it did not fail"
  fi
  find "$work" -name 'otom.so*' -size -400000c >"$work/output" && expect_no otom.so
}
fails_on_full_disk build
fails_on_full_disk install LUA_LIBDIR="$work/a lib"
rm "$checkout/otom.so" && fails_on_full_disk otom.so ASK_CARGO=
install_with && expect has_mine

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
VERSION=5.3 "$@" "$work/windows.lua" >"$work/output"
expect '--no-default-features --features module,lua53' 'takes target/dll/lua/release/otom.dll'
VERSION=5.4 TRIPLE="i686\\\\" "$@" "$work/windows.lua" >"$work/output"
expect 'module,lua54' 'takes target/dll/lua/i686/release/otom.dll' && expect_no RUSTFLAGS

echo "test-build: the module is the one that was built, for the Lua that was asked for"
