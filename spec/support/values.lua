-- Awkward keys and values, and a strict way to compare them.
local uninterned = require("spec.support.dialect").uninterned

local values = {}

local always_equal = { __eq = function() return true end }
local upvalue = {}
local function closure() return upvalue end

local AWKWARD = {
  false, true, 0, 0.0, -0.0, 1, 1.0, 2.0, -1, -2, 0.5, "1", "", "\0", "a\0b", "\xff\xfe",
  2.0 ^ 53, 1 << 53, (1 << 53) + 1, 2.0 ^ 63, -2.0 ^ 63, math.maxinteger, math.mininteger, math.huge, -math.huge,
  setmetatable({}, always_equal), setmetatable({}, always_equal), closure, print, ("x"):gmatch("."),
  coroutine.create(closure), io.stdout, debug.upvalueid(closure, 1),
}

-- Two of each, since two strings that are not interned must meet too.
local UNINTERNED = {}
for i = 1, 32 do UNINTERNED[i] = uninterned("s" .. (i + 1) // 2) end

local random = math.random

--- Draws from about `spread` values of each kind. `integers_from` confines it to a run of integers.
function values.draw(spread, integers_from)
  if integers_from then return integers_from + random(spread) end
  local kind = random(8)
  if kind <= 2 then return AWKWARD[random(#AWKWARD)] end
  if kind <= 5 then return random(spread) end
  if kind == 6 then return UNINTERNED[random(math.min(2 * spread, #UNINTERNED))] end
  if kind == 7 then return "s" .. random(spread) end
  -- Built afresh, on both sides of the length up to which Lua interns strings.
  return ("x"):rep(random(38, 41)) .. random(3)
end

--- Draws the arguments of an enum with 1 to `spread` members: a list, or a table of names.
function values.draw_enum(spread)
  local source, is_taken, form = {}, {}, random(3)
  for _ = 1, random(spread) do
    local name = ("x"):rep(random(8) == 1 and 40 or 0) .. "s" .. random(spread)
    local value = form == 2 and random(-spread, spread) / 2 or values.draw(spread)
    if form == 1 and not is_taken[name] then source[#source + 1], is_taken[name] = name, true end
    if form > 1 and not is_taken[value] then source[name], is_taken[value] = value, true end
  end
  return source, form == 1 and ({ 0, -3, 1000 })[random(6)] or nil
end

local function rank(value)
  local kind = type(value)
  return kind == "number" and math.abs(value) < math.huge and value % 4 // 1 or kind == "string" and #value or #kind
end

--- An order on all values, with many ties, which show whether a sort is stable.
function values.by_rank(a, b) return rank(a) < rank(b) end

--- The integer that a value is as a key, if it is one.
function values.as_integer(value) return math.type(value) and math.tointeger(value) end

--- Tells 1 from 1.0, and 0.0 from -0.0.
function values.same(a, b)
  return rawequal(a, b) and math.type(a) == math.type(b) and (a ~= 0 or 1 / a == 1 / b)
end

function values.same_contents(a, b)
  for key, value in next, a do
    if not values.same(value, b[key]) then return false end
  end
  for key in next, b do
    if a[key] == nil then return false end
  end
  return true
end

return values
