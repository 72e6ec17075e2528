local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")
local uninterned = require("spec.support.dialect").uninterned

local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises
local assert_list, numbered_pairs = helpers.assert_list, helpers.numbered_pairs

local LONG = ("x"):rep(100)
local FROZEN = "attempt to modify a frozen otom"
local OUT_OF_BOUNDS = "position out of bounds"
local MAKERS = { ["an ordinary map"] = otom.new, ["a strict map"] = otom.strict }

local function bad_argument(number, problem) return ("bad argument #%d to 'move' (%s)"):format(number, problem) end

--- Makes the same move in the map and in a plain list of its items.
local function move_both(m, items, from, to)
  otom.move(m, from, to)
  table.insert(items, to, table.remove(items, from))
end

helpers.in_every_setting("otom.move", otom.new, function(new)
  local m, inverse
  local function list(...) return new(table.unpack(numbered_pairs({ ... }))) end
  before_each(function() m, inverse = list("a", "b", "c", "d") end)

  it("moves an item up, and returns nothing", function()
    assert.equal(0, select("#", otom.move(m, 1, 3)))
    assert_list({ "b", "c", "a", "d" }, m)
  end)

  it("moves an item down", function()
    otom.move(m, 4, 1)
    assert_list({ "d", "a", "b", "c" }, m)
    assert_pairs({ "d", 1, "a", 2, "b", 3, "c", 4 }, inverse)
  end)

  it("does between any two indexes what a remove and an insert do to a table", function()
    local items = { "a", "b", "c", "d" }
    for from = 1, 4 do
      for to = 1, 4 do
        move_both(m, items, from, to)
        assert_list(items, m)
      end
    end
  end)

  it("takes floats that are whole, and leaves the keys integers", function()
    otom.move(m, 3.0, 2.0)
    assert_list({ "a", "c", "b", "d" }, m)
    assert.same({ "integer", "integer" }, { math.type(inverse.b), math.type(inverse.c) })
  end)

  it("leaves each key in its place when the keys are out of order", function()
    m = new(3, "c", 1, "a", 4, "d", 2, "b")
    otom.move(m, 1, 3)
    assert_pairs({ 3, "a", 1, "b", 4, "d", 2, "c" }, m)
    otom.move(m, 4, 2)
    assert_pairs({ 3, "c", 1, "b", 4, "a", 2, "d" }, m)
  end)

  it("leaves other keys alone", function()
    m = new(0, "zero", 1, "a", 1.5, "half", 2, "b", "x", "y", 3, "c", 9, "nine")
    otom.move(m, 1, 3)
    assert_pairs({ 0, "zero", 1, "b", 1.5, "half", 2, "c", "x", "y", 3, "a", 9, "nine" }, m)
  end)

  it("passes over the places of deleted pairs", function()
    m = new("x", "X", 1, "a", "y", "Y", 2, "b", 3, "c", "z", "Z", 4, "d")
    m.x, m.y, m.z = nil, nil, nil
    otom.move(m, 1, 4)
    assert_list({ "b", "c", "d", "a" }, m)
    otom.move(m, 3, 1)
    assert_list({ "d", "b", "c", "a" }, m)
  end)

  it("minds no gap on either side of the two indexes", function()
    m = list("a", "b", "c", "d", "e", "f")
    m[2], m[5] = nil, nil
    otom.move(m, 3, 4)
    assert_pairs({ 1, "a", 3, "d", 4, "c", 6, "f" }, m)
    assert.equal(6, #m)
  end)

  it("names the lowest absent key from one index to the other", function()
    m = list("a", "b", "c", "d", "e", "f")
    m[3], m[5] = nil, nil
    for _, case in ipairs({ { 1, 6, 3 }, { 2, 4, 3 }, { 1, 3, 3 }, { 3, 5, 3 }, { 4, 6, 5 }, { 5, 5, 5 } }) do
      local low, high, absent = table.unpack(case)
      local message = ("key %d is not in the map"):format(absent)
      assert_raises(message, function() otom.move(m, low, high) end)
      assert_raises(message, function() otom.move(m, high, low) end)
    end
    assert_pairs({ 1, "a", 2, "b", 4, "d", 6, "f" }, m)
  end)

  it("moves items of any type, and the spelling of a number", function()
    local items = { false, 1.0, print, -0.0, 2, {}, 0.5, true }
    m = list(table.unpack(items))
    for _, indexes in ipairs({ { 1, 8 }, { 7, 1 }, { 3, 6 }, { 5, 2 } }) do
      move_both(m, items, table.unpack(indexes))
      assert_list(items, m)
    end
  end)

  it("leaves the length of the inverse alone when the items are integers", function()
    m, inverse = list(1, 2, 3, 4)
    otom.move(m, 1, 4)
    assert_list({ 2, 3, 4, 1 }, m)
    assert.equal(4, #inverse)
  end)

  it("finds long and uninterned strings where it moved them", function()
    m, inverse = list(LONG .. 1, uninterned("s" .. 1), 5, LONG .. 2)
    otom.move(m, 1, 4)
    helpers.heap()
    assert.same({ 1, 2, 3, 4 }, { inverse["s" .. 1], inverse[5], inverse[LONG .. 2], inverse[LONG .. 1] })
  end)

  describe("changes nothing", function()
    after_each(function() assert_list({ "a", "b", "c", "d" }, m) end)

    it("for an index out of bounds", function()
      for _, index in ipairs({ 0, -1, 5, 1 << 32 | 1, math.maxinteger, math.mininteger }) do
        assert_raises(bad_argument(2, OUT_OF_BOUNDS), function() otom.move(m, index, 1) end)
        assert_raises(bad_argument(3, OUT_OF_BOUNDS), function() otom.move(m, 1, index) end)
        assert_raises(bad_argument(2, OUT_OF_BOUNDS), function() otom.move(m, index, index) end)
      end
    end)

    it("for the side that is no list", function()
      assert_raises(bad_argument(2, OUT_OF_BOUNDS), function() otom.move(inverse, 1, 1) end)
    end)

    it("for an index that is no integer", function()
      for _, case in ipairs({
        { 1.5, "number has no integer representation" },
        { 0 / 0, "number has no integer representation" },
        { math.huge, "number has no integer representation" },
        { "1", "number expected, got string" },
        { false, "number expected, got boolean" },
        { nil, "number expected, got nil" },
      }) do
        assert_raises(bad_argument(2, case[2]), function() otom.move(m, case[1], 2) end)
        assert_raises(bad_argument(3, case[2]), function() otom.move(m, 2, case[1]) end)
      end
    end)

    it("for too few arguments", function()
      assert_raises(bad_argument(2, "number expected, got no value"), function() otom.move(m) end)
      assert_raises(bad_argument(3, "number expected, got no value"), function() otom.move(m, 1) end)
    end)

    it("for a call in the style of table.move", function()
      local message = "wrong number of arguments to 'move'"
      assert_raises(message, function() otom.move(m, 1, 2, 3) end)
      assert_raises(message, function() otom.move(m, 1, 2, nil) end)
      assert_raises(message, function() otom.move(m, 1, 2, 3, m) end)
    end)

    it("when it is frozen, though the call would change nothing", function()
      otom.freeze(m)
      assert_raises(FROZEN, function() otom.move(m, 1, 3) end)
      assert_raises(FROZEN, function() otom.move(m, 2, 2) end)
    end)

    it("when it is frozen, which it says after a wrong type and before the bounds", function()
      otom.freeze(m)
      assert_raises(bad_argument(2, "number expected, got nil"), function() otom.move(m, nil, 1) end)
      assert_raises(bad_argument(3, "number expected, got nil"), function() otom.move(m, 9, nil) end)
      assert_raises(FROZEN, function() otom.move(m, 9, 1) end)
      assert_raises(FROZEN, function() otom.move(m, 1, 9) end)
    end)
  end)
end)

describe("otom.move", function()
  it("refuses what is no map", function()
    assert_raises(bad_argument(1, "otom expected, got table"), function() otom.move({ "a", "b" }, 1, 2) end)
  end)

  it("has no index in an empty map, and one in a list of one", function()
    local m = otom.new()
    assert_raises(bad_argument(2, OUT_OF_BOUNDS), function() otom.move(m, 1, 1) end)
    m[1] = "a"
    otom.move(m, 1, 1)
    assert_list({ "a" }, m)
  end)

  it("does not reach a key beyond the length", function()
    local m = otom.new({ "a", "b" })
    m[9], m[10] = "i", "j"
    assert_raises(bad_argument(2, OUT_OF_BOUNDS), function() otom.move(m, 9, 10) end)
  end)

  it("refuses the names of an enum", function()
    local _, name_of = otom.enum({ "A", "B" })
    assert_raises(FROZEN, function() otom.move(name_of, 1, 2) end)
  end)

  it("works up to the largest integer", function()
    local m = otom.new()
    m[math.maxinteger] = "last"
    for power = 0, 62 do m[1 << power] = power end
    m[math.maxinteger - 1] = "last but one"
    otom.move(m, math.maxinteger, math.maxinteger - 1)
    assert.same({ "last", "last but one" }, { m[math.maxinteger - 1], m[math.maxinteger] })
    assert_raises("key 3 is not in the map", function() otom.move(m, math.maxinteger, 1) end)
  end)

  it("is a write to a sort that is under way", function()
    local m = otom.new({ "a", "b", "c" })
    local function less(a, b)
      if m[1] == "a" then otom.move(m, 1, 3) end
      return a > b
    end
    assert_raises("attempt to modify an otom while sorting it", function() otom.sort(m, less) end)
    assert_list({ "b", "c", "a" }, m)
  end)

  for name, make in pairs(MAKERS) do
    for order, less in pairs({
      ["in order"] = function(a, b) return a < b end,
      ["in reverse"] = function(a, b) return a > b end,
      ["shuffled"] = function(a, b) return a * 37 % 211 < b * 37 % 211 end,
    }) do
      it(("follows a table through short and long moves, in %s whose keys are %s"):format(name, order), function()
        math.randomseed(1)
        local items = {}
        for i = 1, 200 do items[i] = i % 3 == 0 and -i or "item" .. i end
        local m, inverse = make(items)
        otom.sort(m, less)
        local keys = otom.keys(m)
        for _ = 1, 400 do
          local from = math.random(#items)
          local reach = 1 << math.random(0, 8)
          local to = math.random(math.max(1, from - reach), math.min(#items, from + reach))
          move_both(m, items, from, to)
          assert.equal(to, inverse[items[to]])
        end
        assert.same(items, otom.totable(m))
        assert.same(keys, otom.keys(m))
        helpers.assert_in_step(m)
        assert.equal(make == otom.strict, helpers.is_strict(m))
      end)
    end
  end

  it("keeps a list served from its anchors, with loops open too", function()
    local items = { "a", "b", "c", "d", "e", "f", "g" }
    local m, inverse = caches.drive(otom.new(items), caches.LIST)
    local function move_often()
      for i = 1, 1000 do
        move_both(m, items, i % 7 + 1, i * i % 7 + 1)
        -- Nothing reads between the moves, so the list cannot earn its state again.
        if not caches.is_list(m) then error("the list is no longer served") end
      end
    end
    move_often()
    local finish = loops.pause_both(m, inverse)
    move_often()
    assert.same(items, { table.unpack(m) })
    assert.has_no.errors(finish)
  end)
end)

helpers.in_every_cache_state("a loop over a list", function(drive)
  --- The pairs that a loop gives, joined, when its first step moves an item of `m`.
  local function visits(side, m, from, to)
    local seen = {}
    for key, value in pairs(side) do
      seen[#seen + 1] = key .. value
      if #seen == 1 then otom.move(m, from, to) end
    end
    return table.concat(seen, " ")
  end

  for _, case in ipairs({
    { from = 1, to = 3, keys = "1a 2c 3a 4d", items = "a1 b1 c2 d4" },
    { from = 4, to = 1, keys = "1a 2a 3b 4c", items = "a1 b3 c4 d1" },
    { from = 2, to = 4, keys = "1a 2c 3d 4b", items = "a1 b4 c2 d3" },
    { from = 2, to = 2, keys = "1a 2b 3c 4d", items = "a1 b2 c3 d4" },
  }) do
    it(("keeps to its keys after a move from %d to %d"):format(case.from, case.to), function()
      local m = drive(otom.new({ "a", "b", "c", "d" }))
      assert.equal(case.keys, visits(m, m, case.from, case.to))
    end)

    it(("keeps to its items after a move from %d to %d"):format(case.from, case.to), function()
      local m, inverse = drive(otom.new({ "a", "b", "c", "d" }))
      assert.equal(case.items, visits(inverse, m, case.from, case.to))
    end)
  end

  it("can move each item to the front as it meets it, through the inverse", function()
    local m, inverse = drive(otom.new({ "a", "b", "c", "d" }))
    for _, index in pairs(inverse) do otom.move(m, index, 1) end
    assert_list({ "d", "c", "b", "a" }, m)
  end)

  it("keeps its rule on both sides, however many moves it meets", function()
    local m, inverse = drive(helpers.numbered(30, function(i) return i % 2 == 0 and -i or "name" .. i end))
    local finishes = {}
    for i = 1, 25 do
      finishes[i] = loops.pause_both(m, inverse)
      otom.move(m, i, i * 7 % 30 + 1)
    end
    for _, finish in ipairs(finishes) do assert.has_no.errors(finish) end
  end)
end)
