-- Drives a source's iterator. A real `for` brings yielding and to-be-closed values with it.

---@type fun(map: userdata, mode: integer, key: any, value: any), fun(value: any): function
local put, callable = ...

---@param map userdata
---@param mode integer
---@param source any
---@param factory function
---@param closes boolean false for a `__pairs` metamethod, whose fourth result `pairs` drops
return function(map, mode, source, factory, closes)
  local step, state, control, closing = callable(factory)(source)
  for key, value in callable(step), state, control, closes and closing do
    put(map, mode, key, value)
  end
end
