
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
