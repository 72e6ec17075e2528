-- Pairs in order, as a list `{ k1, v1, k2, v2, ... }`. Needs no busted, so the soak can use it.
local lists = {}

--- Returns the pairs of `map` in traversal order.
function lists.flatten(map)
  local items = {}
  for key, value in pairs(map) do
    items[#items + 1] = key
    items[#items + 1] = value
  end
  return items
end

--- An iterator factory that yields the pairs of a list.
function lists.in_order(items)
  local at = -1
  return function()
    at = at + 2
    return items[at], items[at + 1]
  end
end

return lists
