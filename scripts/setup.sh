#!/bin/sh
# Installs the development tools that are missing, and nothing else. It succeeds even if some cannot
# be installed, since each stops only the targets that need it.
# Run through `make setup`, which says where the tools are looked for.
# Usage: setup.sh [TOOL]...   Without a TOOL, it installs those for this machine's own platform.
# shellcheck disable=SC2086 # The lists of tools and packages are split into their words.
set -u
cd "$(dirname "$0")/.." || exit

have() { command -v "$1" >/dev/null 2>&1; }
lua_has() { lua=$(scripts/find-lua.sh interpreter) && "$lua" -e "require '$1'" >/dev/null 2>&1; }

is_present() {
  case $1 in
    lua) scripts/find-lua.sh interpreter >/dev/null ;;
    lua-headers) scripts/find-lua.sh flags >/dev/null ;;
    busted) have busted && lua_has busted.core ;;
    cjson | dkjson | luassert | serpent) lua_has "$1" ;;
    # Debian installs this one only for Lua 5.3, where the specs find it too.
    messagepack) lua_has MessagePack || [ -f /usr/share/lua/5.3/MessagePack.lua ] ;;
    penlight) lua_has pl.tablex ;;
    rustfmt) cargo fmt --version >/dev/null 2>&1 ;;
    clippy) cargo clippy --version >/dev/null 2>&1 ;;
    valgrind) have valgrind || [ "$(uname)" != Linux ] ;;
    rust:*) [ -d "$(rustc --print target-libdir --target "${1#rust:}" 2>/dev/null)" ] ;;
    *-gcc) echo '#include <stdio.h>' | "$1" -E - >/dev/null 2>&1 ;;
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
    apt-get:busted | apt-get:dkjson | apt-get:luassert | apt-get:penlight) echo "lua-$1" ;;
    apt-get:cjson | apt-get:messagepack) echo "lua-$1" ;;
    apt-get:luacheck) echo lua-check ;;
    apt-get:wine) echo wine wine64 ;;
    apt-get:qemu-*) echo qemu-user ;;
    apt-get:x86_64-w64-mingw32-gcc) echo gcc-mingw-w64-x86-64-win32 ;;
    apt-get:aarch64-linux-gnu-gcc) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    apt-get:i686-linux-gnu-gcc) echo gcc-i686-linux-gnu libc6-dev-i386-cross ;;
    apt-get:s390x-linux-gnu-gcc) echo gcc-s390x-linux-gnu libc6-dev-s390x-cross ;;
    dnf:lua-headers) echo lua-devel pkgconf-pkg-config ;;
    dnf:lua) echo lua ;;
    brew:lua) echo lua@5.4 ;;
    brew:lua-headers) echo lua@5.4 pkgconf ;;
    dnf:shellcheck) echo ShellCheck ;;
    ?*:luarocks | ?*:shellcheck | ?*:valgrind | ?*:zip) echo "$1" ;;
  esac
}

announce_and_run() {
  echo "setup: running $*"
  "$@" || { echo "setup: that command failed" >&2 && return 1; }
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
  case $manager in
    apt-get) as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" ;;
    dnf) as_root dnf install -y "$@" ;;
    brew) announce_and_run brew install "$@" ;;
  esac
}

alternative() { update-alternatives --query "$1" 2>/dev/null | sed -n 's/^Value: //p'; }

restore_alternative() {
  if [ -n "$2" ] && [ "$2" != "$(alternative "$1")" ]; then as_root update-alternatives --set "$1" "$2"; fi
}

# Only LuaRocks has serpent, so it is installed when it is named. Its specs are pending without it.
libraries="busted luassert penlight dkjson cjson messagepack"
tools=${*:-lua lua-headers luarocks $libraries luacheck shellcheck valgrind zip rustfmt clippy}
manager=
for candidate in apt-get dnf brew; do
  if have $candidate; then manager=$candidate && break; fi
done
# LuaRocks looks for Lua on the PATH, where Homebrew puts only its newest.
if keg=$(brew --prefix lua@5.4 2>/dev/null); then PATH=$PATH:$keg/bin; fi

wanted=$(missing $tools)
if [ -z "$wanted" ]; then
  echo "setup: nothing is missing"
  exit 0
fi
echo "setup: missing: $wanted"

packages=$(for tool in $wanted; do system_package "$tool"; done)
if [ -n "$packages" ]; then
  if [ "$manager" = apt-get ]; then as_root apt-get update -qq; fi
  # Debian's luarocks and luacheck bring Lua 5.1, which would take over `lua` and `luac`.
  interpreter=$(alternative lua-interpreter) compiler=$(alternative lua-compiler)
  # One package that cannot be had fails the whole command.
  install_system_packages $packages || for package in $packages; do install_system_packages "$package"; done
  restore_alternative lua-interpreter "$interpreter"
  restore_alternative lua-compiler "$compiler"
fi
for tool in $(missing $tools); do
  case $tool in
    busted | dkjson | luassert | penlight | serpent | luacheck)
      have luarocks && announce_and_run luarocks --lua-version 5.4 --local install "$tool" ;;
    cjson | messagepack) have luarocks && announce_and_run luarocks --lua-version 5.4 --local install "lua-$tool" ;;
    rustfmt | clippy) have rustup && announce_and_run rustup component add "$tool" ;;
    rust:*) have rustup && announce_and_run rustup target add "${tool#rust:}" ;;
  esac
done

wanted=$(missing $tools)
if [ -n "$wanted" ]; then
  echo "setup: could not install $wanted(Lua and its libraries are for 5.4). Targets that need none of them work." >&2
else
  echo "setup: done"
fi
