-- Drives the iterator of a source. A real `for` lets it yield, and closes a to-be-closed value.

--- Gives back a value that can be called, and for any other a function that raises a clear error.
---@type fun(value: any): function
local callable = ...

---@param put fun(key: any, value: any) puts one pair into the map
---@param map userdata
---@param source any
---@param factory function
---@param closes boolean whether the factory's fourth result is to be closed
---@return userdata map
return function(put, map, source, factory, closes)
  local step, state, control, closing = callable(factory)(source)
  for key, value in callable(step), state, control, closes and closing do
    put(key, value)
  end
  return map
end
