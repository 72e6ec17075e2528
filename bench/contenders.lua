-- The ways to keep a one-to-one map that the benchmark compares.
local otom = require("otom")

---@class Contender
---@field name string
---@field new fun(source?: table): any, any
---@field is_otom? boolean whether the functions of the module work on its maps
---@field is_bare? boolean whether the caller must keep the two sides in step

---@param source? table
---@return table forward
---@return table reverse
local function new_tables(source)
  local forward, reverse = {}, {}
  for key, value in pairs(source or forward) do
    if reverse[value] ~= nil then error("a value is repeated") end
    forward[key], reverse[value] = value, key
  end
  return forward, reverse
end

---@type Contender[]
local contenders = {
  { name = "otom", new = otom.new, is_otom = true },
  { name = "two tables", new = new_tables, is_bare = true },
}

local checkout = os.getenv("ORIGINAL") or ""
if checkout ~= "" then
  table.insert(contenders, 2, { name = "original", new = dofile(checkout .. "/otom.lua").new })
end

return contenders
