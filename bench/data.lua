-- Seeded keys and values for the benchmark.
local data = {}

-- After this many reads for each pair, a side of any size has a cache if it can have one.
data.READS_TO_CACHE = 20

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

--- Lua 5.3 hashes every second byte of these, so each digit comes twice, to keep them from colliding.
---@param i integer
---@return string text of 60 bytes, which is too long for Lua to intern
function data.long_name(i)
  return ("-"):rep(44) .. ("%08d"):format(i):gsub(".", "%0%0")
end

--- Draws from 1 to `count` with a frequency that falls as 1 / rank, as that of words does in prose.
---@param count integer
---@return integer
function data.skewed_rank(count)
  return math.floor(count ^ math.random())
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
