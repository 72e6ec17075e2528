#!/bin/sh
# Builds Lua from the sources in the lua-src crate, into PREFIX/bin, PREFIX/include and PREFIX/lib.
# CC may be a cross compiler. For Windows, the interpreter gets Lua from PREFIX/bin/lua5N.dll.
# OTOM_STAND_IN may name a stand-in for a patched Lua, as spec/patched/patch.sh makes them.
# Usage: build-lua.sh VERSION PREFIX [COMPILER FLAG]...
set -eu
version=$1 prefix=$2 && shift 2
scripts=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$scripts/.." && eval "${CARGO_COMMAND:-cargo} metadata --quiet --locked --format-version 1 --features vendored") \
  >"$work/metadata"
crate=$(tr '"' '\n' <"$work/metadata" | sed -n 's|\(/lua-src[^/]*\)/Cargo\.toml$|\1|p')
cp "$crate/lua-$version".*/*.[ch] "$work"

mkdir -p "$prefix/bin" "$prefix/include" "$prefix/lib"
prefix=$(cd "$prefix" && pwd)
cd "$work"
if [ -n "${OTOM_STAND_IN:-}" ]; then "$scripts/../spec/patched/patch.sh" "$OTOM_STAND_IN"; fi

# luaconf.h sets some options unconditionally, which would override a -D.
for flag; do
  case $flag in
    -D*=*) name=${flag%%=*} && grep -v "^#define ${name#-D}[[:space:]]" luaconf.h >edited && mv edited luaconf.h ;;
  esac
done

cp lauxlib.h lua.h luaconf.h lualib.h "$prefix/include"
cc=${CC:-cc}
case $($cc -dumpmachine) in
  *-mingw32)
    dll=$prefix/bin/lua5${version#5.}.dll
    $cc -DLUA_BUILD_AS_DLL "$@" -shared -o "$dll" ./*.c
    $cc -Wall -Wextra "$@" -I. -o "$prefix/bin/lua$version.exe" "$scripts/lua.c" "$dll"
    ;;
  *)
    $cc -DLUA_USE_POSIX -DLUA_USE_DLOPEN "$@" -c ./*.c
    "$($cc -print-prog-name=ar)" rcs "$prefix/lib/liblua.a" ./*.o
    $cc -Wall -Wextra "$@" -I. -o lua "$scripts/lua.c" ./*.o -rdynamic -lm -ldl
    sh "$scripts/copy-whole.sh" lua "$prefix/bin/lua$version"
    ;;
esac
