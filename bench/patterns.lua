-- Shows that keys with a pattern cost otom about as much as random ones of their kind.
local otom = require("otom")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZE = 100000
local PADDING = ("x"):rep(100)

local random_integer = data.random_integer
local function random_float() return math.random() end
local function random_text() return ("%016x"):format(random_integer()):rep(13) end

---@type { [1]: string, [2]: fun(i: integer): any, [3]: fun(): any }[]
local patterns = {
  { "multiples of 2^32", function(i) return i << 32 end, random_integer },
  { "multiples of 2^46", function(i) return i << 46 end, random_integer },
  { "multiples of 1000", function(i) return i * 1000 end, random_integer },
  { "evenly spaced floats", function(i) return i + 0.5 end, random_float },
  { "208-byte strings that differ in the middle", function(i)
    return ("%s%08d%s"):format(PADDING, i, PADDING)
  end, random_text },
}

---@param make_key fun(i: integer): any
---@return number nanoseconds to insert a key and read it back
local function sample(make_key)
  math.randomseed(SIZE)
  local keys = data.list(SIZE, make_key)
  return measure.time(function()
    local map = otom.new()
    for i = 1, SIZE do map[keys[i]] = i end
    for i = 1, SIZE do assert(map[keys[i]] == i, "wrong pair") end
  end) / SIZE
end

local add_row = measure.table("otom, ns to insert and read a key", { "patterned", "random" })
for _, pattern in ipairs(patterns) do
  if measure.wants("patterns: " .. pattern[1]) then
    add_row(pattern[1], measure.medians({ pattern[2], pattern[3] }, 9, sample))
  end
end
