local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local uninterned = require("spec.support.dialect").uninterned
local same = require("spec.support.values").same

local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

local LONG, REPEAT = ("L"):rep(100), "source is not one-to-one: "

--- A source whose `__pairs` gives `k1, v1, k2, v2, ...`, in that order.
local function ordered(...)
  local items = { ... }
  return setmetatable({}, { __pairs = function() return helpers.in_order(items) end })
end

describe("an enum", function()
  it("catches a misspelt member, which as nil would delete a pair", function()
    local Door, state = otom.enum({ OPEN = 1 }), otom.new({ front = 1 })
    assert_raises("enum has no member 'OPNE'", function() state.front = Door.OPNE end)
    assert_pairs({ "front", 1 }, state)
  end)

  it("is the two sides of a frozen, strict map", function()
    local proxies = { otom.enum({ "A", "B" }) }
    assert.equal(2, #proxies)
    assert.equal(proxies[2], otom.inverse(proxies[1]))
    for _, m in ipairs(proxies) do
      assert.same({ "userdata", "frozen otom", false }, { type(m), otom.type(m), getmetatable(m) })
      assert.matches("^strict otom", tostring(m))
    end
  end)

  it("may be empty", function()
    for _, value_of in ipairs({ otom.enum({}), (otom.enum({}, { first = 0 })) }) do
      assert_pairs({}, value_of)
      for _ = 1, 100 do assert_raises("enum has no member 'A'", function() return value_of.A end) end
    end
  end)

  it("neither changes nor follows its source", function()
    for _, source in ipairs({ { "B", "A" }, (otom.new({ "B", "A" })) }) do
      local value_of = otom.enum(source, { first = 0 })
      source[3] = "C"
      assert.same({ 1, "B", 2, "A", 3, "C" }, helpers.flatten(source))
      assert_pairs({ "B", 0, "A", 1 }, value_of)
    end
  end)
end)

describe("otom.enum of a list", function()
  it("numbers the names from 1, or from first", function()
    assert_pairs({ "C", 1, "A", 2, "B", 3 }, otom.enum({ "C", "A", "B" }))
    assert_pairs({ "B", 1, "A", 2 }, otom.enum({ "B", "A" }, nil))
    for _, first in ipairs({ 0, -1, 2, 1000, math.mininteger, math.maxinteger - 1 }) do
      assert_pairs({ "B", first, "A", first + 1 }, otom.enum({ "B", "A" }, { first = first }))
    end
    assert.is_true(same(5, otom.enum({ "A" }, { first = 5.0 }).A))
  end)

  it("has the list's order, in whatever order pairs gives the list", function()
    local backwards = ordered(3, "A", 1, "C", 2, "B")
    for _, source in ipairs({ backwards, otom.new(backwards), (otom.view((otom.new(backwards)))) }) do
      assert_pairs({ "C", 0, "B", 1, "A", 2 }, otom.enum(source, { first = 0 }))
    end
  end)

  it("gives the names a length as a load would", function()
    for first, length in pairs({ [0] = 2, [1] = 3, [2] = 4, [-5] = 0 }) do
      local value_of, name_of = otom.enum({ "A", "B", "C" }, { first = first })
      assert.same({ 0, length }, { #value_of, #name_of })
    end
  end)

  it("names a name that comes twice, with its places in the list", function()
    local message = REPEAT .. "value 'A' has the keys 1 and 3"
    assert_raises(message, function() otom.enum({ "A", "B", "A" }) end)
    assert_raises(message, function() otom.enum({ "A", "B", uninterned("A") }, { first = 7 }) end)
  end)

  it("refuses a first that is no integer, or leaves too few", function()
    local overflow = "otom overflow: no integer follows the last index"
    local no_integer = "bad argument #2 to 'enum' (an integer expected, as in {first = 0})"
    for _, first in ipairs({ 0.5, "1", false }) do
      assert_raises(no_integer, function() otom.enum({ "A" }, { first = first }) end)
    end
    assert_raises(overflow, function() otom.enum({ "A", "B" }, { first = math.maxinteger }) end)
  end)
end)

describe("otom.enum of a table from names to values", function()
  it("is in the order of the values if all are numbers, compared exactly", function()
    local sorted = {
      "h", -math.huge, "g", math.mininteger, "f", -0.5, "e", 2, "d", 2.0 ^ 53, "c", (1 << 53) + 1,
      "b", math.maxinteger, "a", 2.0 ^ 63,
    }
    local source = otom.new(sorted, nil, helpers.in_order)
    otom.sort(source)
    assert_pairs(sorted, otom.enum(source))
    assert_pairs(sorted, otom.enum(otom.totable(source)))
  end)

  it("is otherwise in the order of the names' bytes", function()
    local names = { "", "10", "9", "B", LONG, LONG .. "L", "_", "a", "a\0b", "a\0c", "aa", "\u{e9}", "\xff" }
    for _, value in ipairs({ function(i) return "v" .. 99 - i end, function(i) return i ~= 5 and -i end }) do
      local source = {}
      for i, name in ipairs(names) do source[name] = value(i) end
      assert.same(names, otom.keys((otom.enum(source))))
    end
  end)

  it("keeps its values as they are, and alive", function()
    local watch, survivors = collector.watcher()
    local value_of, name_of = otom.enum({ FLOAT = 1.0, ZERO = -0.0, OBJECT = watch({}) })
    assert.equal(1, survivors())
    assert.is_true(same(1.0, value_of.FLOAT) and same(-0.0, value_of.ZERO))
    assert.same({ "FLOAT", "ZERO", "OBJECT" }, { name_of[1], name_of[0], name_of[value_of.OBJECT] })
  end)

  it("takes a view, another enum, or an iterator that yields", function()
    local value_of, name_of = otom.enum({ "B", "A" })
    for _, source in ipairs({ value_of, name_of, otom.view(value_of) }) do
      assert_pairs({ "B", 1, "A", 2 }, otom.enum(source))
    end
    local resume = coroutine.wrap(otom.enum)
    resume(setmetatable({}, { __pairs = function() return coroutine.yield end }))
    resume("A", 2)
    resume("B", 1)
    value_of = resume()
    assert_pairs({ "B", 1, "A", 2 }, value_of)
    assert_raises("enum has no member 'C'", function() return value_of.C end)
  end)

  it("names a value that comes twice", function()
    local source = ordered("ok", 200, "gone", 410, "fine", 200)
    assert_raises(REPEAT .. "value 200 has the keys 'ok' and 'fine'", function() otom.enum(source) end)
  end)

  it("names a name that comes twice", function()
    assert_raises(REPEAT .. "key 'A' has the values 1 and 2", function() otom.enum(ordered("A", 1, "A", 2)) end)
  end)

  it("passes over a name to which __pairs gives no value", function()
    assert_pairs({ "B", 1 }, otom.enum(ordered("A", nil, "B", 1)))
  end)

  it("refuses NaN, and a first", function()
    local message = "bad argument #2 to 'enum' (only a list of names can be numbered)"
    assert_raises("cannot use NaN as a key or value", function() otom.enum({ A = 0 / 0 }) end)
    assert_raises(message, function() otom.enum({ A = 1 }, { first = 1 }) end)
    assert_pairs({ "A", 1 }, otom.enum({ A = 1 }, nil))
  end)
end)

describe("otom.enum", function()
  it("refuses what is no table", function()
    assert_raises("bad argument #1 to 'enum' (table expected, got nil)", function() otom.enum(nil) end)
    assert.error_matches(function() otom.enum() end, "bad argument #1 to 'enum' %(table expected")
    for _, source in ipairs({ false, 5, "A", print }) do
      local message = ("bad argument #1 to 'enum' (table expected, got %s)"):format(type(source))
      assert_raises(message, function() otom.enum(source) end)
    end
  end)

  it("refuses a table of any other shape", function()
    local message = "bad argument #1 to 'enum' (list of names, or table from names to values, expected)"
    for _, source in ipairs({
      { 1, 2 }, { "A", 2 }, { "A", {} }, { "A", B = "C" }, { "A", [3] = "C" }, { "A", "B", [4] = "D" }, { [2] = "B" },
      { [0] = "A", "B" }, { [0] = "A", [2] = "B" }, { "A", [1.5] = "B" }, { [true] = "A" }, { A = 1, [{}] = 2 },
    }) do
      assert_raises(message, function() otom.enum(source) end)
    end
  end)
end)

helpers.in_every_cache_state("an enum", function(drive)
  for route, reach in pairs({ proxies = function(...) return ... end, views = otom.view }) do
    describe("through its " .. route .. ",", function()
      local value_of, name_of
      before_each(function() value_of, name_of = reach(drive((otom.enum({ "OPEN", "SHUT", LONG })))) end)
      after_each(function() assert_pairs({ "OPEN", 1, "SHUT", 2, LONG, 3 }, value_of) end)

      it("gives its members", function()
        assert.same({ 1, 2, 3 }, { value_of.OPEN, value_of[uninterned("SHUT")], value_of[("L"):rep(100)] })
        assert.same({ "OPEN", "SHUT" }, { name_of[1], name_of[2.0] })
      end)

      it("gives a member that is false, or has the name of a metamethod", function()
        local odd = reach(drive((otom.enum({ OFF = false, __index = 1, __name = 2 }))))
        assert.same({ false, 1, 2 }, { odd.OFF, odd.__index, odd.__name })
      end)

      it("raises for anything else, and names it", function()
        for _, name in ipairs({ "OPNE", "open", "", "__index", uninterned("OPNE") }) do
          assert_raises(("enum has no member '%s'"):format(name), function() return value_of[name] end)
        end
        for _, other in ipairs({ 1, 5, 0.5, false, 0 / 0, print }) do
          assert_raises("enum has no member " .. tostring(other), function() return value_of[other] end)
        end
        assert_raises("enum has no member nil", function() return value_of[nil] end)
        assert_raises("enum has no member 'OPNE'", function() return otom.inverse(name_of).OPNE end)
      end)

      it("gives nil for an unknown value, so that ipairs ends", function()
        assert.same({}, { name_of[0], name_of[4], name_of.OPEN, name_of[nil], name_of[0 / 0] })
        local names = {}
        for value, name in ipairs(name_of) do names[value] = name end
        assert.same({ "OPEN", "SHUT", LONG }, names)
      end)

      it("refuses every write as frozen", function()
        local message = "attempt to modify a frozen otom"
        assert_raises(message, function() value_of.AJAR = 4 end)
        assert_raises(message, function() value_of.OPEN = 2 end)
        assert_raises(message, function() name_of[1] = nil end)
        assert_raises(message, function() otom.intern(name_of, "AJAR") end)
        assert_raises(message, function() otom.update(value_of, {}) end)
        assert_raises(message, function() otom.sort(value_of) end)
        assert_raises(message, function() otom.clear(name_of) end)
      end)

      it("is any frozen map to the module's functions", function()
        assert.same({ 2 }, { otom.position(value_of, "SHUT"), otom.position(value_of, "OPNE") })
        assert.same({ 2, 0, 1 }, otom.translate(value_of, { "SHUT", "OPNE", "OPEN" }, { default = 0 }))
        assert_raises("item 1 of the list is not in the map", function() otom.translate(value_of, { "OPNE" }) end)
        assert_raises("invalid key to otom iterator", function() otom.next(value_of, "OPNE") end)
        assert.same({ 2, "SHUT", 2 }, { otom.intern(name_of, "SHUT"), otom.at(value_of, 2) })
        local other = otom.new({ OPEN = 1, SHUT = 2, OPNE = 3 })
        assert.same({ false, false }, { otom.equal(other, value_of), otom.equal(value_of, other) })
        assert.is_nil(otom.totable(value_of).OPNE)
      end)

      it("has a copy that is strict, and no enum", function()
        for _, copy in ipairs({ otom.copy(value_of), (select(2, otom.copy(name_of))) }) do
          assert.is_true(helpers.is_strict(copy))
          assert.is_nil(copy.OPNE)
          assert.is_nil(drive(otom.freeze(copy)).OPNE)
        end
        assert.is_false(helpers.is_strict(otom.new(value_of)))
      end)
    end)
  end
end)

describe("the cache of an enum", function()
  it("is earned by misses too, each of which raises", function()
    local value_of = otom.enum({ "A", "B" })
    for _ = 1, 100 do assert_raises("enum has no member 'C'", function() return value_of.C end) end
    assert.is_table(caches.served_from(value_of))
  end)

  it("makes no other side or map raise", function()
    local _, name_of = caches.drive(otom.enum({ A = "a", B = 0.5 }), "both sides cached")
    local frozen = caches.drive(otom.freeze(otom.strict({ A = 1 })), "both sides cached")
    assert.same({}, { name_of.C, frozen.C })
  end)
end)
