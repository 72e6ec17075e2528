-- Times each operation for each contender, shape and size.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZES = { 100, 10000, 1000000 }
local OPERATIONS_PER_SAMPLE = 200000
-- Too many pairs for warm-up passes, or for many samples.
local LARGE = 1000000
local CHECKED_PAIRS = 10000
-- Enough for otom to cache a side, so that the read rows show the steady state.
local WARM_UP_PASSES = 3

---@class Fixture
---@field size integer
---@field inserted Pairs the order in which maps are filled
---@field visited Pairs the same pairs in an unrelated order
---@field evicting Pairs half of the keys, each with a value from the other half
---@field source table

---@param expected Pairs
local function check(forward, reverse, expected)
  local count = 0
  for _ in pairs(forward) do count = count + 1 end
  assert(count == #expected.keys, "wrong number of pairs")
  for i = 1, count, math.max(1, count // CHECKED_PAIRS) do
    local key, value = expected.keys[i], expected.values[i]
    assert(forward[key] == value and reverse[value] == key, "wrong pair")
  end
end

---@param contender Contender
---@param fixture Fixture
local function filled(contender, fixture)
  local forward, reverse = contender.new()
  contender.assign(forward, reverse, fixture.inserted.keys, fixture.inserted.values)
  return forward, reverse
end

---@param contender Contender
---@param fixture Fixture
---@param count integer
---@return { forward: any, reverse: any }[]
local function fresh_maps(contender, fixture, count)
  return data.list(count, function()
    local forward, reverse = filled(contender, fixture)
    return { forward = forward, reverse = reverse }
  end)
end

---@param repeats integer
---@param work function
---@return number nanoseconds
local function time_repeated(repeats, work)
  return measure.time(function()
    for _ = 1, repeats do work() end
  end)
end

---@param map any
---@param list any[]
local function read_all(map, list)
  for i = 1, #list do
    if not map[list[i]] then error("a key is missing") end
  end
end

---@param map any
---@param list any[]
---@param repeats integer
---@return number nanoseconds
local function time_steady_reads(map, list, repeats)
  for _ = 1, #list < LARGE and WARM_UP_PASSES or 0 do read_all(map, list) end
  return time_repeated(repeats, function() read_all(map, list) end)
end

---@param map any
local function check_sorted(map)
  local previous
  for key in pairs(map) do
    assert(previous == nil or previous < key, "wrong order")
    previous = key
  end
end

---@class Workload
---@field [1] string
---@field [2] fun(contender: Contender, fixture: Fixture, repeats: integer): number nanoseconds for `repeats` passes
---@field skips_large? boolean

---@type Workload[]
local workloads = {
  { "insert", function(contender, fixture, repeats)
    local forward, reverse
    local time = time_repeated(repeats, function() forward, reverse = filled(contender, fixture) end)
    check(forward, reverse, fixture.inserted)
    return time
  end },
  { "new(t)", function(contender, fixture, repeats)
    local forward, reverse
    local time = time_repeated(repeats, function() forward, reverse = contender.new(fixture.source) end)
    check(forward, reverse, fixture.inserted)
    return time
  end },
  { "evict", function(contender, fixture, repeats)
    local maps, writes = fresh_maps(contender, fixture, repeats), fixture.evicting
    local time = measure.time(function()
      for _, map in ipairs(maps) do contender.assign(map.forward, map.reverse, writes.keys, writes.values) end
    end)
    check(maps[repeats].forward, maps[repeats].reverse, writes)
    return time * fixture.size / #writes.keys
  end },
  { "delete, insert", function(contender, fixture, repeats)
    local forward, reverse = filled(contender, fixture)
    local time = time_repeated(repeats, function()
      contender.replace(forward, reverse, fixture.visited.keys, fixture.visited)
    end)
    check(forward, reverse, fixture.inserted)
    return time
  end },
  { "pairs(reverse)", function(contender, fixture, repeats)
    local _, reverse = filled(contender, fixture)
    return time_repeated(repeats, function()
      local count = 0
      for _, _ in pairs(reverse) do count = count + 1 end
      assert(count == fixture.size, "wrong number of pairs")
    end)
  end },
  { "translate", function(contender, fixture, repeats)
    local forward = filled(contender, fixture)
    local result
    local time = time_repeated(repeats, function() result = contender.translate(forward, fixture.visited.keys) end)
    for i, value in ipairs(fixture.visited.values) do assert(result[i] == value, "wrong translation") end
    return time
  end },
  { "sort", function(contender, fixture, repeats)
    -- Sorting costs several times what the other rows do, so fewer maps fill a sample.
    local maps = fresh_maps(contender, fixture, math.ceil(repeats / 4))
    local forward, reverse
    local time = measure.time(function()
      for _, map in ipairs(maps) do forward, reverse = contender.sort(map.forward, map.reverse) end
    end)
    check(forward, reverse, fixture.inserted)
    if contender.name == "otom" then check_sorted(forward) end
    return time * repeats / #maps
  end },
  { "read by key", function(contender, fixture, repeats)
    return time_steady_reads(filled(contender, fixture), fixture.visited.keys, repeats)
  end },
  { "read by value", function(contender, fixture, repeats)
    return time_steady_reads(select(2, filled(contender, fixture)), fixture.visited.values, repeats)
  end },
  -- A large map has no warm-up, so its "read by key" is a first pass already.
  { "read by key, first pass", function(contender, fixture, repeats)
    local maps = fresh_maps(contender, fixture, repeats)
    return measure.time(function()
      for _, map in ipairs(maps) do read_all(map.forward, fixture.visited.keys) end
    end)
  end, skips_large = true },
}

---@param shape Shape
---@param size integer
---@return Fixture
local function make_fixture(shape, size)
  local inserted = data.shuffled(data.generate(shape, size))
  local visited = data.shuffled(inserted)
  local evicting = {
    keys = table.move(visited.keys, 1, size // 2, 1, {}),
    values = table.move(visited.values, size // 2 + 1, size, 1, {}),
  }
  return { size = size, inserted = inserted, visited = visited, evicting = evicting, source = data.as_table(inserted) }
end

local add_row = measure.comparison("Nanoseconds per pair", contenders)
if measure.wants("an empty map") then
  add_row("an empty map", measure.medians(contenders, 9, function(contender)
    return time_repeated(OPERATIONS_PER_SAMPLE, contender.new) / OPERATIONS_PER_SAMPLE
  end))
end

---@param shape Shape
---@param size integer
local function report(shape, size)
  local repeats = math.max(1, OPERATIONS_PER_SAMPLE // size)
  local is_large = size >= LARGE
  local fixture
  for _, workload in ipairs(workloads) do
    local label = ("%s, %d: %s"):format(shape.name, size, workload[1])
    if measure.wants(label) and not (is_large and workload.skips_large) then
      fixture = fixture or make_fixture(shape, size)
      add_row(label, measure.medians(contenders, is_large and 3 or 11, function(contender)
        return workload[2](contender, fixture, repeats) / (repeats * size)
      end))
    end
  end
end

-- Small sizes go first, as large maps leave the allocator's free lists scattered.
for _, size in ipairs(SIZES) do
  for _, shape in ipairs(data.shapes) do
    if size <= shape.max_size then report(shape, size) end
  end
end
