-- The three ways to keep a one-to-one map that the benchmark compares.
local otom = require("otom")

---@class Contender
---@field name string
---@field new fun(source?: table): any, any
---@field assign fun(forward: any, reverse: any, keys: any[], values: any[])
---@field reinsert fun(forward: any, reverse: any, keys: any[], values: any[]) deletes each pair first
---@field translate fun(map: any, list: any[]): any[]

local function assign(forward, _, keys, values)
  for i = 1, #keys do forward[keys[i]] = values[i] end
end

local function reinsert(forward, _, keys, values)
  for i = 1, #keys do
    local key = keys[i]
    forward[key] = nil
    forward[key] = values[i]
  end
end

local function translate(map, list)
  local result = {}
  for i = 1, #list do result[i] = map[list[i]] end
  return result
end

---@type Contender
local bare_tables = { name = "two tables", translate = translate }

function bare_tables.new(source)
  local forward, reverse = {}, {}
  for key, value in next, source or forward do
    if reverse[value] ~= nil then error("a value is repeated") end
    forward[key], reverse[value] = value, key
  end
  return forward, reverse
end

function bare_tables.assign(forward, reverse, keys, values)
  for i = 1, #keys do
    local key, value = keys[i], values[i]
    local stale_value, stale_key = forward[key], reverse[value]
    if stale_value ~= nil then reverse[stale_value] = nil end
    if stale_key ~= nil then forward[stale_key] = nil end
    forward[key], reverse[value] = value, key
  end
end

function bare_tables.reinsert(forward, reverse, keys, values)
  for i = 1, #keys do
    local key, value = keys[i], values[i]
    reverse[forward[key]] = nil
    forward[key] = nil
    forward[key], reverse[value] = value, key
  end
end

---@return Contender
local function proxied(name, module)
  return {
    name = name,
    new = module.new,
    assign = assign,
    reinsert = reinsert,
    translate = module.translate or translate,
  }
end

local original = os.getenv("ORIGINAL") or ""

---@type Contender[] otom, its rival, and the baseline
return {
  proxied("otom", otom),
  original ~= "" and proxied("original", dofile(original .. "/otom.lua"))
    or proxied("pure Lua", require("bench.pure_lua")),
  bare_tables,
}
