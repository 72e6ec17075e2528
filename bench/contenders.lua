-- The ways to keep a one-to-one map that the benchmark compares.
local otom = require("otom")

---@class Contender
---@field name string
---@field is_bare? boolean whether the caller must keep the two sides in step
---@field new fun(source?: any, mode?: integer, factory?: function): any, any
---@field assign fun(forward: any, reverse: any, keys: any[], values: any[])
---@field replace fun(forward: any, reverse: any, old_keys: any[], new: Pairs) deletes a pair before adding each
---@field sort fun(forward: any, reverse: any): any, any
---@field translate fun(map: any, list: any[]): any[]
---@field update fun(forward: any, reverse: any, sources: table[]) with pairs that are all new
---@field interner fun(reverse: any): fun(forward: any, value: any): integer
---@field list_functions fun(index_of: any): ListFunctions

--- As otom's functions of these names, for one list.
---@class ListFunctions
---@field swap fun(list: any, a: integer, b: integer)
---@field insert fun(list: any, ...: any) takes an index and an item, or an item to append
---@field remove fun(list: any, index?: integer): any

local function assign(forward, _, keys, values)
  for i = 1, #keys do forward[keys[i]] = values[i] end
end

local function replace(forward, _, old_keys, new)
  local keys, values = new.keys, new.values
  for i = 1, #keys do
    forward[old_keys[i]] = nil
    forward[keys[i]] = values[i]
  end
end

local function translate(map, list)
  local result = {}
  for i = 1, #list do result[i] = map[list[i]] end
  return result
end

---@param map any
---@return any[]
local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

---@type Contender
local bare_tables = { name = "two tables", is_bare = true, translate = translate }

function bare_tables.new(source, _, factory)
  local forward, reverse = {}, {}
  for key, value in (factory or pairs)(source or forward) do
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

function bare_tables.replace(forward, reverse, old_keys, new)
  local keys, values = new.keys, new.values
  for i = 1, #keys do
    local old_key, key, value = old_keys[i], keys[i], values[i]
    reverse[forward[old_key]] = nil
    forward[old_key] = nil
    forward[key], reverse[value] = value, key
  end
end

function bare_tables.update(forward, reverse, sources)
  for i = 1, #sources do
    for key, value in pairs(sources[i]) do forward[key], reverse[value] = value, key end
  end
end

function bare_tables.interner(reverse)
  return function(forward, value)
    local id = reverse[value]
    if id then return id end
    id = #forward + 1
    forward[id], reverse[value] = value, id
    return id
  end
end

function bare_tables.list_functions(index_of)
  local insert, remove, functions = table.insert, table.remove, {}
  function functions.swap(list, a, b)
    local first, second = list[a], list[b]
    list[a], list[b], index_of[first], index_of[second] = second, first, b, a
  end
  function functions.insert(list, index, item)
    if item == nil then index, item = #list + 1, index end
    insert(list, index, item)
    for i = index, #list do index_of[list[i]] = i end
  end
  function functions.remove(list, index)
    index = index or #list
    local item = remove(list, index)
    index_of[item] = nil
    for i = index, #list do index_of[list[i]] = i end
    return item
  end
  return functions
end

function bare_tables.sort(map)
  local forward, reverse = {}, {}
  for _, key in ipairs(sorted_keys(map)) do
    local value = map[key]
    forward[key], reverse[value] = value, key
  end
  return forward, reverse
end

---@type Contender
local native = { name = "otom", new = otom.new, assign = assign, replace = replace, translate = otom.translate }

function native.update(forward, _, sources)
  local update = otom.update
  for i = 1, #sources do update(forward, sources[i]) end
end

function native.interner() return otom.intern end

function native.list_functions() return otom end

function native.sort(forward, reverse)
  otom.sort(forward)
  return forward, reverse
end

---@param checkout string
---@return Contender
local function load_original(checkout)
  local new = dofile(checkout .. "/otom.lua").new
  local original = { name = "original", new = new, assign = assign, replace = replace, translate = translate }
  original.interner = bare_tables.interner
  function original.update(forward, _, sources)
    for i = 1, #sources do
      for key, value in pairs(sources[i]) do forward[key] = value end
    end
  end
  function original.list_functions()
    local function swap(list, a, b) list[a], list[b] = list[b], list[a] end
    return { swap = swap, insert = table.insert, remove = table.remove }
  end
  function original.sort(map)
    local forward, reverse = new()
    for _, key in ipairs(sorted_keys(map)) do forward[key] = map[key] end
    return forward, reverse
  end
  return original
end

---@type Contender[] otom comes first, and its rival second
local contenders = { native, bare_tables }
local checkout = os.getenv("ORIGINAL") or ""
if checkout ~= "" then table.insert(contenders, 2, load_original(checkout)) end
return contenders
