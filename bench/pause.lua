-- Finds otom's slowest single read, which is the one that builds a read cache.
local otom = require("otom")
local data = require("bench.data")
local measure = require("bench.measure")

-- The most keys that a cache hashes, and a size at which only an array is cached.
local SIZES = { 32768, 1000000 }
-- More than otom needs to cache a side.
local READ_PASSES = 4

---@param map any
---@param list any[]
---@return number milliseconds
local function longest_read(map, list)
  collectgarbage()
  local longest, before = 0, os.clock()
  for _ = 1, READ_PASSES do
    for i = 1, #list do
      if not map[list[i]] then error("a key is missing") end
      local after = os.clock()
      if after - before > longest then longest = after - before end
      before = after
    end
  end
  return longest * 1e3
end

local add_row = measure.table("otom, longest single read in ms", { "by key", "by value" })
for _, size in ipairs(SIZES) do
  for _, shape in ipairs(data.shapes) do
    local label = ("%s, %d"):format(shape.name, size)
    if size <= shape.max_size and measure.wants("pause: " .. label) then
      local content = data.shuffled(data.generate(shape, size))
      add_row(label, measure.medians({ content.keys, content.values }, 3, function(list)
        local forward, reverse = otom.new()
        for i, key in ipairs(content.keys) do forward[key] = content.values[i] end
        return longest_read(list == content.keys and forward or reverse, list)
      end))
    end
  end
end
