-- Times each operation for each contender, shape and size.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZES = { 100, 10000, 1000000 }
local OPERATIONS_PER_SAMPLE = 200000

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
  for i, key in ipairs(expected.keys) do
    assert(forward[key] == expected.values[i] and reverse[expected.values[i]] == key, "wrong pair")
  end
end

---@param contender Contender
---@param fixture Fixture
local function filled(contender, fixture)
  local forward, reverse = contender.new()
  contender.assign(forward, reverse, fixture.inserted.keys, fixture.inserted.values)
  return forward, reverse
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
local function time_reads(map, list, repeats)
  return time_repeated(repeats, function()
    for i = 1, #list do
      if not map[list[i]] then error("a key is missing") end
    end
  end)
end

--- Each returns the nanoseconds that `repeats` times `fixture.size` operations take.
---@type { [1]: string, [2]: fun(contender: Contender, fixture: Fixture, repeats: integer): number }[]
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
    local maps, writes = {}, fixture.evicting
    for i = 1, repeats do maps[i] = { filled(contender, fixture) } end
    local time = measure.time(function()
      for _, map in ipairs(maps) do contender.assign(map[1], map[2], writes.keys, writes.values) end
    end)
    check(maps[repeats][1], maps[repeats][2], writes)
    return time * fixture.size / #writes.keys
  end },
  { "delete, insert", function(contender, fixture, repeats)
    local forward, reverse = filled(contender, fixture)
    local time = time_repeated(repeats, function()
      contender.reinsert(forward, reverse, fixture.visited.keys, fixture.visited.values)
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
  { "read by key", function(contender, fixture, repeats)
    return time_reads(filled(contender, fixture), fixture.visited.keys, repeats)
  end },
  { "read by value", function(contender, fixture, repeats)
    return time_reads(select(2, filled(contender, fixture)), fixture.visited.values, repeats)
  end },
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
  add_row("an empty map", measure.medians(contenders, 15, function(contender)
    return time_repeated(OPERATIONS_PER_SAMPLE, contender.new) / OPERATIONS_PER_SAMPLE
  end))
end

-- Small sizes go first, as large maps leave the allocator's free lists scattered.
for _, size in ipairs(SIZES) do
  for _, shape in ipairs(data.shapes) do
    local repeats = math.max(1, OPERATIONS_PER_SAMPLE // size)
    local fixture
    for _, workload in ipairs(workloads) do
      local label = ("%s, %d: %s"):format(shape.name, size, workload[1])
      if measure.wants(label) then
        fixture = fixture or make_fixture(shape, size)
        add_row(label, measure.medians(contenders, repeats > 1 and 15 or 5, function(contender)
          return workload[2](contender, fixture, repeats) / (repeats * size)
        end))
      end
    end
  end
end
