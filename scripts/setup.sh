#!/bin/sh
# Installs the development tools that are missing, and nothing else.
# Run through `make setup`, which says where the tools are looked for.
set -eu
cd "$(dirname "$0")/.."

have() { command -v "$1" >/dev/null 2>&1; }
lua_has() { lua=$(scripts/find-lua.sh interpreter) && "$lua" -e "require '$1'" >/dev/null 2>&1; }

is_present() {
  case $1 in
    lua) scripts/find-lua.sh interpreter >/dev/null ;;
    lua-headers) scripts/find-lua.sh flags >/dev/null ;;
    busted) have busted && lua_has busted.core ;;
    dkjson) lua_has dkjson ;;
    rustfmt) cargo fmt --version >/dev/null 2>&1 ;;
    clippy) cargo clippy --version >/dev/null 2>&1 ;;
    valgrind) have valgrind || [ "$(uname)" != Linux ] ;;
    *) have "$1" ;;
  esac
}

missing() {
  for tool; do is_present "$tool" || printf '%s ' "$tool"; done
}

# Prints nothing for a tool that the package manager lacks.
system_package() {
  case $manager:$1 in
    apt-get:lua) echo lua5.4 ;;
    apt-get:lua-headers) echo liblua5.4-dev pkg-config ;;
    apt-get:busted | apt-get:dkjson) echo "lua-$1" ;;
    apt-get:luacheck) echo lua-check ;;
    dnf:lua-headers) echo lua-devel pkgconf-pkg-config ;;
    dnf:lua) echo lua ;;
    brew:lua) echo lua@5.4 ;;
    brew:lua-headers) echo lua@5.4 pkgconf ;;
    ?*:luarocks | ?*:valgrind) echo "$1" ;;
  esac
}

announce_and_run() {
  echo "setup: running $*"
  "$@" || echo "setup: that command failed" >&2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    announce_and_run "$@"
  elif have sudo; then
    announce_and_run sudo "$@"
  else
    echo "setup: cannot become root to run $*" >&2
  fi
}

install_system_packages() {
  [ $# -gt 0 ] || return 0
  case $manager in
    apt-get)
      as_root apt-get update -qq
      as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
      ;;
    dnf) as_root dnf install -y "$@" ;;
    brew) announce_and_run brew install "$@" ;;
  esac
}

tools="lua lua-headers luarocks busted dkjson luacheck valgrind rustfmt clippy"
manager=
for candidate in apt-get dnf brew; do
  if have $candidate; then manager=$candidate && break; fi
done

wanted=$(missing $tools)
if [ -z "$wanted" ]; then
  echo "setup: nothing is missing"
  exit 0
fi
echo "setup: missing: $wanted"

install_system_packages $(for tool in $wanted; do system_package "$tool"; done)
for rock in $(missing busted dkjson luacheck); do
  if have luarocks; then announce_and_run luarocks --lua-version 5.4 --local install "$rock"; fi
done
for component in $(missing rustfmt clippy); do
  if have rustup; then announce_and_run rustup component add "$component"; fi
done

wanted=$(missing $tools)
if [ -n "$wanted" ]; then
  echo "setup: please install these by hand (Lua and its libraries for version 5.4): $wanted" >&2
  exit 1
fi
echo "setup: done"
