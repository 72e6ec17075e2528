-- The next id of a side, which `otom.intern` gives out.
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs, in_order = helpers.assert_pairs, helpers.in_order

--- Interns a value that no map has.
local function new_id(m) return otom.intern(m, {}) end

local function assert_refused(problem, m)
  local before = helpers.flatten(m)
  assert.error_matches(function() new_id(m) end, problem, 1, true)
  assert_pairs(before, m)
end

describe("otom.intern", function()
  it("does not give the id of a deleted name again", function()
    local name_of, id_of = otom.strict()
    assert.same({ 1, 2 }, { otom.intern(name_of, "sword"), otom.intern(name_of, "shield") })
    id_of.shield = nil
    assert.equal(3, otom.intern(name_of, "potion"))
    assert.equal(4, otom.intern(name_of, "shield"))
  end)

  it("goes on after the last id, wherever the ids begin", function()
    local m = otom.strict({ [101] = "a", [102] = "b" })
    assert.equal(103, otom.intern(m, "c"))
    otom.renumber(m, 256)
    assert.equal(259, otom.intern(m, "d"))
  end)

  it("refuses to add to the side of the names, but finds what is there", function()
    local _, id_of = otom.strict({ "a", "b" })
    assert_refused("no integer key", id_of)
    assert.equal("b", otom.intern(id_of, 2))
  end)
end)

helpers.in_every_setting("the next id", otom.new, function(new)
  it("begins at 1, and is not moved by a lower key", function()
    assert.equal(1, new_id(new()))
    assert.equal(1, new_id(new(0, "a", -5, "b")))
    assert.equal(10, new_id(new(9, "a", 3, "b")))
  end)

  for how, write in pairs({
    ["an assignment"] = function(m) m[7] = "x" end,
    ["an assignment to a float"] = function(m) m[7.0] = "x" end,
    ["a rename"] = function(m) m[7] = "a" end,
    ["a new pair of the inverse"] = function(_, inverse) inverse.x = 7 end,
    ["a new value in the inverse"] = function(_, inverse) inverse.a = 7.0 end,
    ["otom.set"] = function(m) otom.set(m, 7, "x") end,
    ["otom.add"] = function(m) otom.add(m, 7, "x") end,
    ["otom.update"] = function(m) otom.update(m, { [7] = "x", [3] = "y" }) end,
    ["otom.update of the inverse"] = function(_, inverse) otom.update(inverse, { x = 7 }) end,
    ["otom.insert"] = function(m) for i = 3, 7 do otom.insert(m, 1, i) end end,
    ["otom.insert into the inverse"] = function(_, inverse) otom.insert(inverse, 7) end,
    ["table.insert"] = function(m) for i = 3, 7 do table.insert(m, 1, i) end end,
  }) do
    it("passes a key that " .. how .. " writes, for good", function()
      local m, inverse = new(1, "a", 2, "b")
      write(m, inverse)
      m[7] = nil
      local id = new_id(m)
      assert.same({ 8, "integer" }, { id, math.type(id) })
    end)
  end

  it("is not moved by other keys, by values, or by a write that is refused", function()
    local m = new(1, "a", 7.5, "b", "9", "c", 2.0 ^ 63, "d", "key", 50, 60, nil)
    assert.is_false(otom.add(m, 70, "a"))
    assert.has_error(function() m[80] = 0 / 0 end)
    assert.has_error(function() otom.update(m, { [90] = "x", [91] = "a" }) end)
    otom.update(m, { [92] = "a" }, otom.FIRST)
    assert.equal(2, new_id(m))
  end)

  it("is each side's own", function()
    local m, inverse = new(3, 40)
    assert.same({ 4, 41 }, { new_id(m), new_id(inverse) })
  end)

  for how, drop in pairs({
    ["a delete"] = function(m) m[3] = nil end,
    ["a delete of every pair"] = function(m) for key in pairs(m) do m[key] = nil end end,
    ["an eviction"] = function(m) m[1] = "c" end,
    ["table.remove"] = function(m) table.remove(m) end,
    ["a delete and a sort"] = function(m) m[3] = nil otom.sort(m) end,
    ["a delete and a renumbering of the inverse"] = function(m) m[3] = nil otom.renumber(otom.inverse(m)) end,
    ["an update of the emptied map"] = function(m) m[1], m[2], m[3] = nil, nil, nil otom.update(m, { "x" }) end,
    ["growth and compaction"] = function(m) for i = 0, 200 do m[-i], m[3 - i] = i, nil end end,
  }) do
    it("is not lowered by " .. how, function()
      local m = new(1, "a", 2, "b", 3, "c")
      drop(m)
      assert.equal(4, new_id(m))
    end)
  end

  it("is 1 on both sides after otom.clear", function()
    for side = 1, 2 do
      local sides = { new(5, 9) }
      otom.clear(sides[1])
      assert.equal(1, new_id(sides[side]))
    end
  end)

  it("follows the last key of otom.renumber, even in an empty map", function()
    for _, first in ipairs({ 1, 0, -9, 256 }) do
      local m, empty = new(10, "a", 1000, "b"), new(1000, "a", 1000, nil)
      otom.renumber(m, first)
      otom.renumber(empty, first)
      assert.same({ first + 2, first, first + 1 }, { new_id(m), new_id(empty), new_id(empty) })
    end
  end)

  it("is taken back by otom.remove, so that a list stays whole", function()
    local m = new(1, "a", 2, "b", 3, "c")
    otom.remove(m)
    otom.remove(m, 1)
    assert.equal(2, otom.intern(m, "x"))
    helpers.assert_list({ "b", "x" }, m)
  end)

  it("is not taken back by otom.remove when a later id was given, or on the other side", function()
    local popped = new(1, 1, 2, 2, 3, 9, 3, nil)
    otom.remove(popped)
    assert.equal(4, new_id(popped))
    local m, inverse = new(1, 1, 2, 2)
    otom.remove(m)
    assert.equal(3, new_id(inverse))
  end)

  it("is no concern of otom.insert, which appends to a list that was popped", function()
    local m = new(1, "a", 2, "b", 3, "c")
    table.remove(m)
    otom.insert(m, "x")
    helpers.assert_list({ "a", "b", "x" }, m)
  end)

  it("is kept by a copy, on both sides, but not by a new map of the same pairs", function()
    local m = new(1, 10, 5, 50, 5, nil)
    for make, expected in pairs({ [otom.copy] = { 6, 51 }, [otom.new] = { 2, 11 }, [otom.strict] = { 2, 11 } }) do
      local made, inverse = make(m)
      assert.same(expected, { new_id(made), new_id(inverse) })
    end
  end)

  it("runs out at the largest integer", function()
    local m = new(math.maxinteger - 2, "a")
    assert.equal(math.maxinteger - 1, new_id(m))
    assert_refused("otom overflow: ", m)
    assert.equal(math.maxinteger - 2, otom.intern(m, "a"))
    assert_refused("otom overflow: ", new(math.maxinteger, "a", math.maxinteger, nil))
    m = new("x", "a")
    otom.renumber(m, math.maxinteger)
    assert_refused("otom overflow: ", m)
  end)
end)

