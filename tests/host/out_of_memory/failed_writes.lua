-- A write that fails can still have done some of its work. What comes after must not be misled.
-- `mod.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local caches = require("spec.support.caches")
local loops = require("spec.support.loops")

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

-- This insert would compact the map, but first fails to anchor its first object. So it must not disturb the sort.
local m = worn_map()
m[1] = nil
otom.sort(m, function(a, b)
  starved(0, math.maxinteger, insert, m, "object")
  return a > b
end)
assert(table.concat(otom.keys(m), " ") == "12 11 10 9 8 7 6 5 4 3 2", "a failed insert misled the sort")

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

-- An eviction under an open loop takes several allocations, and which of them are needed depends on
-- how many evictions came before. Whichever fails, the loop must still find each key that moves later.
local FAR, OTHER = 150, 140

local function evict_and_restore(map, key)
  map[key + 0.5] = -key
  map[key], map[key + 0.5] = key, nil
end

for _, later in ipairs({ { FAR }, { OTHER, FAR }, { FAR, OTHER }, { OTHER } }) do
  for earlier = 0, 24 do
    for grants = 0, math.maxinteger do
      local map = otom.new()
      for i = 1, 200 do map[i] = -i end
      local finish = loops.pause(map)
      for i = 1, earlier // 2 do evict_and_restore(map, i + 1) end
      -- An eviction in another part of the map takes more room, and so shifts which step allocates.
      if earlier % 2 == 1 then evict_and_restore(map, 100) end
      if starved(grants, math.maxinteger, otom.set, map, FAR + 0.5, -FAR) ~= MEMORY_ERROR then break end
      for _, key in ipairs(later) do evict_and_restore(map, key) end
      -- The loop must now get past a long run of deleted pairs.
      for key = 20, OTHER - 1 do map[key] = nil end
      finish()
    end
  end
end

-- Two loops that began at different times need a note each of one position. If the second note
-- fails, the older loop must still find the first.
for earlier = 0, 12 do
  for grants = 0, math.maxinteger do
    local map = otom.new()
    for i = 1, 200 do map[i] = -i end
    local finish_older = loops.pause(map)
    for i = 1, earlier do evict_and_restore(map, i + 1) end
    map[FAR + 0.5] = -FAR
    map[FAR] = FAR
    local finish_newer = loops.pause(map)
    if starved(grants, math.maxinteger, otom.set, map, FAR + 0.25, -FAR) ~= MEMORY_ERROR then break end
    finish_older()
    finish_newer()
  end
end

-- A sort ends the notes that a loop relies on, so the iterator needs memory to begin another loop.
-- If that fails, it may go on with the old loop or begin one at the key, but not mix the two.
for grants = 0, math.maxinteger do
  local map = otom.new({ "a", "b", "c", "d", "e" })
  local step = pairs(map)
  step(map)
  otom.sort(map, function(a, b) return a % 4 < b % 4 end)
  if starved(grants, math.maxinteger, step, map) ~= MEMORY_ERROR then
    assert(grants > 0, "no allocation failed")
    break
  end
  local keys = {}
  for key in step, map, 1 do keys[#keys + 1] = key end
  local order = table.concat(keys, " ")
  assert(order == "2 3 4 5" or order == "5 2 3", order)
end

-- A renumbering moves a map that has shrunk into a smaller block, but can do without one.
local shrunk = otom.new()
for i = 1, 2000 do shrunk[i] = -i end
for i = 1, 1998 do shrunk[i] = nil end
local status, lacked_block = starved(0, math.maxinteger, otom.renumber, shrunk)
assert(lacked_block and status ~= MEMORY_ERROR, "a renumbering failed for lack of a smaller block")
assert(shrunk[1] == -1999 and shrunk[2] == -2000, "a renumbering without a smaller block went wrong")

-- Lua collects everything before it gives up on an allocation, so not every read may try for a cache.
local often_read, reference = otom.new(), otom.new()
for i = 1, 200 do often_read[i], reference[i] = -i, -i end
local reads = caches.warm(reference)
local _, was_starved = starved(0, reads // 4, function()
  for _ = 1, 2 * reads do assert(often_read[1] == -1) end
end)
assert(was_starved and not caches.served_from(often_read), "reads tried for a cache until memory came back")

-- An insert that fails adds no pair, so the place of an evicted key must still be kept.
for _, key in ipairs({ 100, "object" }) do
  for grants = 0, math.maxinteger do
    local map = worn_map()
    map[5] = -2
    if starved(grants, math.maxinteger, insert, map, key) ~= MEMORY_ERROR then break end
    map[2] = 2
    assert(otom.position(map, 2) == 2, "a failed insert forgot a kept place")
  end
end
