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

--- Draws in three parts, as Lua 5.3's generator has only 31 bits.
---@return integer
function data.random_integer()
  local part = (1 << 22) - 1
  return math.random(0, part) << 44 | math.random(0, part) << 22 | math.random(0, part)
end

---@param count integer
---@param make_item fun(i: integer): any
---@return any[]
function data.list(count, make_item)
  local list = {}
  for i = 1, count do list[i] = make_item(i) end
  return list
end

---@param source Pairs
---@param first integer
---@param last integer
---@return Pairs
function data.slice(source, first, last)
  return { keys = table.move(source.keys, first, last, 1, {}), values = table.move(source.values, first, last, 1, {}) }
end

---@class Shape
---@field name string
---@field max_size integer keeps the run short
---@field pair fun(i: integer): any, any

---@type Shape[]
data.shapes = {
  { name = "integer to string", max_size = 1000000, pair = function(i) return i, "name" .. i end },
  { name = "string to string", max_size = 100000, pair = function(i) return "key" .. i, "name" .. i end },
  { name = "sparse integers", max_size = 100000, pair = function()
    return data.random_integer(), data.random_integer()
  end },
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
