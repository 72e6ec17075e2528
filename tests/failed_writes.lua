-- A write that fails can still have done some of its work. What comes after must not be misled.
-- `out_of_memory.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local caches = require("spec.support.caches")

local MEMORY_ERROR = 4

--- Full, and with enough deleted pairs that the next insert compacts it in place.
local function worn_map()
  local m = otom.new()
  for i = 1, 32 do m[i] = -i end
  for i = 13, 32 do m[i] = nil end
  return m
end

local function insert(m, key) m[key] = 0 end

--- Fails an insert at each allocation in turn, with a loop open, and gives each such map to `check`.
local function after_each_failure(check)
  for grants = 0, math.maxinteger do
    local m = worn_map()
    local paused = pairs(m)
    paused(m)
    if starved(grants, math.maxinteger, insert, m, 100) ~= MEMORY_ERROR then
      return assert(grants > 2, "too few allocations failed")
    end
    check(m)
    paused(m, 1)
  end
end

--- The keys that a new loop visits, if `action` comes after its first step.
local function visited(m, action)
  local keys = {}
  for key in pairs(m) do
    keys[#keys + 1] = key
    if #keys == 1 then action() end
  end
  return table.concat(keys, " ")
end

after_each_failure(function(m)
  m[2] = nil
  m[2] = -3
  local keys = visited(m, function() insert(m, 100) end)
  assert(keys == "1 2 4 5 6 7 8 9 10 11 12", keys)
end)

after_each_failure(function(m)
  m[2] = nil
  local keys = visited(m, function()
    otom.clear(m)
    insert(m, 2)
  end)
  assert(keys == "1", keys)
end)

-- This insert compacts the map, and then fails to anchor its first object.
local m = worn_map()
m[1] = nil
local ok, problem = pcall(otom.sort, m, function(a, b)
  starved(0, math.maxinteger, insert, m, "object")
  return a > b
end)
assert(not ok and problem:find("while sorting it"), problem)
assert(otom.next(m) == 2 and otom.size(m) == 11, "the sort changed the map")

-- The map grows under its caches, which sooner or later are full too.
for side = 1, 2 do
  local map, inverse = otom.new({ first = 1 })
  local writer = select(side, map, inverse)
  for id = 2, 70 do
    local name = "name" .. id
    local key, value = select(side, name, id, name)
    for grants = 0, math.maxinteger do
      caches.drive(map, "both sides cached")
      if starved(grants, math.maxinteger, otom.set, writer, key, value) ~= MEMORY_ERROR then break end
      assert(map[name] == nil and inverse[id] == nil, "a cache has a pair that the map lacks")
    end
  end
end
