-- The pairs that `tostring` lists after a map's size and address.
local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")

local function x(count) return ("x"):rep(count) end

local function listing(m) return tostring(m):match("^[%a ]*otom %(%d+ pairs%): %w+ (.*)$") end

helpers.on_both_proxies("tostring", function(new)
  it("lists the pairs of its side, in order", function()
    local m, inverse = new("gone", 0, 1, "a", "x", 2.5, true, false, "gone", nil)
    assert.equal("{1 = 'a', 'x' = 2.5, true = false}", listing(m))
    assert.equal("{'a' = 1, 2.5 = 'x', false = true}", listing(inverse))
  end)

  it("lists none for an empty map", function() assert.equal("{}", listing(new())) end)

  it("spells numbers as pairs and Lua's tostring do", function()
    for _, number in ipairs({ 2.0, -0.0, 0.1, 1e100, -math.huge, math.mininteger }) do
      assert.equal(("{1 = %s}"):format(number), listing(new(1.0, number)))
    end
  end)

  it("lists ten pairs, and then says that there are more", function()
    local m, words = new(), {}
    for i = 1, 10 do m[i], words[i] = -i, ("%d = %d"):format(i, -i) end
    assert.equal("{" .. table.concat(words, ", ") .. "}", listing(m))
    m[11] = -11
    assert.equal("{" .. table.concat(words, ", ") .. ", ...}", listing(m))
  end)

  it("cuts a string as an error does", function()
    assert.equal(("{'%s' = '%s...'}"):format(x(40), x(40)), listing(new(x(40), x(41))))
    assert.equal(("{1 = '%s...'}"):format(x(39)), listing(new(1, x(39) .. "\u{e9}")))
  end)

  it("shows an object by its type and address, and calls no __tostring", function()
    local object, calls = {}, 0
    local expected = ("{%s = %s}"):format(print, object)
    setmetatable(object, { __tostring = function() calls = calls + 1 return "called" end })
    assert.same({ expected, 0 }, { listing(new(print, object)), calls })
  end)

  it("does not look into a map that it holds, which may be itself", function()
    local m = new()
    m[m] = otom.new({ "inner" })
    assert.matches("^{[^{}']+ = [^{}']+}$", listing(m))
  end)

  it("is short and takes little memory, whatever the map holds", function()
    local m, huge = new(), x(100000)
    for i = 1, 6 do m[huge .. i] = setmetatable({}, { __name = huge }) end
    for i = 1, 2000 do m[i] = -i end
    assert.is_true(#tostring(m) < 1500)
    assert.is_true(collector.allocated(function() return tostring(m) end) < #huge // 2)
  end)
end)

describe("tostring", function()
  it("lists the pairs of a strict map and of an enum", function()
    assert.equal("{1 = 'a'}", listing((otom.strict({ "a" }))))
    assert.equal("{'A' = 1, 'B' = 2}", listing((otom.enum({ "A", "B" }))))
  end)
end)
