
/* The literals of each chunk are copies that belong to no state. So a literal and an equal string
   that is made later are two objects, while two strings that are made through the API are one. */
#include <stdlib.h>

static void share_literals(Proto *function) {
  for (int i = 0; i < function->sizek; i++) {
    TValue *constant = &function->k[i];
    if (!ttisshrstring(constant)) continue;
    TString *own = tsvalue(constant);
    size_t size = (size_t)(getstr(own) - (char *)own) + own->shrlen + 1;
    TString *shared = memcpy(malloc(size), own, size);
    /* The collector passes over an object that is neither white nor in one of its lists. */
    shared->marked = 0;
    constant->value_.gc = (GCObject *)shared;
  }
  for (int i = 0; i < function->sizep; i++) share_literals(function->p[i]);
}

LUA_API int lua_load(lua_State *L, lua_Reader reader, void *data, const char *name, const char *mode) {
  int status = stock_load(L, reader, data, name, mode);
  if (status == LUA_OK) share_literals(((const LClosure *)lua_topointer(L, -1))->p);
  return status;
}
