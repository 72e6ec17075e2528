-- The pure-Lua contender: two proxies over two tables, which the VM reads without a call.

---@param own table
---@param other table
---@return table proxy
local function proxy_over(own, other)
  return setmetatable({}, {
    __index = own,
    __newindex = function(_, key, value)
      local stale_value, stale_key = own[key], other[value]
      if stale_value ~= nil then other[stale_value] = nil end
      if stale_key ~= nil then own[stale_key] = nil end
      if key ~= nil then own[key] = value end
      if value ~= nil then other[value] = key end
    end,
    __len = function() return #own end,
    __pairs = function() return next, own end,
    __metatable = false,
  })
end

---@param source? table
---@return table forward, table reverse
local function new(source)
  local by_key, by_value = {}, {}
  local forward, reverse = proxy_over(by_key, by_value), proxy_over(by_value, by_key)
  for key, value in pairs(source or {}) do
    assert(reverse[value] == nil, "a value is repeated")
    forward[key] = value
  end
  return forward, reverse
end

return { new = new }
