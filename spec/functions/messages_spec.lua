-- How an error shows the key or the value that caused it.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")

local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order

local REPEAT = "source is not one-to-one: "

local function x(count) return ("x"):rep(count) end
local function shown_by(action) return setmetatable({}, { __tostring = action }) end
local function shown_as(text) return shown_by(function() return text end) end

local function cached_enum() return (caches.drive(otom.enum({ "A" }), "one side cached")) end
local function holding(...) return (otom.strict({ ... }, nil, in_order)) end

--- For each message, a function of one line that raises it for the offender `o`.
local REFUSALS = {
  ["value %s already has the key 1"] = function(o) holding(1, o)[2] = o end,
  ["value 1 already has the key %s"] = function(o) holding(o, 1)[2] = 1 end,
  [REPEAT .. "value %s has the keys 1 and 2"] = function(o) otom.strict({ o, o }) end,
  [REPEAT .. "value 1 has the keys %s and 2"] = function(o) otom.strict({ o, 1, 2, 1 }, 0, in_order) end,
  [REPEAT .. "value 1 has the keys 2 and %s"] = function(o) otom.strict({ 2, 1, o, 1 }, 0, in_order) end,
  ["update is not one-to-one: value %s already has the key 2"] = function(o) otom.update(holding(2, o), { o }) end,
  ["update is not one-to-one: value 1 already has the key %s"] = function(o) otom.update(holding(o, 1), { 1 }) end,
  ["value %s already has the key 2"] = function(o) otom.insert(holding(2, o), o) end,
  ["value 2 already has the key %s"] = function(o) otom.insert(holding(o, 2), 2) end,
  ["key %s is not in the map"] = function(o) otom.swap(holding(1, 1), 1, o) end,
  ["enum has no member %s"] = function(o) return cached_enum()[o] end,
}

describe("a message", function()
  local function assert_shown(text, offender)
    for template, refuse in pairs(REFUSALS) do
      local before, after = template:match("(.*)%%s(.*)")
      assert_raises(before .. text .. after, refuse, offender)
    end
  end

  it("quotes a string, as it is", function()
    for _, text in ipairs({ "red", "", "1", "it's", "%s%d", "a\nb", "a\0b", "\xff", x(40), x(38) .. "\u{e9}" }) do
      assert_shown("'" .. text .. "'", text)
    end
  end)

  it("cuts a string of more than 40 bytes", function()
    assert_shown("'" .. x(40) .. "...'", x(41))
    assert_shown("'" .. x(40) .. "...'", x(100000))
  end)

  it("cuts no UTF-8 character in two", function()
    for _, character in ipairs({ "\u{e9}", "\u{20ac}", "\u{1f600}" }) do
      for before = 36, 40 do
        local text = x(before) .. character .. x(10)
        assert_shown("'" .. text:sub(1, before + #character <= 40 and 40 or before) .. "...'", text)
      end
    end
  end)

  it("cuts bytes that are no UTF-8 as well", function()
    local value_of = otom.enum({ "A" })
    local _, message = pcall(function() return value_of[("\x80"):rep(100)] end)
    assert.is_true(#message:match("member '(\x80*)%.%.%.'$") <= 40)
  end)

  it("shows any other value as tostring does, with no quotes", function()
    local named = setmetatable({}, { __name = "Point" })
    for _, value in ipairs({ true, false, -7, 0.5, math.mininteger, math.huge, {}, print, io.stdout, named }) do
      assert_shown(tostring(value), value)
    end
    assert_shown("(1, 2)", shown_as("(1, 2)"))
  end)

  it("cuts that text in the same way", function()
    assert_shown(x(40), shown_as(x(40)))
    assert_shown(x(40) .. "...", shown_as(x(41)))
    assert_shown(x(39) .. "...", shown_as(x(39) .. "\u{e9}"))
  end)
end)

helpers.in_every_cache_state("an offender's __tostring", function(drive)
  local WRITES = {
    function(m, offender) m.new = offender end,
    function(m) otom.inverse(m).new = "key" end,
    function(m, offender) otom.update(m, { "other", 1, "new", offender }, nil, in_order) end,
    function(m, offender) otom.update(m, { offender, offender }) end,
    function(m, offender) otom.insert(m, offender) end,
    function(m, offender) otom.swap(m, "key", offender) end,
  }

  for how, action in pairs({
    raises = function() error("no text") end,
    yields = coroutine.yield,
    ["gives no string"] = function() return {} end,
  }) do
    it("that " .. how .. " leaves the write refused", function()
      local offender = shown_by(action)
      local m = drive(holding("key", offender))
      for _, write in ipairs(WRITES) do
        assert.is_false(coroutine.wrap(pcall)(write, m, offender))
        assert.is_true(otom.size(m) == 1 and m.key == offender and m.new == nil)
      end
      helpers.assert_in_step(m)
    end)
  end

  it("that writes to the map has its way, and the write is still refused", function()
    local m
    local offender = shown_by(function()
      otom.clear(m)
      m.written = true
      collectgarbage()
      return "offender"
    end)
    for _, write in ipairs(WRITES) do
      m = drive(holding("key", offender))
      assert.error_matches(function() write(m, offender) end, "offender")
      assert_pairs({ "written", true }, m)
    end
    m = drive(holding(shown_as("holder"), offender))
    assert_raises("value offender already has the key holder", function() m.new = offender end)
  end)
end)
