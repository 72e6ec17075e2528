-- Shows what safety costs: a strict map against an ordinary one, and an enum against a cached map.
local otom = require("otom")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZE, PASSES = 10000, 20
local MEMBERS = 16

---@param map any
---@param keys any[]
---@param values any[]
local function assign(map, keys, values)
  for i = 1, #keys do map[keys[i]] = values[i] end
end

---@param map any
---@param content Pairs
local function read_all(map, content)
  local keys, values = content.keys, content.values
  for i = 1, #keys do
    if map[keys[i]] ~= values[i] then error("wrong pair") end
  end
end

---@param new fun(): any, any
---@param content Pairs
---@return any forward
---@return any reverse
local function filled(new, content)
  local forward, reverse = new()
  assign(forward, content.keys, content.values)
  return forward, reverse
end

--- Prepares one pass over `content`, which returns a side that must then hold just those pairs.
---@alias StrictPreparation fun(new: function, content: Pairs): fun(): any

---@type { [1]: string, [2]: StrictPreparation, operations: integer? }[] with the operations on each pair in a pass
local workloads = {
  { "insert", function(new, content)
    return function() return filled(new, content) end
  end },
  { "new value for a key", function(new, content)
    local map, others = filled(new, content), data.list(SIZE, function(i) return "other" .. i end)
    return function()
      assign(map, content.keys, others)
      assign(map, content.keys, content.values)
      return map
    end
  end, operations = 2 },
  { "delete, insert", function(new, content)
    local map, visited = filled(new, content), data.shuffled(content)
    local keys, values = visited.keys, visited.values
    return function()
      for i = 1, #keys do
        map[keys[i]] = nil
        map[keys[i]] = values[i]
      end
      return map
    end
  end },
  { "read both ways", function(new, content)
    local forward, reverse = filled(new, content)
    local inverse = { keys = content.values, values = content.keys }
    local function pass()
      read_all(forward, content)
      read_all(reverse, inverse)
      return forward
    end
    for _ = 1, data.READS_TO_CACHE do pass() end
    return pass
  end, operations = 2 },
}

local kinds = { { name = "strict", new = otom.strict }, { name = "ordinary", new = otom.new } }
local add_row = measure.comparison_with_each("otom, ns per operation", kinds)
for _, workload in ipairs(workloads) do
  local label = ("strict: %s, %d pairs"):format(workload[1], SIZE)
  if measure.wants(label) then
    local content = data.shuffled(data.generate(data.shapes[1], SIZE))
    add_row(label, measure.medians(kinds, 11, function(kind)
      local pass, map = workload[2](kind.new, content), nil
      local time = measure.time(function()
        for _ = 1, PASSES do map = pass() end
      end)
      assert(otom.size(map) == SIZE, "wrong number of pairs")
      read_all(map, content)
      return time / (PASSES * SIZE * (workload.operations or 1))
    end))
  end
end

local label = ("strict: read a member, of %d"):format(MEMBERS)
if measure.wants(label) then
  local names = data.generate(data.shapes[1], MEMBERS).values
  local reads = { values = data.list(SIZE, function() return math.random(MEMBERS) end) }
  reads.keys = data.list(SIZE, function(i) return names[reads.values[i]] end)
  local tables = {
    { name = "enum", value_of = otom.enum(names) },
    { name = "cached", value_of = select(2, otom.new(names)) },
  }
  measure.comparison_with_each("otom, ns per read", tables)(label, measure.medians(tables, 11, function(entrant)
    read_all(entrant.value_of, reads)
    return measure.time(function()
      for _ = 1, PASSES do read_all(entrant.value_of, reads) end
    end) / (PASSES * SIZE)
  end))
end
