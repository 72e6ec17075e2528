-- The place in the order that is kept for an integer key when an assignment evicts it.
local otom = require("otom")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local assert_pairs, in_order = helpers.assert_pairs, helpers.in_order

local function assert_keys(expected, m)
  assert.same(expected, otom.keys(m))
  helpers.assert_in_step(m)
end

helpers.in_every_setting("an evicted key", otom.new, function(new)
  local m, inverse
  before_each(function()
    m, inverse = new(1, "a", 2, "b", 3, "c", 4, "d", 5, "e")
    m[4] = "b"
  end)

  it("is absent until it comes back", function()
    assert_pairs({ 1, "a", 3, "c", 4, "b", 5, "e" }, m)
    assert.same({ 3, 2 }, { otom.at(m, 2), otom.position(m, 3), otom.position(m, 2) })
  end)

  for how, write in pairs({
    ["an assignment"] = function() m[2] = "x" end,
    ["an assignment to a float"] = function() m[2.0] = "x" end,
    ["otom.set"] = function() otom.set(m, 2, "x") end,
    ["otom.add"] = function() otom.add(m, 2, "x") end,
  }) do
    it("gets its place back by " .. how, function()
      write()
      assert_pairs({ 1, "a", 2, "x", 3, "c", 4, "b", 5, "e" }, m)
    end)
  end

  it("gets its place back by otom.insert", function()
    m = new(1, "a", 2, "b", "last", "z")
    m[1] = "b"
    otom.insert(m, 1, "x")
    assert_pairs({ 1, "x", 2, "b", "last", "z" }, m)
  end)

  it("gets its place back with the value of another key, whose place is kept in turn", function()
    assert.same({ nil, 5 }, { otom.set(m, 2, "e") })
    m[1] = "c"
    m[5], m[3] = "y", "x"
    assert_pairs({ 1, "c", 2, "e", 3, "x", 4, "b", 5, "y" }, m)
  end)

  for what, write in pairs({
    ["a nil for that key"] = function() m[2] = nil end,
    ["a new value for another key"] = function() m[1] = "y" end,
    ["a rename"] = function() inverse.a, inverse.a = 1, "one" end,
    ["a delete of its neighbours"] = function() m[1], m[3] = nil, nil end,
    ["a delete of all that follows"] = function() m[3], m[4], m[5] = nil, nil, nil end,
    ["an eviction through the inverse"] = function() inverse.c = 5 end,
    ["a swap"] = function() otom.swap(m, 1, 5) end,
    ["a refused add"] = function() otom.add(m, 9, "a") end,
    ["a refused update"] = function() assert.has_error(function() otom.update(m, { [9] = "a" }) end) end,
    ["a whole loop"] = function() helpers.flatten(m) end,
    ["a copy and a save"] = function() otom.save((otom.copy(m))) end,
  }) do
    it("keeps its place through " .. what, function()
      write()
      local expected = otom.keys(m)
      table.insert(expected, m[1] and 2 or 1, 2)
      m[2] = "x"
      assert_keys(expected, m)
    end)
  end

  for what, case in pairs({
    ["a pair is added at the end"] = { function() m.new = "y" end, { 1, 3, 4, 5, "new", 2 } },
    ["a pair is added through the inverse"] = { function() inverse.y = "new" end, { 1, 3, 4, 5, "new", 2 } },
    ["a pair has come and gone at the end"] = { function() table.insert(m, "y") m[6] = nil end, { 1, 3, 4, 5, 2 } },
    ["the last key has moved up"] = { function() m[6] = m[5] end, { 1, 3, 4, 6, 2 } },
    ["an update"] = { function() otom.update(m, { "y" }) end, { 1, 3, 4, 5, 2 } },
    ["a sort"] = { function() otom.sort(m) end, { 1, 3, 4, 5, 2 } },
    ["a renumbering"] = { function() otom.renumber(m, 3) end, { 3, 4, 5, 6, 2 } },
    ["a renumbering of the inverse"] = { function() otom.renumber(inverse) end, { 1, 3, 4, 5, 2 } },
    ["a clear"] = { function() otom.clear(m) m[7], m[8] = "y", "y" end, { 7, 2 } },
    ["it has come back and was deleted"] = { function() m[2] = "y" m[2] = nil end, { 1, 3, 4, 5, 2 } },
  }) do
    it("comes last after " .. what, function()
      case[1]()
      m[2] = "x"
      assert_keys(case[2], m)
    end)
  end

  it("comes last in a copy, in a new map and in a loaded one", function()
    for _, other in ipairs({ otom.copy(m), otom.new(m), (otom.load(otom.save(m))) }) do
      other[2] = "x"
      assert_keys({ 1, 3, 4, 5, 2 }, other)
    end
  end)

  it("comes last when the inverse or an update adds it", function()
    inverse.x = 2
    assert_keys({ 1, 3, 4, 5, 2 }, m)
    m[1] = "c"
    otom.update(m, { [3] = "y" })
    assert_keys({ 1, 4, 5, 2, 3 }, m)
  end)

  it("is new to a loop that began while it was absent, wherever it stands", function()
    local finish = loops.pause_both(m, inverse)
    m[2] = "x"
    assert_keys({ 1, 2, 3, 4, 5 }, m)
    assert.has_no.errors(finish)
  end)

  it("is visited in its turn by a loop that began before it left", function()
    local finish = loops.pause_both(m, inverse)
    m[1] = "c"
    m[3] = "e"
    m[5] = "a"
    assert_pairs({ 1, "c", 3, "e", 4, "b", 5, "a" }, m)
    assert.has_no.errors(finish)
  end)
end)

