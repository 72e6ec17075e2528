-- Finds otom's slowest single read, which is the one that builds a read cache.
local otom = require("otom")
local data = require("bench.data")
local measure = require("bench.measure")

-- The most keys that a cache hashes after a few reads, and the most that it hashes at all.
local SMALL_LIMIT, LIMIT = 32768, 262144
-- The clock costs more than a read, and this many reads take too little time to show beside a pause.
local READS_PER_TICK = 32

local ids, strings, scattered = table.unpack(data.shapes)
---@type Shape
local long_strings = { name = "strings of 60 bytes", max_size = LIMIT, pair = function(i)
  return data.long_name(i), data.long_name(LIMIT + i)
end }
---@type Shape
local texts = { name = "strings of 1,000 bytes to ids", max_size = LIMIT, pair = function(i)
  return ("%08d"):format(i):rep(125), i
end }

---@type { [1]: integer, [2]: Shape[] }[]
local cases = {
  { SMALL_LIMIT, { ids, strings, scattered } },
  { LIMIT, { strings, scattered, long_strings, texts } },
  -- At this size only an array is cached.
  { 1000000, { ids } },
}

---@param map any
---@param list any[]
---@return number milliseconds
local function longest_read(map, list)
  collectgarbage()
  local longest, before = 0, os.clock()
  for _ = 1, data.READS_TO_CACHE do
    for first = 1, #list, READS_PER_TICK do
      for i = first, math.min(first + READS_PER_TICK - 1, #list) do
        if not map[list[i]] then error("a key is missing") end
      end
      local after = os.clock()
      if after - before > longest then longest = after - before end
      before = after
    end
  end
  return longest * 1e3
end

local add_row = measure.table("otom, longest single read in ms", { "by key", "by value" })
for _, case in ipairs(cases) do
  local size, shapes = table.unpack(case)
  for _, shape in ipairs(shapes) do
    local label = ("%s, %d"):format(shape.name, size)
    if measure.wants("pause: " .. label) then
      add_row(label, measure.medians({ "keys", "values" }, 3, function(side)
        -- New strings each time, since Lua hashes a long one only for the first table that takes it.
        local content = data.shuffled(data.generate(shape, size))
        local forward, reverse = otom.new()
        for i, key in ipairs(content.keys) do forward[key] = content.values[i] end
        return longest_read(side == "keys" and forward or reverse, content[side])
      end))
    end
  end
end
