-- Times the reads that a cache could serve badly: first passes, long lists and awkward keys.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local READS_PER_SAMPLE = 200000

---@param i integer
---@return string
local function name_for(i) return "name" .. i end

---@param map any
---@param keys any[]
local function read_all(map, keys)
  for i = 1, #keys do
    if not map[keys[i]] then error("a key is missing") end
  end
end

local add_row = measure.comparison("Nanoseconds per read", contenders)

--- Loads `size` names with ids from `first_id`, and times passes over those ids in a random order.
---@param title string
---@param size integer
---@param first_id integer
---@param passes integer
local function report_ids(title, size, first_id, passes)
  local label = ("reads: %s, %d, %s"):format(title, size, passes == 1 and "first pass" or passes .. " passes")
  if not measure.wants(label) then return end
  math.randomseed(size)
  local function id_for(i) return first_id + i - 1 end
  local ordered = { keys = data.list(size, id_for), values = data.list(size, name_for) }
  local ids, id_of = data.shuffled(ordered).keys, data.as_table({ keys = ordered.values, values = ordered.keys })
  local repeats = math.max(1, READS_PER_SAMPLE // size)
  add_row(label, measure.medians(contenders, repeats > 1 and 11 or 3, function(contender)
    local maps = data.list(repeats, function()
      -- A table with string keys gives its pairs in the order of their hashes.
      return first_id == 1 and contender.new(ordered.values) or select(2, contender.new(id_of))
    end)
    return measure.time(function()
      for _, map in ipairs(maps) do
        for _ = 1, passes do read_all(map, ids) end
      end
    end) / (repeats * passes * size)
  end))
end

for _, size in ipairs({ 1000, 250000, 1000000 }) do report_ids("a list", size, 1, 1) end
report_ids("ids from 0 in hash order", 250000, 0, 6)

local PATTERNED, PASSES = 20000, 5

---@type { [1]: string, [2]: fun(i: integer): number }[] keys that share the nodes of a Lua table
local patterns = {
  { "clock readings", function(i) return 1.8e9 + i / 1000 end },
  { "multiples of 32,767 << 8", function(i) return i * 32767 << 8 end },
  { "packed coordinates", function(i) return i // 784 << 32 | i // 28 % 28 << 16 | i % 28 end },
}

--- Times each pass by itself. With `founders`, that many other keys are read often before these come.
---@param contender Contender
---@param keys number[]
---@param founders integer
---@return number[] nanoseconds
local function time_passes(contender, keys, founders)
  local forward, reverse = contender.new()
  local names = data.list(founders, name_for)
  contender.assign(forward, reverse, names, names)
  for _ = 1, PASSES do read_all(forward, names) end
  for i, key in ipairs(keys) do
    forward[key] = i
    for j = 1, math.min(founders, 8) do assert(forward[names[j]]) end
  end
  return data.list(PASSES, function() return measure.time(function() read_all(forward, keys) end) end)
end

for _, pattern in ipairs(patterns) do
  for _, founders in ipairs({ 0, 4000 }) do
    local label = ("reads: %s%s, worst pass"):format(pattern[1], founders > 0 and ", added late" or "")
    if measure.wants(label) then
      local keys = data.list(PATTERNED, pattern[2])
      add_row(label, measure.medians(contenders, 1, function(contender)
        return math.max(table.unpack(time_passes(contender, keys, founders))) / PATTERNED
      end))
    end
  end
end

local PATHS, PATH_PASSES = 30000, 6
local PATHS_LABEL = "reads: long keys that differ in 5 bytes, "

-- Lua 5.3 hashes only some bytes of a long string. Reading must not make a later pass slower than the first.
if measure.wants(PATHS_LABEL .. "first pass") or measure.wants(PATHS_LABEL .. "worst pass") then
  local paths = data.list(PATHS, function(i) return ("/var/spool/%05d/"):format(i) .. ("x"):rep(120) end)
  local first, worst = {}, {}
  for i, contender in ipairs(contenders) do
    local _, id_of = contender.new(paths)
    local times = data.list(PATH_PASSES, function()
      return measure.time(function() read_all(id_of, paths) end) / PATHS
    end)
    for id = 1, PATHS, 100 do assert(id_of[paths[id]] == id, "wrong pair") end
    first[i], worst[i] = times[1], math.max(table.unpack(times))
  end
  add_row(PATHS_LABEL .. "first pass", first)
  add_row(PATHS_LABEL .. "worst pass", worst)
end

local STEPS, READS_PER_STEP = 32768, 20

for _, size in ipairs({ 8000, 16384 }) do
  local label = ("reads: a sliding window of %d ids"):format(size)
  if measure.wants(label) then
    local names = data.list(size + STEPS, name_for)
    add_row(label, measure.medians(contenders, 3, function(contender)
      local name_of = contender.new(table.move(names, 1, size, 1, {}))
      return measure.time(function()
        for lowest = 1, STEPS do
          name_of[lowest], name_of[lowest + size] = nil, names[lowest + size]
          for id = lowest + 1, lowest + READS_PER_STEP do
            if not name_of[id] then error("a key is missing") end
          end
        end
      end) / (STEPS * READS_PER_STEP)
    end))
  end
end
