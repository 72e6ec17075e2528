#!/bin/sh
# Turns the sources of a standard Lua, in the current folder, into a stand-in for a patched one.
# Each stand-in shows one behaviour. `scripts/test-patched.sh` builds them and runs their specs,
# whose names do not end in `_spec.lua`, since they would fail in a standard Lua.
# Usage: patch.sh shared_strings|vectors|shifted_types|default_metatable
set -eu
here=$(dirname "$0")

# Edits a file with sed, and fails if that changes nothing, as after an update of the sources.
edit() {
  sed "$2" "$1" >edited
  if cmp -s edited "$1"; then echo "patch.sh: $1 has no line for $2" >&2 && exit 1; fi
  mv edited "$1"
}

# Adds the stand-in's C file to lapi.c. Each of the named functions, such as `lua_type`, gets a name
# like `stock_type`, so that the C file can put one of its own around it.
wrap() {
  file=$1 && shift
  for function; do edit lapi.c "s/^LUA_API \(.*[ *]\)$function (/static \1stock_${function#lua_} (/"; done
  cat "$here/$file" >>lapi.c
}

case $1 in
  shared_strings)
    edit lobject.h 's/^  unsigned int hash;/& size_t one_more_field;/'
    edit lstring.h 's/^#define eqshrstr(a,b).*/#define eqshrstr(a,b) \\\
      ((a)->shrlen == (b)->shrlen \&\& memcmp(getstr(a), getstr(b), (a)->shrlen) == 0)/'
    edit lstring.h 's/^#include "lstate.h"/&\
#include <string.h>/'
    # From 5.4 on, a table also compares short strings without that macro.
    if grep -q LUA_VSHRSTR lobject.h; then
      edit ltable.c 's/case ctb(LUA_VLNGSTR):/case ctb(LUA_VSHRSTR): return eqshrstr(tsvalue(k1), keystrval(n2)); &/'
    fi
    wrap shared_strings.c lua_load
    ;;
  vectors) wrap vectors.c lua_type lua_typename lua_topointer lua_rawequal ;;
  shifted_types)
    for name in TSTRING TTABLE TFUNCTION TUSERDATA TTHREAD 'NUMT[A-Z]*'; do
      edit lua.h "s/^\(#define LUA_${name}[[:space:]]*\)\([0-9]\)/\1(\2 + 1)/"
    done
    edit ltm.c 's/"string", "table"/"vector", &/'
    ;;
  default_metatable) wrap default_metatable.c lua_createtable ;;
  *) echo "patch.sh: there is no stand-in called $1" >&2 && exit 1 ;;
esac
