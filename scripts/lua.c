/* Stands in for Lua's own lua.c, which the lua-src crate leaves out.
   Usage: lua [-v] [-e CODE]... [SCRIPT [ARGUMENT]...] */
#include <stdio.h>
#include <string.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

static int add_traceback(lua_State *L) {
  luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
  return 1;
}

static void set_arg(lua_State *L, int argc, char **argv, int script) {
  lua_newtable(L);
  for (int i = 0; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - script);
  }
  lua_setglobal(L, "arg");
}

static int run(lua_State *L) {
  int argc = (int)lua_tointeger(L, 1);
  char **argv = lua_touserdata(L, 2);

  int script = 1;
  while (script < argc && argv[script][0] == '-') {
    if (strcmp(argv[script], "-v") == 0) script += 1;
    else if (strcmp(argv[script], "-e") == 0 && script + 1 < argc) script += 2;
    else break;
  }
  if (argc < 2 || (script < argc && argv[script][0] == '-'))
    return luaL_error(L, "usage: %s [-v] [-e CODE]... [SCRIPT [ARGUMENT]...]", argv[0]);

  luaL_openlibs(L);
  set_arg(L, argc, argv, script < argc ? script : 0);
#if LUA_VERSION_NUM >= 504
  lua_gc(L, LUA_GCGEN, 0, 0); /* As lua.c does, so that benchmarks compare. */
#endif

  for (int i = 1; i < script; i++) {
    if (strcmp(argv[i], "-v") == 0) {
      puts(LUA_COPYRIGHT);
      continue;
    }
    const char *code = argv[++i];
    if (luaL_loadbuffer(L, code, strlen(code), "=(command line)") != LUA_OK) return lua_error(L);
    lua_call(L, 0, 0);
  }

  if (script < argc) {
    if (luaL_loadfile(L, argv[script]) != LUA_OK) return lua_error(L);
    luaL_checkstack(L, argc, "too many arguments");
    for (int i = script + 1; i < argc; i++) lua_pushstring(L, argv[i]);
    lua_call(L, argc - script - 1, 0);
  }
  return 0;
}

int main(int argc, char **argv) {
  lua_State *L = luaL_newstate();
  if (L == NULL) return 1;
  lua_pushcfunction(L, add_traceback);
  lua_pushcfunction(L, run);
  lua_pushinteger(L, argc);
  lua_pushlightuserdata(L, argv);
  int failed = lua_pcall(L, 2, 0, 1) != LUA_OK;
  if (failed) fprintf(stderr, "%s: %s\n", argv[0], lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
