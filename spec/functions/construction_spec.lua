local otom = require("otom")
local dialect = require("spec.support.dialect")
local helpers = require("spec.support.helpers")
local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order

local NOT_ONE_TO_ONE = "Initial table is not one-to-one."

local function closing(log)
  return setmetatable({}, { __close = function(_, problem) log[#log + 1] = problem or "closed" end })
end

describe("otom.new", function()
  it("returns two proxies of an empty map", function()
    local proxies = { otom.new() }
    assert.equal(2, #proxies)
    assert.equal(proxies[2], otom.inverse(proxies[1]))
    assert_pairs({}, proxies[1])
  end)

  it("takes the pairs of a table, in the order of pairs", function()
    local source = { 10, 20, 30, x = false, [2.5] = "y", [true] = {} }
    assert_pairs(helpers.flatten(source), (otom.new(source)))
  end)

  it("takes no more room than a table with holes needs", function()
    local source = {}
    for power = 40, 0, -1 do source[1 << power] = power end
    local before = helpers.heap()
    local m = otom.new(source)
    assert.is_true(helpers.heap() - before < 10000)
    assert.same(source, otom.totable(m))
  end)

  it("neither changes nor keeps the table", function()
    local source = { a = 1 }
    local m, watch = otom.new(source), setmetatable({ source }, { __mode = "v" })
    m.b, source.c = 2, 3
    assert.same({ a = 1, c = 3 }, source)
    source = nil -- luacheck: ignore 311
    collectgarbage()
    assert.is_nil(watch[1])
    assert_pairs({ "a", 1, "b", 2 }, m)
  end)

  it("takes false for any argument as absent", function()
    assert_pairs({}, otom.new(false, false, false))
    assert_pairs({ 1, "a" }, otom.new({ "a" }, false, false))
    assert_raises(NOT_ONE_TO_ONE, function() otom.new({ "a", "a" }, false) end)
  end)

  it("honours __pairs, and drops its fourth result where pairs does", function()
    local fourth = not dialect.has["fourth result of pairs"] and "junk"
    local source = setmetatable({ "hidden" }, { __pairs = function() return next, { a = 1 }, nil, fourth end })
    assert_pairs({ "a", 1 }, otom.new(source))
    assert_pairs({ "a", 1 }, otom.new(source, nil, pairs))
  end)

  helpers.it_with("fourth result of pairs", "closes the fourth result of __pairs, after an error too", function()
    local log = {}
    local function source(items)
      return setmetatable({}, { __pairs = function() return next, items, nil, closing(log) end })
    end
    otom.new(source({ 1 }))
    otom.new(source({ 1 }), nil, pairs)
    otom.update(otom.new(), source({ 1 }))
    assert.same({ "closed", "closed", "closed" }, log)
    assert_raises(NOT_ONE_TO_ONE, function() otom.new(source({ 1, 1 })) end)
    assert.matches(NOT_ONE_TO_ONE, log[4], 1, true)
  end)

  it("refuses a __pairs that cannot be called", function()
    assert_raises("iterator is not callable", function() otom.new(setmetatable({}, { __pairs = 5 })) end)
  end)

  it("takes either proxy of another map", function()
    local forward, reverse = otom.new({ "a", "b" })
    assert_pairs({ 1, "a", 2, "b" }, otom.new(forward))
    assert_pairs({ "a", 1, "b", 2 }, otom.new(reverse))
  end)

  it("takes from another map what a loop over it gives, and has the length that those writes leave", function()
    local long, source = ("x"):rep(100), otom.new()
    otom.update(source, { 1, "a", 2, "b", 3.0, 4.0, long, long, 9, "i" }, nil, in_order)
    source[2] = nil
    local m = otom.new((otom.view(otom.freeze(source))))
    assert_pairs({ 1, "a", 3, 4, long, long, 9, "i" }, m)
    assert.same({ "integer", "float" }, { math.type(otom.inverse(m)[4]), math.type(m[3]) })
    assert.same({ 3, 1, "otom" }, { #source, #m, otom.type(m) })
  end)

  it("takes a list in the order of its keys, though its items are not in the array of the table", function()
    local list = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9 }
    for key in pairs(list) do list[key] = nil end
    for i = 1, 5 do list[i] = "item" .. i end
    helpers.assert_list({ "item1", "item2", "item3", "item4", "item5" }, (otom.new(list)))
  end)

  it("refuses NaN", function()
    assert_raises("cannot use NaN as a key or value", function() otom.new({ 0 / 0 }) end)
    assert_raises("cannot use NaN as a key or value", function() otom.new({ "a", "b", 0 / 0 }) end)
  end)

  it("refuses a source that pairs would, and a factory that cannot be called", function()
    assert_raises("bad argument #1 to 'new' (table expected, got number)", function() otom.new(5) end)
    assert.error_matches(function() otom.new(5, nil, pairs) end, "table expected, got number")
    assert.error_matches(function() otom.new("", nil, pairs) end, "table expected, got string")
    assert_raises("bad argument #3 to 'new' (function expected, got table)", function() otom.new({}, nil, {}) end)
  end)
end)

describe("a repeat mode", function()
  it("is one of three constants", function()
    assert.same({ 0, 1, 2 }, { otom.ERR, otom.FIRST, otom.LAST })
  end)

  for name, factory in pairs({ ["a plain table"] = false, ["a factory"] = ipairs }) do
    it("decides on a value that comes twice from " .. name, function()
      local source = { "a", "b", "a" }
      assert_raises(NOT_ONE_TO_ONE, function() otom.new(source, nil, factory) end)
      assert_raises(NOT_ONE_TO_ONE, function() otom.new(source, otom.ERR, factory) end)
      assert_raises(NOT_ONE_TO_ONE, function() otom.new({ false, false }, otom.ERR, factory) end)
      assert_pairs({ 1, "a", 2, "b" }, otom.new(source, otom.FIRST, factory))
      assert_pairs({ 3, "a", 2, "b" }, otom.new(source, otom.LAST, factory))
    end)
  end

  it("does not apply to a repeated key, which overwrites", function()
    assert_pairs({ "a", 3, "b", 2 }, otom.new({ "a", 1, "b", 2, "a", 3 }, otom.ERR, in_order))
  end)

  it("must be known", function()
    local message = "bad argument #2 to 'new' (otom.ERR, otom.FIRST or otom.LAST expected)"
    for _, mode in ipairs({ 3, -1, 0.5, "1", "LAST", true, {} }) do
      assert_raises(message, function() otom.new(nil, mode) end)
    end
  end)
end)

describe("an iterator factory", function()
  it("is called once, with a source of any type", function()
    local calls = {}
    local m = otom.new("a=1 b=2", nil, function(...)
      calls[#calls + 1] = table.pack(...)
      return (...):gmatch("(%a)=(%d)")
    end)
    assert.same({ { "a=1 b=2", n = 1 } }, calls)
    assert_pairs({ "a", "1", "b", "2" }, m)
  end)

  it("gets nil when there is no source", function()
    local function factory(source) return next, { type(source) } end
    assert_pairs({ 1, "nil" }, otom.new(nil, nil, factory))
    assert_pairs({ 1, "nil" }, otom.new(false, nil, factory))
  end)

  it("gets nil when there is no source, if it is a C function other than pairs and ipairs", function()
    -- What `coroutine.wrap` returns is a C function.
    local factory = coroutine.wrap(function(source) return next, { type(source) } end)
    assert_pairs({ 1, "nil" }, otom.new(nil, nil, factory))
  end)

  it("gives an empty map when it is pairs or ipairs and there is no source", function()
    assert_pairs({}, otom.new(nil, nil, pairs))
    assert_pairs({}, otom.new(nil, nil, ipairs))
  end)

  it("may be a callable table, and so may its iterator", function()
    local step = setmetatable({}, { __call = function(_, state, control) return next(state, control) end })
    local factory = setmetatable({}, { __call = function(_, source) return step, source, 1 end })
    assert_pairs({ 2, "b" }, otom.new({ "a", "b" }, nil, factory))
  end)

  it("ends at a nil key only, and deletes with a nil value", function()
    assert_pairs({ false, 2 }, otom.new({ "a", 1, false, 2, "a", nil }, nil, in_order))
  end)

  helpers.it_with("to-be-closed values", "has its fourth result closed, after an error too", function()
    local log = {}
    local function factory(source) return next, source, nil, closing(log) end
    otom.new({ 1 }, nil, factory)
    assert_raises(NOT_ONE_TO_ONE, function() otom.new({ 1, 1 }, nil, factory) end)
    local function broken_factory() return 1, 2, 3, closing(log) end
    assert_raises("iterator is not callable", function() otom.new(nil, nil, broken_factory) end)
    assert.equal(3, #log)
    assert.equal("closed", log[1])
    assert.matches(NOT_ONE_TO_ONE, log[2], 1, true)
  end)

  it("may yield, and so may its iterator", function()
    local build = coroutine.wrap(function()
      return otom.new(nil, nil, function()
        coroutine.yield("factory")
        return function() return coroutine.yield("step") end
      end)
    end)
    assert.same({ "factory", "step", "step" }, { build(), build(), build("a", 1) })
    local forward, reverse = build()
    assert_pairs({ "a", 1 }, forward)
    assert_pairs({ 1, "a" }, reverse)
  end)

  it("has its errors arrive as the very value thrown", function()
    local thrown = {}
    local function throw() error(thrown) end
    assert.equal(thrown, select(2, pcall(otom.new, nil, nil, throw)))
    assert.equal(thrown, select(2, pcall(otom.new, nil, nil, function() return throw end)))
  end)
end)
