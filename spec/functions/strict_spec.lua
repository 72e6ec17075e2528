local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")
local uninterned = require("spec.support.dialect").uninterned
local same = require("spec.support.values").same

local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order
local is_strict = helpers.is_strict

local NIL_KEY, NAN = "cannot use nil as a key", "cannot use NaN as a key or value"
local FROZEN, REPEAT = "attempt to modify a frozen otom", "source is not one-to-one: "

describe("a strict map catches", function()
  it("a seat that is given away twice", function()
    local seat_of = otom.strict({ ann = 1 })
    assert_raises("value 1 already has the key 'ann'", function() seat_of.bob = 1 end)
    assert_pairs({ "ann", 1 }, seat_of)
  end)

  it("a removal by swap with the last, which would lose two items", function()
    local list = otom.strict({ "a", "b", "c", "d" })
    assert_raises("value 'd' already has the key 4", function() list[2] = list[#list] end)
    assert_pairs({ 1, "a", 2, "b", 3, "c", 4, "d" }, list)
  end)

  it("two names for one value", function()
    local source = { ok = 200, fine = 200 }
    local message = ("value 200 has the keys '%s' and '%s'"):format(next(source), (next(source, (next(source)))))
    assert_raises(REPEAT .. message, function() otom.strict(source) end)
    assert.same({ ok = 200, fine = 200 }, source)
  end)
end)

describe("otom.strict", function()
  it("returns two proxies, which are maps like any other but for their text", function()
    local proxies = { otom.strict({ "a", "b" }) }
    assert.equal(2, #proxies)
    assert.equal(proxies[2], otom.inverse(proxies[1]))
    for _, m in ipairs(proxies) do
      assert.same({ "userdata", "otom", false }, { type(m), otom.type(m), getmetatable(m) })
      assert.matches("^strict otom %(2 pairs%): ", tostring(m))
    end
    assert.is_true(otom.equal(proxies[1], (otom.new({ "a", "b" }))))
  end)

  it("makes a strict map from every kind of source", function()
    local hidden = setmetatable({}, { __pairs = function() return next, { "a" } end })
    for _, source in ipairs({ { "a" }, otom.new({ "a" }), otom.view((otom.new({ "a" }))), hidden }) do
      for _, factory in ipairs({ false, pairs }) do
        local m = otom.strict(source, false, factory)
        assert_pairs({ 1, "a" }, m)
        assert.is_true(is_strict(m))
      end
    end
    assert.is_true(is_strict(otom.strict()) and is_strict(otom.strict(false, false, false)))
  end)

  for name, factory in pairs({ ["a plain table"] = false, ["a factory"] = ipairs }) do
    it("names a value that comes twice from " .. name .. ", unless a mode chooses", function()
      local source, message = { "a", false, "c", false }, REPEAT .. "value false has the keys 2 and 4"
      assert_raises(message, function() otom.strict(source, nil, factory) end)
      assert_raises(message, function() otom.strict(source, otom.ERR, factory) end)
      local first, last = otom.strict(source, otom.FIRST, factory), otom.strict(source, otom.LAST, factory)
      assert_pairs({ 1, "a", 2, false, 3, "c" }, first)
      assert_pairs({ 1, "a", 4, false, 3, "c" }, last)
      assert.is_true(is_strict(first) and is_strict(last))
    end)
  end

  it("names a repeat far into a long list", function()
    local source = otom.values(helpers.numbered(1000, function(i) return "name" .. i end))
    source[900] = "name300"
    assert_raises(REPEAT .. "value 'name300' has the keys 300 and 900", function() otom.strict(source) end)
  end)

  it("lets a key of the source take a new value under LAST, which frees its old one", function()
    assert_pairs({ "a", 2, "b", 1 }, otom.strict({ "a", 1, "a", 2, "b", 1 }, otom.LAST, in_order))
  end)

  it("is as strict after a factory and an iterator that yield", function()
    local function yielding() return coroutine.yield() or coroutine.yield end
    local function feed(build, second_value)
      local resume = coroutine.wrap(build)
      resume()
      resume()
      resume("a", 1)
      return resume, resume("b", second_value)
    end
    local m = feed(function() return otom.strict(nil, nil, yielding) end, 2)()
    assert_raises("value 1 already has the key 'a'", function() m.b = 1 end)
    assert_pairs({ "a", 1, "b", 2 }, m)
    for _, call in ipairs({ otom.strict, function(...) otom.update(m, ...) end }) do
      local _, ok, problem = feed(function() return pcall(call, nil, nil, yielding) end, 1)
      assert.is_false(ok)
      assert.matches(REPEAT .. "value 1 has the keys 'a' and 'b'", problem, 1, true)
    end
  end)

  it("refuses what otom.new does", function()
    local bad_mode = "bad argument #2 to 'strict' (otom.ERR, otom.FIRST or otom.LAST expected)"
    assert_raises("bad argument #1 to 'strict' (table expected, got number)", function() otom.strict(5) end)
    assert_raises(bad_mode, function() otom.strict({}, 3) end)
    assert_raises("bad argument #3 to 'strict' (function expected, got table)", function() otom.strict({}, 0, {}) end)
    assert_raises(NAN, function() otom.strict({ 0 / 0 }) end)
  end)
end)

helpers.in_every_setting("a strict map", otom.strict, function(new)
  local m, inverse
  before_each(function() m, inverse = new(1, "red", 2, "green", false, 3) end)

  describe("changes nothing", function()
    after_each(function()
      assert.same({ nil, nil, nil, 2 }, { m[3], m.new, inverse.new, #m })
      assert_pairs({ 1, "red", 2, "green", false, 3 }, m)
    end)

    it("when another key has the value, and names both", function()
      assert_raises("value 'red' already has the key 1", function() m.new = "red" end)
      assert_raises("value 'red' already has the key 1", function() m[2] = uninterned("red") end)
      assert_raises("value 3 already has the key false", function() m[1] = 3 end)
      assert_raises("value false already has the key 3", function() inverse.new = false end)
      assert_raises("value 2 already has the key 'green'", function() inverse.red = 2 end)
      assert.error_matches(function() m.new = 3.0 end, "value 3[.0]* already has the key false$")
    end)

    it("when the table library would move a value", function()
      assert.error_matches(function() table.insert(m, "red") end, "value 'red' already has the key 1$")
      assert.error_matches(function() table.insert(m, 1, "new") end, "value 'green' already has the key 2$")
      assert.error_matches(function() table.remove(m, 1) end, "value 'green' already has the key 2$")
      assert.error_matches(function() table.sort(m) end, "already has the key")
    end)

    it("for a nil key, whatever the value", function()
      for _, value in ipairs({ "red", 1, "new", false, 0 / 0 }) do
        assert_raises(NIL_KEY, function() m[nil] = value end)
        assert_raises(NIL_KEY, function() inverse[nil] = value end)
      end
      assert_raises(NIL_KEY, function() m[nil] = nil end)
    end)

    it("for NaN", function()
      assert_raises(NAN, function() m[0 / 0] = "red" end)
      assert_raises(NAN, function() m[1] = 0 / 0 end)
    end)

    it("when it is frozen, which it says first", function()
      assert.same({ "frozen otom", "frozen otom" }, { otom.type(otom.freeze(m)), otom.type(inverse) })
      assert_raises(FROZEN, function() m.new = "red" end)
      assert_raises(FROZEN, function() m[nil] = "red" end)
    end)

    it("when the source of an update has a value twice", function()
      local message, source = REPEAT .. "value 'new' has the keys 3 and 'new'", { 1, "x", 3, "new", "new", "new" }
      assert_raises(message, function() otom.update(m, source, nil, in_order) end)
      assert_raises(REPEAT .. "value 7 has the keys 1 and 2", function() otom.update(inverse, { 7, 7 }) end)
    end)

    it("when an update would take a value from a key that it gives no other", function()
      local message = "update is not one-to-one: value 'red' already has the key 1"
      assert_raises(message, function() otom.update(m, { 3, "new", 2, "red" }, nil, in_order) end)
      message = "update is not one-to-one: value 1 already has the key 'red'"
      assert_raises(message, function() otom.update(inverse, { new = 1 }, otom.ERR) end)
    end)

    it("for a read of an absent key, a delete of one, or a pair that is there", function()
      assert.same({}, { m.absent, m[nil], m[0 / 0], inverse[9] })
      m.absent, m[1], inverse[3] = nil, "red", false
      assert.same({ false, "value exists" }, { otom.add(m, 3, "red") })
      assert.same({ true, 2 }, { otom.add(m, 1, "red"), otom.intern(m, "green") })
    end)
  end)

  it("takes a free value for a new key or an old one, and a delete", function()
    m[3], m[1] = "blue", "pink"
    inverse.green = nil
    m[4] = "red"
    inverse.blue = 2
    assert_pairs({ 1, "pink", false, 3, 2, "blue", 4, "red" }, m)
  end)

  it("takes another spelling of a pair that is there", function()
    m[false], m[1.0] = 3.0, "red"
    assert.is_true(same(3.0, m[false]) and same(1.0, inverse.red))
  end)

  it("evicts when otom.set asks it to", function()
    assert.same({ "red", 2 }, { otom.set(m, 1, "green") })
    assert.same({ nil, false }, { otom.set(m, nil, 3) })
    assert_pairs({ 1, "green" }, m)
  end)

  it("exchanges values in an update, and evicts or skips under a mode", function()
    otom.update(m, { "green", "red" })
    assert.same({ "green", "red", [false] = 3 }, otom.totable(m))
    otom.update(m, { "x", "red", "y", 4, "z", 4 }, otom.FIRST, in_order)
    otom.update(m, { "v", 3, "w", 3 }, otom.LAST, in_order)
    assert.same({ "green", "red", w = 3, y = 4 }, otom.totable(m))
    assert.is_true(is_strict(m))
  end)

  it("leaves open loops alone when it refuses", function()
    local finish = loops.pause_both(m, inverse)
    assert_raises("value 'green' already has the key 2", function() m[false] = "green" end)
    assert.has_no.errors(finish)
  end)

  it("has a strict copy, even when frozen, but otom.new of it is ordinary", function()
    assert.is_true(is_strict(otom.copy(m)) and is_strict(otom.copy(otom.freeze(inverse))))
    assert.is_false(is_strict(otom.new(m)))
  end)
end)

describe("strictness", function()
  for how, change in pairs({
    ["a clear"] = otom.clear,
    ["a sort"] = otom.sort,
    ["growth and compaction"] = function(m)
      for i = 3, 500 do m[i], m[i // 2] = -i, nil end
    end,
    ["an update of the emptied map"] = function(m)
      otom.clear(m)
      otom.update(m, (helpers.numbered(100)))
    end,
  }) do
    it("outlasts " .. how, function()
      local m = otom.strict({ "a", "b" })
      change(m)
      assert.is_true(is_strict(m))
    end)
  end

  it("does not pass from a source, or from an earlier update, to an ordinary map", function()
    local m = otom.new()
    otom.update(m, (otom.strict({ "a" })))
    assert.is_false(is_strict(m))
    for _, earlier in ipairs({ { 7 }, { 7, 7 } }) do
      pcall(otom.update, otom.strict(), earlier)
      assert_raises("Initial table is not one-to-one.", function() otom.update(m, { 7, 7 }) end)
    end
  end)
end)

helpers.under_both_collectors("a strict map", function(mode)
  -- A capacity: the next new pair makes the map grow.
  local FULL = 128

  helpers.in_every_cache_state("when a finalizer writes in mid-call", function(drive)
    --- Interrupts `call` at each of its cycles in turn, and gives `check` the map and the outcome.
    local function interrupt_everywhere(action, call, check)
      for nth = 1, math.huge do
        local m = otom.strict()
        for i = 1, FULL do m[i] = -i end
        local finish_loops = loops.pause_both(drive(m))
        local was_interrupted, ok, problem = collector.interrupt(mode, nth, action, call, m)
        if not was_interrupted then return assert.is_true(nth > 1) end
        finish_loops()
        helpers.assert_in_step(m)
        check(m, ok, problem)
      end
    end

    for name, call in pairs({
      ["a write that grows the map"] = function(m) m.new = "prize" end,
      ["a write to the inverse"] = function(m) otom.inverse(m).prize = "new" end,
      ["a write to a view"] = function(m) otom.view(m).new = "prize" end,
      ["an edit that stores a first object"] = function(m) m[1] = "prize" end,
      ["an update"] = function(m) otom.update(m, { new = "prize" }) end,
    }) do
      local function take(m)
        if name:find("inverse") then m.new = "rival" else m.rival = "prize" end
      end

      it("refuses " .. name .. ", if the finalizer took the value", function()
        interrupt_everywhere(take, call, function(m, ok, problem)
          assert.is_false(ok)
          assert.matches("already has the key 'rival'$", problem)
          assert.same({ FULL + 1, -1 }, { otom.size(m), m[1] })
        end)
      end)
    end

    it("names the pair that was in the way, though the finalizer cleared the map", function()
      interrupt_everywhere(otom.clear, function(m) m.new = -7 end, function(m, ok, problem)
        assert.is_true(ok or problem:find("value %-7 already has the key 7$") ~= nil, problem)
        assert_pairs(ok and { "new", -7 } or {}, m)
      end)
    end)
  end)
end)
