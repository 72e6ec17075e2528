-- Looks for the mix of reads and writes at which otom's read cache serves it worst.
local contenders = require("bench.contenders")
local measure = require("bench.measure")
local registry = require("bench.registry")

local STEPS = 150000
local WRITE_PERCENTS = { 1, 5, 10, 15, 20, 25, 30, 40, 50, 70 }
-- In multiples of the map's size. A cache outlasts the short run of writes, but not the long one.
local WRITE_RUNS = { 1, 8 }
local READ_RUNS = { 1, 2, 3, 4, 6, 8, 12, 16 }

---@class Mix
---@field name string
---@field plan fun(): Plan

---@param writes integer
---@param reads integer
---@param read fun(): Action
---@return Plan
local function burst_plan(writes, reads, read)
  local cycle = writes + reads
  return registry.plan(math.ceil(STEPS / cycle) * cycle, function(step)
    return (step - 1) % cycle < writes and "rename" or read()
  end)
end

---@type Mix[]
local mixes = {}

---@param sides string
---@param read fun(): Action
local function add_mixes(sides, read)
  for _, write in ipairs({ "replace", "rename" }) do
    for _, percent in ipairs(WRITE_PERCENTS) do
      mixes[#mixes + 1] = {
        name = ("%s, %d%% %s"):format(sides, percent, write),
        plan = function() return registry.random_plan(STEPS, percent, write, read) end,
      }
    end
  end
  for _, write_run in ipairs(WRITE_RUNS) do
    for _, read_run in ipairs(READ_RUNS) do
      local writes, reads = write_run * registry.SIZE, read_run * registry.SIZE
      mixes[#mixes + 1] = {
        name = ("%s, %d renames then %d reads"):format(sides, writes, reads),
        plan = function() return burst_plan(writes, reads, read) end,
      }
    end
  end
end

add_mixes("one side", registry.read_by_id)
add_mixes("both sides", registry.read_either_way)

---@param mix Mix
---@param rounds integer
---@return number[] nanoseconds per step
local function time_mix(mix, rounds)
  local plan = mix.plan()
  return measure.medians(contenders, rounds, function(contender)
    return measure.time(function() registry.run(contender, plan) end) / #plan.actions
  end)
end

local add_row = measure.comparison("Nanoseconds per step", contenders)

---@param candidates Mix[]
---@param prefix string
---@param rounds integer
---@return Mix[] worst_first
local function rank(candidates, prefix, rounds)
  local ranked, ratios = {}, {}
  for _, mix in ipairs(candidates) do
    if measure.wants("mix: " .. mix.name) then
      local figures = time_mix(mix, rounds)
      add_row(prefix .. mix.name, figures)
      ranked[#ranked + 1], ratios[mix] = mix, measure.ratio(figures)
    end
  end
  table.sort(ranked, function(a, b) return ratios[a] < ratios[b] end)
  return ranked
end

-- The worst few are timed afresh, as the lowest of many noisy figures is too low.
rank(table.move(rank(mixes, "mix: ", 5), 1, 4, 1, {}), "mix: worst: ", 15)
