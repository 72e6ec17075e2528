/* A C host with otom linked in. */
#include <stdio.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

int luaopen_otom(lua_State *L);

int main(void) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  luaL_requiref(L, "otom", luaopen_otom, 0);
  lua_pop(L, 1);

  int failed = luaL_dostring(L,
    "local names, ids = require('otom').new({ 'red', 'green', 'blue' })\n"
    "return 'green is ' .. ids.green");
  fprintf(failed ? stderr : stdout, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
