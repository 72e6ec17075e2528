-- Shows that otom's cost per pair stays level as a map grows.
local otom = require("otom")
local measure = require("bench.measure")

local SIZES = { 100000, 1000000, 3000000 }

---@param size integer
---@return any map whose values are scattered, so that one side is hashed
local function appended(size)
  local map = otom.new()
  for i = 1, size do table.insert(map, i * 0x9E3779B97F4A7C15) end
  assert(#map == size and otom.size(map) == size, "wrong length")
  return map
end

---@type { [1]: string, [2]: fun(size: integer): number }[]
local workloads = {
  { "table.insert, ns", function(size)
    return measure.time(function() appended(size) end)
  end },
  { "queue at that size, ns per push and pop", function(size)
    local map, head = appended(size), 1
    return measure.time(function()
      for i = 1, size do
        map[#map + 1] = i
        map[head], head = nil, head + 1
      end
      assert(#map == 2 * size and otom.size(map) == size, "wrong length")
    end)
  end },
  { "take the first pair and delete it, ns", function(size)
    local map = appended(size)
    return measure.time(function()
      for i = 1, size do
        local key = pairs(map)(map)
        assert(key == i, "wrong order")
        map[key] = nil
      end
    end)
  end },
  { "take the first pair by otom.next and delete it, ns", function(size)
    local map = appended(size)
    return measure.time(function()
      for i = 1, size do
        local key = otom.next(map)
        assert(key == i, "wrong order")
        map[key] = nil
      end
    end)
  end },
  { "bytes", function(size)
    local before = measure.heap()
    local map = appended(size)
    return map and measure.heap() - before
  end },
}

local add_row = measure.table("otom per pair, by size", { "100,000", "1,000,000", "3,000,000" })
for _, workload in ipairs(workloads) do
  if measure.wants("scaling: " .. workload[1]) then
    add_row(workload[1], measure.medians(SIZES, 3, function(size) return workload[2](size) / size end))
  end
end
