-- Drives a source's iterator. A real `for` brings yielding and to-be-closed values with it.

---@type fun(map: userdata, mode: integer, key: any, value: any), fun(value: any): function
local put, callable = ...

---@param map userdata
---@param mode integer
---@param source any
---@param factory function
---@param closes boolean whether the factory's fourth result counts
---@param refuses? fun(step: any, state: any): boolean
---@return boolean? was_refused
return function(map, mode, source, factory, closes, refuses)
  local step, state, control, closing = callable(factory)(source)
  if refuses and refuses(step, state) then return true end
  for key, value in callable(step), state, control, closes and closing do
    put(map, mode, key, value)
  end
end