helpers.on_both_proxies("the order", function(new)
  it("keeps a place for an integer of any size, however it is spelt", function()
    for _, key in ipairs({ 0, -7, 2.0, math.maxinteger, math.mininteger }) do
      local m = new(key, "a", "last", "b")
      m.last = "a"
      m[key] = "c"
      assert_pairs({ key, "c", "last", "a" }, m)
    end
  end)

  it("keeps none for another key", function()
    for _, key in ipairs({ "first", "1", 0.5, 2.0 ^ 63, true, print }) do
      local m = new(key, "a", "last", "b")
      m.last = "a"
      m[key] = "c"
      assert_pairs({ "last", "a", key, "c" }, m)
    end
  end)

  it("keeps none for a key that is deleted or renamed", function()
    local m = new(1, "a", 2, "b", 3, "c", 4, "d")
    m[1], m[nil], m[9] = nil, "b", "c"
    for key = 1, 3 do m[key] = key end
    assert_keys({ 9, 4, 1, 2, 3 }, m)
  end)

  it("uses no place that lies before the key one lower, so a list that has come into order stays so", function()
    for _, at in ipairs({ 1, 4 }) do
      local m, items = new(4, "d", 1, "a", 2, "b", 3, "c"), { "d", "b", "c" }
      m[1] = m[4]
      table.insert(m, at, "x")
      table.insert(items, at, "x")
      helpers.assert_list(items, m)
    end
  end)

  it("keeps many places at once, whichever is taken first", function()
    local m, keys = new(), {}
    for key = 1, 300 do m[key], keys[key] = -key, key end
    for key = 1, 150 do m[key] = m[key + 150] end
    for i = 1, 150 do m[151 + i * 37 % 150] = i end
    assert_keys(keys, m)
  end)

  it("keeps places on both sides at once", function()
    local m, inverse = new(1, 10, 2, 20, 3, 30, 4, 40)
    m[4] = 10
    inverse[30] = 2
    m[1], inverse[20] = 11, 7
    assert_pairs({ 1, 11, 7, 20, 2, 30, 4, 10 }, m)
  end)

  it("keeps a place from one turn of an update to a later one, and beyond it", function()
    local m = new(1, "a", 2, "b", 3, "c", 4, "d")
    otom.update(m, { "c", "a", "b" })
    assert_pairs({ 1, "c", 2, "a", 3, "b", 4, "d" }, m)
    otom.update(m, { [4] = "c" }, otom.LAST)
    m[1] = "x"
    assert_keys({ 1, 2, 3, 4 }, m)
  end)

  describe("when the value of the last key goes to the next integer,", function()
    it("keeps the place of the old key, before the new one", function()
      local m = new("first", 0, 7, "a")
      m[8] = m[7]
      assert.same({ nil, 8 }, { otom.set(m, 9, "a") })
      assert_pairs({ "first", 0, 9, "a" }, m)
      m[8], m[7] = "b", nil
      assert_pairs({ "first", 0, 8, "b", 9, "a" }, m)
    end)

    it("goes by the last pair that is left", function()
      local m = new(1, "a", 2, "b", "gone", 0, "gone", nil)
      table.insert(m, 1, "z")
      helpers.assert_list({ "z", "a", "b" }, m)
    end)

    it("renames the pair in an update", function()
      local m = new(1, "a")
      otom.update(m, { 2, "a", 1, "b" }, otom.LAST, in_order)
      assert_pairs({ 2, "a", 1, "b" }, m)
    end)
  end)

  it("renames the pair for any other integer, or any other pair", function()
    for _, case in ipairs({ { 5, 7 }, { 5, 4 }, { math.maxinteger, math.mininteger } }) do
      local m = new(case[1], "a")
      m[case[2]] = "a"
      m[case[1]] = "b"
      assert_keys({ case[2], case[1] }, m)
    end
    local m = new(1, "a", "last", "z")
    m[2] = "a"
    m[1] = "b"
    assert_keys({ 2, "last", 1 }, m)
  end)
end)

describe("a source that is read with LAST", function()
  it("keeps places as assignments do, but leaves none to the map", function()
    assert_pairs({ 1, "b", 2, "a" }, otom.new({ 1, "a", 2, "a", 1, "b" }, otom.LAST, in_order))
    assert_pairs({ 1, "c", 2, "a" }, otom.new({ 1, "a", 2, "b", 2, "a", 1, "c" }, otom.LAST, in_order))
    local m = otom.new({ "a", "a" }, otom.LAST)
    m[1] = "b"
    assert_pairs({ 2, "a", 1, "b" }, m)
  end)
end)

describe("a strict map", function()
  it("keeps the place of a key that otom.set evicts", function()
    local m = otom.strict({ "a", "b", "c" })
    otom.set(m, 3, "a")
    assert.has_error(function() m[1] = "b" end)
    m[1] = "c"
    helpers.assert_list({ "c", "b", "a" }, m)
  end)
end)
