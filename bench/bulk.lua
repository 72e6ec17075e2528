-- Times the functions that do much in one call, against what a user of the original would write.
local otom = require("otom")
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZES = { 100, 5000, 10000, 1000000 }
local PAIRS_PER_SAMPLE = 200000

--- Prepares one pass over `list`, which returns a side that must then map 1, 2, ... to its items.
---@alias Preparation fun(contender: Contender, list: string[]): fun(): any

---@param factory? function
---@return Preparation
local function loading(factory)
  local mode = factory and otom.FIRST
  return function(contender, list)
    return function() return contender.new(list, mode, factory) end
  end
end

---@param at_a_time? integer by default all
---@return Preparation
local function updating(at_a_time)
  return function(contender, list)
    local size = at_a_time or #list
    local parts = data.list(#list // size, function(i)
      return table.move(list, (i - 1) * size + 1, i * size, (i - 1) * size + 1, {})
    end)
    return function()
      local forward, reverse = contender.new()
      contender.update(forward, reverse, parts)
      return forward
    end
  end
end

---@type { [1]: string, [2]: Preparation }[]
local workloads = {
  { "new(list)", loading() },
  { "new(list, FIRST, ipairs)", loading(ipairs) },
  { "new(list, FIRST, pairs)", loading(pairs) },
  { "new(m)", function(contender, list)
    local source = contender.new(list)
    return function() return contender.new(source) end
  end },
  { "update(m, t)", updating() },
  { "update(m, t), two pairs at a time", updating(2) },
  { "intern of a value that is there", function(contender, list)
    local forward, reverse = contender.new(list)
    local intern = contender.interner(reverse)
    return function()
      for i = 1, #list do
        if intern(forward, list[i]) ~= i then error("wrong id") end
      end
      return forward
    end
  end },
}

local add_row = measure.comparison("Nanoseconds per pair", contenders)
for _, size in ipairs(SIZES) do
  local repeats = math.max(1, PAIRS_PER_SAMPLE // size)
  local list
  for _, workload in ipairs(workloads) do
    local label = ("bulk, %d: %s"):format(size, workload[1])
    if measure.wants(label) then
      list = list or data.generate(data.shapes[1], size).values
      add_row(label, measure.medians(contenders, repeats > 1 and 11 or 3, function(contender)
        local pass, result = workload[2](contender, list), nil
        local time = measure.time(function()
          for _ = 1, repeats do result = pass() end
        end)
        for i = 1, size do assert(result[i] == list[i], "wrong pair") end
        return time / (repeats * size)
      end))
    end
  end
end
