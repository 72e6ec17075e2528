-- Seeded keys and values for the benchmark.
local data = {}

---@class Pairs
---@field keys any[]
---@field values any[]

---@param source Pairs
---@return Pairs shuffled a copy in a new random order
function data.shuffled(source)
  local keys, values = {}, {}
  for i = 1, #source.keys do
    local j = math.random(i)
    keys[i], values[i] = keys[j], values[j]
    keys[j], values[j] = source.keys[i], source.values[i]
  end
  return { keys = keys, values = values }
end

---@class Shape
---@field name string
---@field pair fun(i: integer): any, any

---@type Shape[]
data.shapes = {
  { name = "integer to string", pair = function(i) return i, "name" .. i end },
  { name = "string to string", pair = function(i) return "key" .. i, "name" .. i end },
  { name = "sparse integers", pair = function() return math.random(0), math.random(0) end },
}

---@param shape Shape
---@param size integer
---@return Pairs ordered
function data.generate(shape, size)
  math.randomseed(size)
  local keys, values = {}, {}
  for i = 1, size do keys[i], values[i] = shape.pair(i) end
  return { keys = keys, values = values }
end

---@param source Pairs
---@return table
function data.as_table(source)
  local result = {}
  for i, key in ipairs(source.keys) do result[key] = source.values[i] end
  return result
end

return data
