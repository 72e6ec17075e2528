#!/bin/sh
# Checks that make and build-dll.lua give the compiler the flag that chooses the Lua, and keep the
# user's flags, in whichever variable those are. Run through `make test-foreign`.
# Usage: test-flags.sh INTERPRETER
set -eu
lua=$1
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
separator=$(printf '\037')
unset MAKEFLAGS RUSTFLAGS RUSTDOCFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_ENCODED_RUSTDOCFLAGS

# In place of otom, the real cargo compiles an empty crate, and shows its commands. This then fails,
# so that make goes no further. The steps of `make lint` before rustdoc are passed over.
mkdir "$work/src"
touch "$work/src/lib.rs"
printf '[package]\nname = "probe"\nedition = "2021"\n[workspace]\n' >"$work/Cargo.toml"
cat >"$work/cargo" <<END
#!/bin/sh
case \$1 in rustc) action=check ;; doc) action=doc ;; *) exit ;; esac
rm -rf "$work/target"
${CARGO:-cargo} \$action --verbose --color never --manifest-path "$work/Cargo.toml" --target-dir "$work/target" && echo compiled
exit 1
END
chmod +x "$work/cargo"

# Plays the part of Windows for build-dll.lua, and shows the command that it would run.
windows='
  _VERSION = "Lua " .. os.getenv("VERSION")
  io.popen = function() return { read = function() return "cargo" end, close = function() end } end
  os.execute = function(command) print(command) os.exit() end'

run() {
  subject=$*
  env "$@" >"$work/output" 2>&1 || true
}
run_make() { goal=$1 version=$2 && shift 2 && run "$@" make -B "$goal" LUA_VERSION="$version" CARGO="$work/cargo"; }
make_module() { run_make "target/lua$1/otom.so" "$@"; }
build_dll() { version=$1 && shift && run "$@" VERSION="$version" "$lua" -e "$windows" scripts/build-dll.lua lib/lua.lib; }

fail() { cat "$work/output" >&2 && echo "test-flags: $subject: $*" >&2 && exit 1; }
expect() { for text; do grep -Fq -- "$text" "$work/output" || fail "expected $text"; done; }
expect_no() { if grep -Fq -- "$1" "$work/output"; then fail "did not expect $1"; fi; }

make_module 5.3
expect compiled --cfg=otom_lua53
make_module 5.3 RUSTFLAGS="--cfg mine"
expect compiled "--cfg mine --cfg=otom_lua53"
make_module 5.5 RUSTFLAGS="--cfg ignored" CARGO_ENCODED_RUSTFLAGS="--cfg${separator}mine=\"two words\""
expect compiled "two words" --cfg=otom_lua55
expect_no ignored
make_module 5.3 CARGO_ENCODED_RUSTFLAGS=
expect compiled --cfg=otom_lua53
make_module 5.3 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}otom_lua53"
expect compiled
make_module 5.4 CARGO_BUILD_RUSTFLAGS="--cfg mine"
expect compiled "--cfg mine"
expect_no otom_lua

make_module 5.4 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}otom_lua53"
expect "for Lua 5.4, but CARGO_ENCODED_RUSTFLAGS has otom_lua53"
expect_no compiled
make_module 5.3 RUSTFLAGS="--cfg otom_lua55"
expect "for Lua 5.3, but RUSTFLAGS has otom_lua55"
expect_no compiled

run_make lint 5.3 CARGO_ENCODED_RUSTDOCFLAGS="--cfg${separator}mine"
expect compiled "--cfg mine -Dwarnings --cfg=otom_lua53"
run_make lint 5.5 CARGO_ENCODED_RUSTDOCFLAGS=
expect compiled "-Dwarnings --cfg=otom_lua55"

build_dll 5.3 RUSTFLAGS="--cfg mine"
expect 'set "RUSTFLAGS=--cfg mine --cfg=otom_lua53"'
build_dll 5.5 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}mine"
expect "set \"CARGO_ENCODED_RUSTFLAGS=--cfg${separator}mine${separator}--cfg=otom_lua55\""
build_dll 5.3 CARGO_ENCODED_RUSTFLAGS=
expect 'set "CARGO_ENCODED_RUSTFLAGS=--cfg=otom_lua53"'
build_dll 5.4 RUSTFLAGS="--cfg mine"
expect "cargo rustc"
expect_no RUSTFLAGS
build_dll 5.4 CARGO_ENCODED_RUSTFLAGS="--cfg${separator}otom_lua55"
expect "for Lua 5.4, but CARGO_ENCODED_RUSTFLAGS has otom_lua55"
expect_no "cargo rustc"

echo "test-flags: the choice of Lua reaches the compiler, beside the user's flags"
