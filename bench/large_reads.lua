-- Times reads of sides with so many hashed keys that a cache comes late.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local READS_PER_SAMPLE = 200000
local HOT_NAMES = 8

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

---@param map any
---@param keys any[]
local function miss_all(map, keys)
  for i = 1, #keys do
    if map[keys[i]] then error("an absent key was found") end
  end
end

---@class LargeSide
---@field title string
---@field size integer
---@field key_for fun(i: integer): any
---@field value_for? fun(i: integer): any by default `i`
---@field draw fun(size: integer): integer the `i` of a key to read
---@field misses? boolean whether `draw` gives only what is beyond `size`

---@type LargeSide[]
local sides = {
  { title = "skewed words", size = 50000, key_for = name_for, draw = data.skewed_rank },
  { title = "skewed words", size = 262144, key_for = name_for, draw = data.skewed_rank },
  { title = HOT_NAMES .. " hot names", size = 40000, key_for = name_for, draw = function(size)
    return math.random(HOT_NAMES) * size // HOT_NAMES
  end },
  { title = "ids from 100,001", size = 40000, value_for = name_for, draw = math.random, key_for = function(i)
    return 100000 + i
  end },
  { title = "keys of 60 bytes", size = 50000, key_for = data.long_name, draw = math.random },
  { title = "absent names", size = 50000, key_for = name_for, misses = true, draw = function(size)
    return size + math.random(size)
  end },
}

local add_row = measure.comparison("Nanoseconds per read", contenders)

---@param label string
---@param side LargeSide
local function report_often_read(label, side)
  math.randomseed(side.size)
  local keys = data.list(side.size, side.key_for)
  local values = data.list(side.size, side.value_for or function(i) return i end)
  local wanted = data.list(READS_PER_SAMPLE, function()
    local i = side.draw(side.size)
    return keys[i] or side.key_for(i)
  end)
  local read = side.misses and miss_all or read_all
  local maps = data.list(#contenders, function(i)
    local forward, reverse = contenders[i].new()
    contenders[i].assign(forward, reverse, keys, values)
    for _ = 1, math.ceil(data.READS_TO_CACHE * side.size / READS_PER_SAMPLE) do read(forward, wanted) end
    return forward
  end)
  local figures = measure.medians(maps, 11, function(map)
    return measure.time(function() read(map, wanted) end) / READS_PER_SAMPLE
  end)
  for _, map in ipairs(maps) do
    for i, key in ipairs(keys) do assert(map[key] == values[i], "wrong pair") end
  end
  add_row(label, figures)
end

for _, side in ipairs(sides) do
  local label = ("reads: %s, %d, read often"):format(side.title, side.size)
  if measure.wants(label) then report_often_read(label, side) end
end

local SCATTERED, REWRITES = 50000, 500000

--- Times one miss for each pair, which earns no cache, among values that `writes` new ones have passed through.
---@param label string
---@param writes integer
local function report_uncached_misses(label, writes)
  local content = data.generate(data.shapes[3], SCATTERED)
  local absent = data.list(SCATTERED, data.random_integer)
  local keys = data.list(writes, function() return content.keys[math.random(SCATTERED)] end)
  local values = data.list(writes, data.random_integer)
  add_row(label, measure.medians(contenders, 5, function(contender)
    local forward, reverse = contender.new()
    contender.assign(forward, reverse, content.keys, content.values)
    contender.assign(forward, reverse, keys, values)
    local time = measure.time(function() miss_all(reverse, absent) end)
    for _, key in ipairs(content.keys) do assert(reverse[forward[key]] == key, "wrong pair") end
    return time / SCATTERED
  end))
end

for _, writes in ipairs({ 0, REWRITES }) do
  local age = writes == 0 and "fresh" or ("after %d writes"):format(writes)
  local label = ("reads: uncached misses, %d, %s"):format(SCATTERED, age)
  if measure.wants(label) then report_uncached_misses(label, writes) end
end
