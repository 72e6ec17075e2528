
/* There are two more types. A userdata whose metatable has the field `is_vector` is a vector, which
   has no address. One with `is_matrix` is a matrix, which has. */
enum { TYPE_VECTOR = LUA_TTHREAD + 1, TYPE_MATRIX };

static int is_marked(lua_State *L, int index, const char *mark) {
  if (stock_type(L, index) != LUA_TUSERDATA || !lua_checkstack(L, 3) || !lua_getmetatable(L, index)) return 0;
  /* The mark is looked for by a scan, since making its name could run a finalizer. */
  int is_found = 0;
  lua_pushnil(L);
  while (lua_next(L, -2)) {
    is_found |= stock_type(L, -2) == LUA_TSTRING && strcmp(lua_tostring(L, -2), mark) == 0;
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
  return is_found;
}

LUA_API int lua_type(lua_State *L, int index) {
  if (is_marked(L, index, "is_vector")) return TYPE_VECTOR;
  if (is_marked(L, index, "is_matrix")) return TYPE_MATRIX;
  return stock_type(L, index);
}

LUA_API const char *lua_typename(lua_State *L, int type) {
  if (type == TYPE_VECTOR) return "vector";
  if (type == TYPE_MATRIX) return "matrix";
  return stock_typename(L, type);
}

LUA_API const void *lua_topointer(lua_State *L, int index) {
  return is_marked(L, index, "is_vector") ? NULL : stock_topointer(L, index);
}

/* Two matrices with the same contents are equal, although a table tells them apart by their addresses.
   Here a matrix keeps its contents in its user value. */
LUA_API int lua_rawequal(lua_State *L, int first, int second) {
  if (!is_marked(L, first, "is_matrix") || !is_marked(L, second, "is_matrix")) return stock_rawequal(L, first, second);
  second = lua_absindex(L, second);
  lua_getuservalue(L, first);
  lua_getuservalue(L, second);
  int is_equal = stock_rawequal(L, -1, -2);
  lua_pop(L, 2);
  return is_equal;
}
