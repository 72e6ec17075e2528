#!/bin/sh
# Prints the system's Lua `interpreter`, or the compiler `flags` that link a C host with that Lua.
# Systems name both differently, and a plain `lua` is often another version.
# Usage: find-lua.sh interpreter|flags [VERSION]
version=${2:-5.4}
minor=${version#5.}
keg=$(brew --prefix "lua@$version" 2>/dev/null) && PATH=$PATH:$keg/bin &&
  export PKG_CONFIG_PATH="${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$keg/lib/pkgconfig"

for name in "lua$version" "lua-$version" "lua5$minor" lua; do
  case $1 in
    interpreter) "$name" -v 2>&1 | grep -q "^Lua 5\.$minor" && command -v "$name" && exit ;;
    flags) pkg-config --cflags --libs "$name >= $version" "$name < 5.$((minor + 1))" 2>/dev/null && exit ;;
  esac
done
exit 1
