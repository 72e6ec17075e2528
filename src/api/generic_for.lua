-- Drives a source's iterator. A real `for` brings yielding and to-be-closed values with it.

---@type fun(value: any): function
local callable = ...

---@param put fun(map: userdata, key: any, value: any, list?: table)
---@param map userdata
---@param list? table the source, if its length hints at the number of pairs
---@param source any
---@param factory function
---@param closes boolean whether the factory's fourth result counts
---@param refuses? fun(step: any, state: any): boolean
---@return userdata? map or nil if it was refused
return function(put, map, list, source, factory, closes, refuses)
  local step, state, control, closing = callable(factory)(source)
  if refuses and refuses(step, state) then return nil end
  for key, value in callable(step), state, control, closes and closing do
    put(map, key, value, list)
  end
  return map
end
