-- The maps that the sample calls run on. Each maker gets a function that watches an object for its release.
local otom = require("otom")

-- A capacity, of a map and of a table, so that both must move to take another pair.
local FULL = 16
-- A map that once had this many pairs has far more room than a few pairs need.
local ONCE = 1100
local LONG = ("x"):rep(100)

---@alias MakeMap fun(watch: fun(object: table): table): any

---@param count integer
---@param name? fun(i: integer): any
local function numbered(count, name)
  local m = otom.new()
  for i = 1, count do m[i] = name(i) end
  return m
end

local function named(i) return "name" .. i end
local function negated(i) return -i end

--- A map that has kept three of `ONCE` pairs, among them the last, with `name(key)` as their values.
local function shrunk(name)
  local m = numbered(ONCE, negated)
  for key = 1, ONCE do m[key] = (key == 2 or key == 30 or key == ONCE) and name(key) or nil end
  return m
end

local function empty() return numbered(0) end
local function full_of_numbers() return numbered(FULL, negated) end
local function full_of_names() return otom.inverse(numbered(FULL, named)) end
local function strict_list() return (otom.strict(numbered(FULL, named))) end

--- It is served as a list, and has no room to append.
local function worn_list(watch)
  local m = numbered(FULL, function(i) return i > 2 and watch({ named(i) }) or named(i) end)
  for i = 5, FULL do m[i] = nil end
  return m
end

--- It is served as a list too, but it has room to append.
local function short_list() return numbered(3, named) end

local function list_with_gap()
  local m = numbered(FULL, named)
  m[2] = nil
  return m
end

--- It has a long string on each side.
local function mixed()
  local m = otom.new({ "a", "b", "c", LONG, "e" })
  m[LONG] = "f"
  return m
end

--- It has the keys 1, 4 and 5, and the length 1. The key 2 has been evicted, and its place is kept.
local function with_kept_place(name)
  local m = numbered(2, name)
  for key = 4, 5 do m[key] = name(key) end
  m[4] = m[2]
  return m
end

--- A save must write most of these as text.
local function awkward()
  local m = otom.new({ 0.5, "\xff" .. LONG, "otom:", "a" })
  m[1 << 60] = LONG
  return m
end

return {
  FULL = FULL,
  LONG = LONG,
  named = named,

  USUAL = { empty, full_of_numbers, full_of_names, worn_list, short_list },
  -- This is for a call that makes a map of its own.
  ANY = { empty },
  LISTS = { strict_list, empty, full_of_numbers, full_of_names, worn_list, short_list },
  UNSTRICT_LISTS = { full_of_numbers, worn_list, short_list },
  KEPT_PLACE = { function() return with_kept_place(named) end, function() return with_kept_place(negated) end },
  NUMBERS = { full_of_numbers },
  TINY = { empty, function(watch) return (otom.new({ 0.5, [LONG] = watch({ "shown" }) })) end },
  AWKWARD = { awkward },
  WORN_LIST = { worn_list },
  LIST_WITH_GAP = { list_with_gap },
  MIXED = { mixed },
  STRICT = {
    strict_list,
    function(watch) return otom.inverse((otom.strict({ -1, named(2), watch({ named(3) }) }))) end,
  },
  ENUMS = { function() return (otom.enum(numbered(FULL, named))) end },
  SHRUNK = {
    function(watch) return shrunk(function(key) return key == 30 and watch({ named(key) }) or named(key) end) end,
    function() return otom.inverse(shrunk(named)) end,
  },
}
