#!/bin/sh
# Cross-builds the module and a Lua for each platform, and runs the demo and the specs there, under
# wine or qemu. Where nothing can run, it runs clippy. Run through `make test-platforms`.
# Usage: test-platforms.sh SYSTEM-VERSION...   such as windows-5.4
set -eu
cd "$(dirname "$0")/.."
root=$PWD/target/platforms
export CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
export WINEDEBUG=-all
# Wine must neither offer to fetch its add-ons, nor wait in a debugger after a crash.
export WINEDLLOVERRIDES='mscoree,mshtml=;winedbg.exe=d'

fail() { echo "test-platforms: $*" >&2 && exit 1; }

# Sets Rust's `target`, the C compiler's `triple` and the `emulator`. The last two may be empty.
choose() {
  platform=$1 system=${1%-*} version=${1##*-} dir=$root/$1
  target=$system-unknown-linux-gnu triple=$system-linux-gnu emulator=qemu-$system
  case $system in
    aarch64 | s390x) ;;
    i686) emulator=qemu-i386 ;;
    windows) target=x86_64-pc-windows-gnu triple=x86_64-w64-mingw32 emulator=wine ;;
    macos) target=aarch64-apple-darwin triple='' emulator='' ;;
    msvc) target=x86_64-pc-windows-msvc triple='' emulator='' ;;
    *) fail "$1: the system must be windows, i686, aarch64, s390x, macos or msvc" ;;
  esac
  case $version in
    5.3 | 5.4 | 5.5) ;;
    *) fail "$1: the version must be 5.3, 5.4 or 5.5" ;;
  esac
}

cross_cargo() {
  action=$1 feature=$2 && shift 2
  set -- "$action" --quiet --locked --target "$target" \
    --no-default-features --features "lua5${version#5.},$feature" \
    ${triple:+--config "target.$target.linker='$triple-gcc'"} "$@"
  # RUSTFLAGS is always set, since the flags in cargo's configuration may suit only this machine.
  (export RUSTFLAGS="${RUSTFLAGS:-}" && eval "${CARGO_COMMAND:-cargo}" '"$@"')
}

# Each platform gets a copy of the checkout, since the specs load the module that lies in it.
# shellcheck disable=SC2016 # The script that this writes expands its own variables.
build() {
  mkdir "$dir/otom" "$dir/bin"
  tar --exclude=./.git --exclude=./target --exclude='./otom.so*' --exclude=./otom.dll -cf - . | tar -C "$dir/otom" -xf -
  cross_cargo rustc module --release --lib --crate-type cdylib
  built=$CARGO_TARGET_DIR/$target/release
  if [ "$system" = windows ]; then
    module=otom.dll && cp "$built/otom.dll" "$dir/otom"
    printf '#!/bin/sh\nexec wine "${0}%s.exe" "$@"\n' "$version"
  else
    module=otom.so && cp "$built/libotom.so" "$dir/otom/otom.so"
    # With -0, the specs see this script as their interpreter, and can start it again.
    printf '#!/bin/sh\nexec %s -L /usr/%s -0 "$0" "${0}%s" "$@"\n' "$emulator" "$triple" "$version"
  fi >"$dir/bin/lua"
  chmod +x "$dir/bin/lua"
}

run_demo_and_specs() {
  CC=$triple-gcc scripts/build-lua.sh "$version" "$dir" -O1
  cd "$dir/otom"
  # The pure-Lua test libraries of this machine's Lua serve any platform.
  export "LUA_PATH_5_${version#5.}=./?.lua;$libraries" "LUA_CPATH_5_${version#5.}=./?.${module##*.}"
  ../bin/lua -v
  ../bin/lua examples/vocabulary.lua | grep '^round trip: ok'
  ../bin/lua spec/patched/how_strings_are_told.lua | grep '^by address'
  # shellcheck disable=SC2086 # This is a list of files.
  ../bin/lua spec/support/run_busted.lua --stand-in ${SPECS_BUT_SAMPLES:-}
  touch "$dir/passed"
}

clean_up() {
  wait
  if [ -d "$WINEPREFIX" ]; then { wineserver -k && wineserver -w; } || true; fi
  # `busted .` would run the specs of each copy too.
  rm -rf "$work" "$root"/*/otom
}

[ $# -gt 0 ] || fail "name at least one platform"
tools="lua luassert dkjson penlight clippy"
for name; do
  choose "$name"
  tools="$tools rust:$target $emulator ${triple:+$triple-gcc}"
done
echo "$tools" | tr ' ' '\n' | sort -u | xargs scripts/setup.sh
libraries=$("$(scripts/find-lua.sh interpreter)" -e 'print(package.path)')

# Not in target/: wine's folder has a link to /, which luacheck would follow.
work=$(mktemp -d)
export WINEPREFIX="$work/wine"
trap clean_up EXIT
# MinGW's dlltool splits a path at a space, so cargo reaches its folder through a link.
mkdir -p "$root/cargo" && ln -s "$root/cargo" "$work/cargo"
export CARGO_TARGET_DIR="$work/cargo"
case " $*" in *" windows-"*) wine wineboot --init >"$work/log" 2>&1 || fail "$(cat "$work/log")" ;; esac

for name; do
  choose "$name"
  rm -rf "$dir" && mkdir "$dir"
  echo "test-platforms: building for $platform"
  if [ -z "$emulator" ]; then
    cross_cargo clippy module -- -D warnings
    echo "clippy found nothing; nothing was run" >"$dir/log" && touch "$dir/passed"
    continue
  fi
  build
  # This uses one core, so it runs beside the next build.
  run_demo_and_specs >"$dir/log" 2>&1 </dev/null &
  if [ "$system" = i686 ]; then
    # One of these tests needs an allocation to fail, which is harder to ensure with 32 bits.
    cross_cargo test vendored --lib \
      --config "target.$target.runner='$emulator -L /usr/$triple'" sys::
  fi
done
wait

failed=
for name; do
  sed "s/^/$name: /" "$root/$name/log"
  [ -f "$root/$name/passed" ] || failed="$failed $name"
done
[ -z "$failed" ] || fail "failed:$failed"
