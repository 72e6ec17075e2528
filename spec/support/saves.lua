-- What the specs of saving share: maps that are hard to save, and a comparison of all that a save must keep.
local assert = require("luassert")
local otom = require("otom")
local helpers = require("spec.support.helpers")
local values = require("spec.support.values")

local saves = {}

--- The kind of a map, as a save names it, found by how the map behaves.
local function kind_of(m)
  local function raises_for_absent(side) return not pcall(function() return side[{}] end) end
  if raises_for_absent(m) then return "enum" end
  if raises_for_absent(otom.inverse(m)) then return "inverse of enum" end
  return helpers.is_strict((otom.copy(m))) and "strict" or "ordinary"
end

--- The id that `intern` would give, "none" for a side that has had no integer key, or "overflow".
local function next_id_of(m)
  local copy = otom.copy(m)
  copy[{}] = {}
  local ok, result = pcall(otom.intern, copy, {})
  return ok and result or result:match("overflow") or result:find("no integer key") and "none" or error(result)
end

--- All that a save keeps of a map, found without `otom.save`.
---@class MapState
---@field kind string
---@field frozen boolean
---@field keys any[] spelt as the inverse reads them
---@field values any[]
---@field next_key integer|"none"|"overflow"
---@field next_value integer|"none"|"overflow"

---@param m any
---@return MapState
function saves.state_of(m)
  local inverse = otom.inverse(m)
  return {
    kind = kind_of(m), frozen = otom.type(m) == "frozen otom",
    keys = otom.values(inverse), values = otom.values(m),
    next_key = next_id_of(m), next_value = next_id_of(inverse),
  }
end

--- Asserts that a map is in that state, with numbers spelt alike.
---@param expected MapState
---@param m any
function saves.assert_state(expected, m)
  local state = saves.state_of(m)
  assert.same(expected, state)
  assert.is_true(values.same_contents(expected.keys, state.keys))
  assert.is_true(values.same_contents(expected.values, state.values))
  helpers.assert_in_step(m)
end

local function of_pairs(...) return (otom.new({ ... }, nil, helpers.in_order)) end

local function random_bits() return math.random(1 << 22) << 42 ~ math.random(1 << 21) << 21 ~ math.random(1 << 21) end

local function drawn(draw)
  math.randomseed(1)
  local m = otom.new()
  for _ = 1, 100 do otom.add(m, draw(), draw()) end
  return m
end

--- Each makes a map of values that any serializer takes, and that one of them could change.
---@type table<string, fun(): any>
saves.MAPS = {
  ["an empty map"] = function() return (otom.new()) end,
  ["an empty map that begins at 0"] = function()
    local m = otom.strict()
    otom.renumber(m, 0)
    return m
  end,
  ["ids with 0, gaps and a retired one, out of order"] = function()
    local m = otom.strict({ 5, "cyd", 0, "nobody", 1, "ann", 900, "dan", 901, "eve" }, nil, helpers.in_order)
    m[901] = nil
    return m
  end,
  ["a frozen map"] = function() return (otom.freeze(otom.new({ a = 1, b = 2 }))) end,
  ["a frozen strict map"] = function() return (otom.freeze(otom.strict({ "a", "b" }))) end,
  ["an enum"] = function() return (otom.enum({ "WARN", 30, "OFF", false, "ALL", 0.5 }, nil, helpers.in_order)) end,
  ["the inverse of an enum"] = function() return otom.inverse((otom.enum({ "B", "A" }, { first = 0 }))) end,
  ["an empty enum"] = function() return (otom.enum({})) end,
  ["large integers"] = function()
    return of_pairs(99999999999999, -99999999999999, 100000000000000, -100000000000000, 123456789012345, 1 << 53 | 1,
      math.mininteger, math.maxinteger, 1 << 32, -(1 << 31) - 1)
  end,
  ["a next id that alone is large"] = function() return of_pairs(99999999999999, "last") end,
  ["2, 2.0 and '2'"] = function()
    return of_pairs(2, "2", "2", 2.0, 3.0, "3.0", "3.0", 3, "true", false, false, "false")
  end,
  ["awkward floats"] = function()
    return of_pairs(-0.0, 0.1, 1 / 3, 0.0, math.huge, -math.huge, 5e-324, 1.7976931348623157e308, 2.0 ^ 63, -2.0 ^ 63,
      1e15, 1e300, 2.0 ^ 53, 0.1 + 0.2)
  end,
  ["awkward strings"] = function()
    return of_pairs("", "\0", "Jos\xe9", "Jos\u{e9}", "%41", "\xff%41", "otom:", "otom:null", "otom:float:2.0", "null",
      "\"\\/\n\r\t\x7f", "\u{2028}\u{feff}\u{ffff}\u{1f600}", "\xed\xa0\x80", "\xc0\x80",
      ("\xfe"):rep(300), ("x"):rep(300))
  end,
  ["every byte"] = function()
    local m = otom.new()
    for byte = 0, 255 do m[string.char(byte)] = "otom:" .. string.char(byte) end
    return m
  end,
  ["random integers"] = function() return drawn(function() return random_bits() // (1 << math.random(0, 62)) end) end,
  ["random floats"] = function()
    return drawn(function()
      local float = string.unpack("d", string.pack("i8", random_bits()))
      return float == float and float or 0.5
    end)
  end,
}

return saves
