#!/bin/sh
# Prints the Lua 5.4 `interpreter`, or the compiler `flags` that link a C host with Lua 5.4.
# Systems name both differently, and a plain `lua` is often another version.
keg=$(brew --prefix lua@5.4 2>/dev/null) && PATH=$PATH:$keg/bin &&
  export PKG_CONFIG_PATH="${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$keg/lib/pkgconfig"

for name in lua5.4 lua-5.4 lua54 lua; do
  case $1 in
    interpreter) "$name" -v 2>&1 | grep -q '^Lua 5\.4' && command -v "$name" && exit ;;
    flags) pkg-config --cflags --libs "$name >= 5.4" "$name < 5.5" 2>/dev/null && exit ;;
  esac
done
exit 1
