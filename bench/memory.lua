-- Weighs maps, without the strings that they hold.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

-- 16,385 is just past a power of two, where spare capacity is largest.
local SIZES = { 10000, 16385, 100000, 1000000 }
local USED_SIZES = { 10000, 100000 }
-- More than otom needs to cache a side.
local READ_PASSES = 4
local CHURN_ROUND_TRIPS = 2

---@type Shape[]
local shapes = { table.unpack(data.shapes) }
shapes[#shapes + 1] = { name = "dense integers", max_size = 100000, pair = function(i) return i, i end }

--- What happens to a full map before it is weighed. It ends with the pairs that it began with.
---@alias Use fun(contender: Contender, forward: any, reverse: any, content: Pairs, spare: Pairs)

---@type Use
local function read_both_sides(_, forward, reverse, content)
  for _ = 1, READ_PASSES do
    for _, key in ipairs(content.keys) do assert(reverse[forward[key]] == key, "wrong pair") end
  end
end

---@type Use
local function churn(contender, forward, reverse, content, spare)
  for _ = 1, CHURN_ROUND_TRIPS do
    contender.replace(forward, reverse, content.keys, spare)
    contender.replace(forward, reverse, spare.keys, content)
  end
end

---@param contender Contender
---@param content Pairs
---@param use? Use
---@param spare? Pairs as many again, none of them in `content`
---@return number bytes
local function weigh(contender, content, use, spare)
  local before = measure.heap()
  local forward, reverse = contender.new()
  contender.assign(forward, reverse, content.keys, content.values)
  if use then use(contender, forward, reverse, content, spare) end
  local bytes = measure.heap() - before
  assert(forward[content.keys[1]] == content.values[1] and reverse[content.values[1]] == content.keys[1])
  return bytes
end

local add_row = measure.comparison("Bytes per pair", contenders)

---@param label string
---@param shape Shape
---@param size integer
---@param use? Use
local function report(label, shape, size, use)
  if size > shape.max_size or not measure.wants("bytes: " .. label) then return end
  local all = data.generate(shape, use and 2 * size or size)
  local content = data.shuffled(data.slice(all, 1, size))
  local spare = use and data.shuffled(data.slice(all, size + 1, 2 * size))
  add_row(label, measure.medians(contenders, 1, function(contender)
    return weigh(contender, content, use, spare) / math.max(1, size)
  end))
end

for _, shape in ipairs(shapes) do
  for _, size in ipairs(SIZES) do report(("%s, %d"):format(shape.name, size), shape, size) end
  for _, size in ipairs(USED_SIZES) do
    report(("%s, %d, both sides cached"):format(shape.name, size), shape, size, read_both_sides)
    report(("%s, %d, after churn"):format(shape.name, size), shape, size, churn)
  end
end
report("an empty map", shapes[1], 0)
