-- Weighs maps, without the strings that they hold.
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

-- 16,385 is just past a power of two, where spare capacity is largest.
local SIZES = { 10000, 16385, 100000, 1000000 }

---@type Shape[]
local shapes = { table.unpack(data.shapes) }
shapes[#shapes + 1] = { name = "dense integers", pair = function(i) return i, i end }

---@param contender Contender
---@param content Pairs
---@return number bytes
local function weigh(contender, content)
  local before = measure.heap()
  local forward, reverse = contender.new()
  contender.assign(forward, reverse, content.keys, content.values)
  local bytes = measure.heap() - before
  assert(forward[content.keys[1]] == content.values[1] and reverse[content.values[1]] == content.keys[1])
  return bytes
end

local add_row = measure.comparison("Bytes per pair", contenders)

---@param label string
---@param make_content fun(): Pairs
local function report(label, make_content)
  if not measure.wants("bytes: " .. label) then return end
  local content = make_content()
  add_row(label, measure.medians(contenders, 3, function(contender)
    return weigh(contender, content) / math.max(1, #content.keys)
  end))
end

for _, shape in ipairs(shapes) do
  for _, size in ipairs(SIZES) do
    report(("%s, %d"):format(shape.name, size), function() return data.shuffled(data.generate(shape, size)) end)
  end
end
report("an empty map", function() return { keys = {}, values = {} } end)
