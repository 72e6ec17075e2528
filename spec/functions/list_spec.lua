local otom = require("otom")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")
local uninterned = require("spec.support.dialect").uninterned
local values = require("spec.support.values")

local assert_pairs, assert_raises, same = helpers.assert_pairs, helpers.assert_raises, values.same
local assert_list, numbered_pairs = helpers.assert_list, helpers.numbered_pairs

local LONG = ("x"):rep(100)
local OVERFLOW = "otom overflow: no integer follows the last index"

local function bad_position(name, problem) return ("bad argument #2 to '%s' (%s)"):format(name, problem) end

helpers.in_every_setting("a list", otom.new, function(new)
  local m, inverse
  local function list(...) return new(table.unpack(numbered_pairs({ ... }))) end
  before_each(function() m, inverse = list("a", "b", "c", "d") end)

  describe("under otom.swap", function()
    it("exchanges two values, and keeps its keys in order", function()
      assert.equal(0, select("#", otom.swap(m, 4, 2.0)))
      assert_list({ "a", "d", "c", "b" }, m)
      otom.swap(m, 1, 1)
      assert_list({ "a", "d", "c", "b" }, m)
    end)

    it("keeps the order of the inverse's keys, when it is given the inverse", function()
      otom.swap(inverse, "a", uninterned("c"))
      assert_pairs({ "a", 3, "b", 2, "c", 1, "d", 4 }, inverse)
      assert.equal(4, #m)
    end)

    it("takes keys and values of any type", function()
      m = new(false, 1, LONG, print, 0.5, false, print, LONG)
      otom.swap(m, false, ("x"):rep(100))
      otom.swap(m, print, 0.5)
      assert_pairs({ false, print, LONG, 1, 0.5, LONG, print, false }, m)
    end)
  end)

  describe("under otom.insert and otom.remove", function()
    it("does at each position what the table library does", function()
      for position = 1, 5 do
        local items = { "a", "b", "c", "d" }
        assert.equal(0, select("#", otom.insert(m, position, false)))
        table.insert(items, position, false)
        assert_list(items, m)
        assert.same({ false, n = 1 }, table.pack(otom.remove(m, position + 0.0)))
        assert_list({ "a", "b", "c", "d" }, m)
      end
    end)

    it("works at the end without a position, down to nothing and up again", function()
      for _, item in ipairs({ "d", "c", "b", "a" }) do assert.equal(item, otom.remove(m)) end
      assert.is_nil(otom.remove(m))
      assert_list({}, m)
      otom.insert(m, 1.0, "y")
      otom.insert(m, 1)
      assert_list({ "y", 1 }, m)
      assert.is_true(same(1, inverse.y) and inverse.a == nil)
    end)

    it("leaves other keys alone, each in its place, and puts a new key last", function()
      m = new(2, "b", 0, "zero", "x", "y", 1, "a", 1.5, "half", 9, "nine", -1, "minus")
      otom.insert(m, 1, "z")
      assert_pairs({ 2, "a", 0, "zero", "x", "y", 1, "z", 1.5, "half", 9, "nine", -1, "minus", 3, "b" }, m)
      assert.same({ "z", "a" }, { otom.remove(m, 1), otom.remove(m, 1) })
      assert_pairs({ 0, "zero", "x", "y", 1, "b", 1.5, "half", 9, "nine", -1, "minus" }, m)
      assert.same({ "b" }, { otom.remove(m), (otom.remove(m)) })
      assert.same({ "zero", 5 }, { m[0], otom.size(m) })
    end)

    it("joins the items beyond a gap that it fills", function()
      m = new(1, "a", 3, "c")
      otom.insert(m, 1, "z")
      assert_pairs({ 1, "z", 3, "c", 2, "a" }, m)
      assert.equal(3, #m)
    end)

    it("names the lowest gap from the position on, and minds none before it", function()
      m = list("a", "b", "c", "d", "e")
      m[2], m[3] = nil, nil
      for position, gap in ipairs({ 2, 2, 3 }) do
        local message = ("key %d is not in the map"):format(gap)
        assert_raises(message, function() otom.insert(m, position, "z") end)
        assert_raises(message, function() otom.remove(m, position) end)
      end
      assert_pairs({ 1, "a", 4, "d", 5, "e" }, m)
      otom.insert(m, 4, "z")
      assert.equal("d", otom.remove(m, 5))
      assert_pairs({ 1, "a", 4, "z", 5, "e" }, m)
    end)
  end)

  describe("under otom.renumber", function()
    it("closes its gaps", function()
      m[1], m[3] = nil, nil
      assert.equal(0, select("#", otom.renumber(m)))
      assert_list({ "b", "d" }, m)
      assert.same({}, { m[3], m[4] })
    end)

    it("counts from first, and has the length that a load gives", function()
      for _, case in ipairs({ { 0, 3 }, { 2, 5 }, { -9, 0 }, { 3.0, 6 }, { 1000, 0 }, { nil, 4 } }) do
        otom.renumber(m, case[1])
        assert_pairs(numbered_pairs({ "a", "b", "c", "d" }, case[1]), m)
        assert.same({ case[2], "integer" }, { #m, math.type(inverse.a) })
      end
    end)

    it("reaches both ends of the integers", function()
      for _, first in ipairs({ math.maxinteger - 3, math.mininteger }) do
        otom.renumber(m, first)
        assert_pairs(numbered_pairs({ "a", "b", "c", "d" }, first), m)
      end
    end)

    it("replaces keys of any type, which it can have again", function()
      m, inverse = new(LONG, "a", 1.0, "b", false, "c", 3, "d", print, "e")
      otom.renumber(m)
      assert_list({ "a", "b", "c", "d", "e" }, m)
      assert.same({}, { m[LONG], m[false], m[print] })
      inverse.c = LONG
      assert_pairs({ 1, "a", 2, "b", LONG, "c", 4, "d", 5, "e" }, m)
    end)

    it("has a length, though it never had an integer key", function()
      m = new("x", "a", "y", "b")
      otom.renumber(m)
      assert_list({ "a", "b" }, m)
    end)

    it("is sorted by its items, after a sort of the inverse", function()
      otom.sort(inverse, function(a, b) return a > b end)
      otom.renumber(m)
      assert_list({ "d", "c", "b", "a" }, m)
    end)

    it("leaves the length of the inverse alone", function()
      for _, other in ipairs({ new("a", 1, "b", 3, "c", 4), (new("a", 1, "b", 2, "c", 3, "d", 4, "b", nil)) }) do
        local length = #otom.inverse(other)
        otom.renumber(other)
        assert.equal(length, #otom.inverse(other))
      end
    end)

    it("may be empty", function()
      m = new("a", 1, "a", nil)
      otom.renumber(m, math.maxinteger)
      assert_list({}, m)
    end)
  end)

  it("moves the spelling of a number with it", function()
    m, inverse = list(1.0, -0.0, 2)
    otom.swap(m, 1, 3)
    assert_list({ 2, -0.0, 1.0 }, m)
    otom.insert(m, 1, 3.0)
    assert_list({ 3.0, 2, -0.0, 1.0 }, m)
    assert.is_true(same(3.0, otom.remove(m, 1)))
    otom.renumber(m, 0)
    assert.is_true(same(2, m[0]) and same(-0.0, m[1]) and same(1.0, m[2]) and same(1, inverse[0]))
  end)

  it("finds long and uninterned strings where it moved them", function()
    m, inverse = list(LONG, uninterned("s" .. 1), 5)
    otom.insert(m, 1, uninterned("s" .. 2))
    otom.insert(m, 2, LONG .. 2)
    otom.swap(m, 3, 5)
    helpers.heap()
    assert.same({ 1, 2, 4, 5 }, { inverse["s" .. 2], inverse[LONG .. 2], inverse["s" .. 1], inverse[("x"):rep(100)] })
    assert.equal(LONG .. 2, otom.remove(m, 2))
    assert_list({ "s" .. 2, 5, "s" .. 1, LONG }, m)
  end)

  describe("changes nothing", function()
    after_each(function() assert_list({ "a", "b", "c", "d" }, m) end)

    it("for a swap with an absent key, which it names", function()
      assert_raises("key 'x' is not in the map", function() otom.swap(m, "x", 1) end)
      assert_raises("key 'x' is not in the map", function() otom.swap(m, "x", "x") end)
      assert_raises("key 5 is not in the map", function() otom.swap(m, 1, 5) end)
      assert_raises("key 1 is not in the map", function() otom.swap(inverse, "a", 1) end)
      assert_raises("key nil is not in the map", function() otom.swap(m, 1, inverse.missing) end)
      assert.has_error(function() otom.swap(m, 1) end)
      assert.has_error(function() otom.swap(m, 1, 0 / 0) end)
    end)

    it("for an insert of a value that it has", function()
      assert_raises("value 'b' already has the key 2", function() otom.insert(m, "b") end)
      for position = 1, 5 do
        assert_raises("value 'b' already has the key 2", function() otom.insert(m, position, uninterned("b")) end)
      end
      assert_raises("value 3 already has the key 'c'", function() otom.insert(inverse, 3) end)
    end)

    it("for an insert of nil or NaN, or of too much", function()
      assert_raises("bad argument #2 to 'insert' (value expected)", function() otom.insert(m) end)
      assert_raises("bad argument #2 to 'insert' (value expected)", function() otom.insert(m, nil) end)
      assert_raises("bad argument #3 to 'insert' (value expected)", function() otom.insert(m, 1, nil) end)
      assert_raises("cannot use NaN as a key or value", function() otom.insert(m, 0 / 0) end)
      assert_raises("cannot use NaN as a key or value", function() otom.insert(m, 1, 0 / 0) end)
      assert_raises("wrong number of arguments to 'insert'", function() otom.insert(m, 1, "z", nil) end)
    end)

    it("for a position out of bounds", function()
      local problem = "position out of bounds"
      for _, position in ipairs({ 0, -1, 6, 1 << 32 | 1, math.maxinteger, math.mininteger }) do
        assert_raises(bad_position("insert", problem), function() otom.insert(m, position, "z") end)
        assert_raises(bad_position("remove", problem), function() otom.remove(m, position) end)
      end
      assert_raises(bad_position("remove", problem), function() otom.remove(m, 5) end)
      for position = 0, 1 do
        assert_raises(bad_position("remove", problem), function() otom.remove(inverse, position) end)
      end
    end)

    it("for a position or a first that is no integer", function()
      for position, problem in pairs({
        [1.5] = "number has no integer representation",
        ["1"] = "number expected, got string",
        [false] = "number expected, got boolean",
      }) do
        assert_raises(bad_position("insert", problem), function() otom.insert(m, position, "z") end)
        assert_raises(bad_position("remove", problem), function() otom.remove(m, position) end)
        assert_raises(bad_position("renumber", problem), function() otom.renumber(m, position) end)
      end
    end)

    it("for the position of an item that it lacks", function()
      local problem = "number expected, got nil"
      assert_raises(bad_position("remove", problem), function() otom.remove(m, inverse.missing) end)
      assert_raises(bad_position("insert", problem), function() otom.insert(m, inverse.missing, "z") end)
    end)

    it("for numbers that would pass the largest integer", function()
      assert_raises(OVERFLOW, function() otom.renumber(m, math.maxinteger - 2) end)
    end)

    it("when it is frozen, though the call would change nothing", function()
      local message = "attempt to modify a frozen otom"
      otom.freeze(m)
      assert_raises(message, function() otom.swap(m, 1, 1) end)
      assert_raises(message, function() otom.insert(m, "z") end)
      assert_raises(message, function() otom.remove(m, 1) end)
      assert_raises(message, function() otom.remove(inverse) end)
      assert_raises(message, function() otom.renumber(m) end)
    end)
  end)
end)

describe("a list", function()
  it("has no place after the largest integer", function()
    local m = otom.new()
    m[math.maxinteger] = "last"
    for power = 0, 62 do m[1 << power] = power end
    assert_raises(OVERFLOW, function() otom.insert(m, "x") end)
    assert_raises(OVERFLOW, function() otom.insert(m, math.maxinteger, "x") end)
    assert_raises("key 3 is not in the map", function() otom.remove(m, 1) end)
    assert.same({ "last", 63 }, { otom.remove(m), otom.size(m) })
  end)

  for name, make in pairs({ ["an ordinary map"] = otom.new, ["a strict map"] = otom.strict }) do
    it("follows a table as it grows and shrinks, in " .. name, function()
      math.randomseed(1)
      local m, items = make(), {}
      for step = 1, 3000 do
        local a, b = math.random(#items + 1), math.random(#items + 1)
        if a > #items or math.random(3000) > step then
          local item = step % 3 == 0 and step or "item" .. step
          otom.insert(m, a, item)
          table.insert(items, a, item)
        elseif b > #items or step % 4 > 0 then
          assert.equal(table.remove(items, a), otom.remove(m, a))
        else
          otom.swap(m, a, b)
          items[a], items[b] = items[b], items[a]
        end
        if step % 500 == 0 then assert_list(items, m) end
      end
      otom.renumber(m)
      assert_list(items, m)
      assert.equal(make == otom.strict, helpers.is_strict(m))
    end)
  end

  it("loses an item by swap with the last, and no other", function()
    local m, index_of = otom.strict({ "a", "b", "c", "d" })
    otom.swap(m, index_of.b, #m)
    assert.equal("b", otom.remove(m))
    assert_list({ "a", "d", "c" }, m)
  end)
end)

local CHANGES = {
  ["a swap"] = function(m) otom.swap(m, 1, #m) end,
  ["a swap through the inverse"] = function(m) otom.swap(otom.inverse(m), m[2], m[#m]) end,
  ["an insert"] = function(m) otom.insert(m, 2, {}) end,
  ["a remove"] = function(m) otom.remove(m, 1) end,
  ["a renumbering"] = function(m) otom.renumber(m, 2) end,
}

describe("a sort", function()
  for name, change in pairs(CHANGES) do
    it("raises if its comparison makes " .. name, function()
      local m, pending = otom.new({ "a", "b", "c" }), change
      local function less(a, b)
        if pending then pending(m) end
        pending = nil
        return a > b
      end
      assert_raises("attempt to modify an otom while sorting it", function() otom.sort(m, less) end)
      helpers.assert_in_step(m)
    end)
  end
end)

helpers.in_every_cache_state("a loop over a list", function(drive)
  local m, inverse
  before_each(function() m, inverse = drive(otom.new({ "a", "b", "c", "d" })) end)

  --- The pairs that a loop gives, joined, when its first step runs `write`.
  local function visits(side, write)
    local seen = {}
    for key, value in pairs(side) do
      seen[#seen + 1] = key .. value
      if #seen == 1 then write() end
    end
    return table.concat(seen, " ")
  end

  for name, case in pairs({
    ["a swap"] = { function() otom.swap(m, 1, 3) end, "1a 2b 3a 4d", "a1 b2 c1 d4" },
    ["an insert"] = { function() otom.insert(m, 1, "z") end, "1a 2a 3b 4c", "a1 b3 c4 d5" },
    ["a remove"] = { function() otom.remove(m, 2) end, "1a 2c 3d", "a1 c2 d3" },
    ["a renumbering from 0"] = { function() otom.renumber(m, 0) end, "1a 2c 3d", "a1 b1 c2 d3" },
    ["a renumbering from 3"] = { function() otom.renumber(m, 3) end, "1a 3a 4b", "a1 b4 c5 d6" },
    ["a renumbering of the inverse"] = { function() otom.renumber(inverse, 5) end, "1a 26 37 48", "a1" },
    ["a renumbering there and back"] = {
      function() for _, first in ipairs({ 100, 1 }) do otom.renumber(m, first) end end, "1a 2b 3c 4d", "a1 b2 c3 d4",
    },
  }) do
    it("keeps to its keys after " .. name, function() assert.equal(case[2], visits(m, case[1])) end)
    it("keeps to its items after " .. name, function() assert.equal(case[3], visits(inverse, case[1])) end)
  end

  it("can remove items as it meets them, through the inverse", function()
    local seen = ""
    for item, index in pairs(inverse) do
      seen = seen .. item
      if item ~= "c" then assert.equal(item, otom.remove(m, index)) end
    end
    assert.equal("abcd", seen)
    assert_list({ "c" }, m)
  end)

  for name, change in pairs(CHANGES) do
    it("keeps its rule on both sides, however often it meets " .. name, function()
      local finishes = {}
      m, inverse = drive(helpers.numbered(30, function(i) return i % 2 == 0 and -i or "name" .. i end))
      for i = 1, 25 do
        finishes[i] = loops.pause_both(m, inverse)
        change(m)
      end
      for _, finish in ipairs(finishes) do assert.has_no.errors(finish) end
    end)
  end
end)