helpers.on_both_proxies("a side that has pairs", function(new)
  it("gets no id if it has never had an integer key", function()
    assert_refused("no integer key", new("a", 1, 0.5, 2, "3", 3))
  end)

  it("gets one if it has had any", function()
    assert.equal(1, new_id(new("a", 1, -3, 2)))
    assert.equal(3, new_id(new("a", 1, 2.0, 2, 2, nil)))
  end)

  it("gets one after a renumbering, even of no pairs", function()
    local m = new()
    otom.renumber(m, 0)
    m.a = "b"
    assert.equal(0, new_id(m))
  end)

  it("gets one once it is empty", function() assert.equal(1, new_id(new("a", 1, "a", nil))) end)

  it("has a copy that remembers its integer keys, while otom.new and otom.clear forget them", function()
    local m = new(1, "gone", "a", "b", 1, nil)
    assert.equal(2, new_id((otom.copy(m))))
    assert_refused("no integer key", (otom.new(m)))
    otom.clear(m)
    m.a = "b"
    assert_refused("no integer key", m)
  end)
end)

describe("the next id after a load", function()
  it("follows the highest id, on both sides and from any source", function()
    local items = { 900, 3, 2, 70.0 }
    for _, m in ipairs({ otom.new({ [900] = 3, [2] = 70.0 }), (otom.strict(items, nil, in_order)) }) do
      assert.same({ 901, 71 }, { new_id(m), new_id(otom.inverse(m)) })
    end
    local m, inverse = otom.new({ 30, 10, 20 })
    assert.same({ 4, 31 }, { new_id(m), new_id(inverse) })
  end)

  it("follows the values of an enum, in a copy of it", function()
    for _, first in ipairs({ 10, -10 }) do
      local value_of, name_of = otom.copy((otom.enum({ "A", "B" }, { first = first })))
      assert_refused("no integer key", value_of)
      assert.equal(first + 2, otom.intern(name_of, "C"))
    end
  end)
end)
