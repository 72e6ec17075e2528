-- Shows that otom's cost per pair stays level as a map grows.
local otom = require("otom")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZES = { 100000, 1000000, 3000000 }
local LOOPS = 1000

---@param size integer
---@return any map whose values are scattered, so that one side is hashed
local function appended(size)
  local map = otom.new()
  for i = 1, size do table.insert(map, i * 0x9E3779B97F4A7C15) end
  assert(#map == size and otom.size(map) == size, "wrong length")
  return map
end

---@param size integer
---@param pinned? integer the first key, if it is never evicted
---@return number nanoseconds
local function time_evictions(size, pinned)
  local map = appended(size)
  return measure.time(function()
    for i = size + 1, 2 * size do
      map[otom.next(map, pinned)] = nil
      map[i] = i
    end
    assert(otom.size(map) == size and otom.next(map) == (pinned or size + 1), "wrong pairs")
  end)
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
  { "take the last pair by otom.prev and delete it, ns", function(size)
    local map = appended(size)
    return measure.time(function()
      for i = size, 1, -1 do
        local key = otom.prev(map)
        assert(key == i, "wrong order")
        map[key] = nil
      end
    end)
  end },
  { "evict the first pair and add one, ns", function(size) return time_evictions(size, nil) end },
  { "evict the pair after a pinned one and add one, ns", function(size) return time_evictions(size, 1) end },
  { "delete a random key, ns", function(size)
    local map, ids = appended(size), data.list(size, function(i) return i end)
    local keys = data.shuffled({ keys = ids, values = ids }).keys
    local time = measure.time(function()
      for i = 1, size do map[keys[i]] = nil end
    end)
    return assert(otom.size(map) == 0 and time, "a pair is left")
  end },
  { "delete at a random position, ns", function(size)
    local map, places = appended(size), data.list(size, function(i) return math.random(size + 1 - i) end)
    local time = measure.time(function()
      for i = 1, size do map[otom.at(map, places[i])] = nil end
    end)
    return assert(otom.size(map) == 0 and time, "a pair is left")
  end },
  { "loop over the two pairs that are left, ns per loop", function(size)
    local map = appended(size)
    for i = 2, size - 1 do map[i] = nil end
    return measure.time(function()
      for _ = 1, LOOPS do
        local count = 0
        for _ in pairs(map) do count = count + 1 end
        assert(count == 2, "wrong number of pairs")
      end
    end) / LOOPS * size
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
