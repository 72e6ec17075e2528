
/* Once a script has put a table in the registry, under the key below, each table that is made through
   the API has that as its metatable. */
#define DEFAULT_METATABLE_KEY (-1)

LUA_API void lua_createtable(lua_State *L, int array_size, int hashed_size) {
  stock_createtable(L, array_size, hashed_size);
  if (!lua_checkstack(L, 1)) return;
  lua_rawgeti(L, LUA_REGISTRYINDEX, DEFAULT_METATABLE_KEY);
  lua_setmetatable(L, -2);
}
