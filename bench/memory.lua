-- Weighs maps, without the strings that they hold.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

-- 16,385 is just past a power of two, where spare capacity is largest.
local SIZES = { 10000, 16385, 100000, 1000000 }
local USED_SIZES = { 10000, 100000 }
-- Enough to cache a small side, but too few to pay for the cache of a large one.
local FEW_PASSES, LARGE = 4, 100000
local CHURN_ROUND_TRIPS = 2

---@type Shape[]
local shapes = { table.unpack(data.shapes) }
shapes[#shapes + 1] = { name = "dense integers", max_size = 100000, pair = function(i) return i, i end }

--- What happens to a full map before it is weighed. It ends with the pairs that it began with.
---@alias Use fun(forward: any, reverse: any, content: Pairs, contender: Contender, spare?: Pairs)

---@param passes integer
---@return Use
local function reading_both_ways(passes)
  return function(forward, reverse, content)
    for _ = 1, passes do
      for _, key in ipairs(content.keys) do assert(reverse[forward[key]] == key, "wrong pair") end
    end
  end
end

local read_often, read_a_little = reading_both_ways(data.READS_TO_CACHE), reading_both_ways(FEW_PASSES)

---@type Use
local function churn(forward, reverse, content, contender, spare)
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
  if use then use(forward, reverse, content, contender, spare) end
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
    report(("%s, %d, read often both ways"):format(shape.name, size), shape, size, read_often)
    report(("%s, %d, after churn"):format(shape.name, size), shape, size, churn)
  end
  report(("%s, %d, read %d times both ways"):format(shape.name, LARGE, FEW_PASSES), shape, LARGE, read_a_little)
end
report("an empty map", shapes[1], 0)

local LISTED = 100000

--- Weighs a map that is made from a list of names, after `use`.
---@param label string
---@param use Use
local function report_list(label, use)
  label = ("a list of %d%s"):format(LISTED, label)
  if not measure.wants("bytes: " .. label) then return end
  local content = data.generate(shapes[1], LISTED)
  add_row(label, measure.medians(contenders, 1, function(contender)
    local before = measure.heap()
    local forward, reverse = contender.new(content.values)
    use(forward, reverse, content, contender)
    local bytes = measure.heap() - before
    assert(reverse[forward[1]] == 1, "wrong pair")
    return bytes / LISTED
  end))
end

---@type Use
local function read_by_id(forward, _, content)
  for _ = 1, data.READS_TO_CACHE do
    for _, id in ipairs(content.keys) do assert(forward[id], "an id is missing") end
  end
end

report_list("", function() end)
report_list(", read by id", read_by_id)
report_list((", read %d times both ways"):format(FEW_PASSES), read_a_little)
report_list(", read often both ways", read_often)
report_list(", read, cut to 10 and used", function(forward, reverse, content, contender)
  read_often(forward, reverse, content)
  for id = 11, LISTED do
    if contender.is_bare then reverse[forward[id]] = nil end
    forward[id] = nil
  end
  for _ = 1, LISTED do assert(reverse[forward[1]] == 1, "wrong pair") end
end)

local CHURNED, NEW_PAIRS, READS_PER_PAIR = 1200, 50000, 20

if measure.wants("bytes: garbage") then
  local names = data.generate(shapes[1], CHURNED + NEW_PAIRS).values
  add_row("garbage for each new pair, while read both ways", measure.medians(contenders, 1, function(contender)
    local forward, reverse = contender.new(table.move(names, 1, CHURNED, 1, {}))
    local before = measure.heap()
    collectgarbage("stop")
    for oldest = 1, NEW_PAIRS do
      local id = oldest + CHURNED
      forward[oldest], forward[id] = nil, names[id]
      if contender.is_bare then reverse[names[oldest]], reverse[names[id]] = nil, id end
      for _ = 1, READS_PER_PAIR do assert(reverse[forward[id]] == id, "wrong pair") end
    end
    local bytes = collectgarbage("count") * 1024 - before
    collectgarbage("restart")
    return bytes / NEW_PAIRS
  end))
end
