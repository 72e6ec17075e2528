rockspec_format = "3.0"
package = "otom"
version = "dev-1"

-- The project has no public address yet. This is the archive that `make rock` puts in the source rock.
source = {
  url = "otom-dev-1.tar.gz",
}

description = {
  summary = "A one-to-one map, as a native module",
  detailed = [[
    Two proxies over one bimap written in Rust: one maps keys to values, the other values to keys.
    Building it needs cargo.
  ]],
  license = "MIT",
  labels = { "datastructure" },
}

dependencies = { "lua >= 5.3, < 5.6" }

build = {
  type = "make",
  build_target = "build",
  variables = { ROCK_LUA_HEADER = "$(LUA_INCDIR)/lua.h" },
  build_variables = { CFLAGS = "$(CFLAGS)" },
  install_variables = { LUA_LIBDIR = "$(LIBDIR)" },
  copy_directories = { "docs", "types" },
  platforms = {
    windows = {
      type = "command",
      build_command = [["$(LUA)" scripts/build-dll.lua "$(LUA_LIBDIR)/$(LUALIB)"]],
      install = { lib = { otom = "otom.dll" } },
    },
  },
}

-- `make setup` installs what the tests need. As test_dependencies, LuaRocks would fetch its own copies.
test = { type = "command", command = "make test" }
