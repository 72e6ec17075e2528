-- The order in which a source is read.
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs, flatten, in_order = helpers.assert_pairs, helpers.flatten, helpers.in_order

local function updated(...)
  local m = otom.new()
  otom.update(m, ...)
  return m
end

--- A plain table of `{ k1, v1, k2, v2, ... }`. It is filled from the end, so that Lua's order is hardly the list's.
local function table_of(items)
  local source = {}
  for i = #items - 1, 1, -2 do source[items[i]] = items[i + 1] end
  return source
end

local RISING = { math.mininteger, -(1 << 40), -2, 0, 1, 2, 3, 255, 256, 1 << 31, 1 << 53 | 1, math.maxinteger }

for name, load in pairs({ ["otom.new"] = otom.new, ["otom.strict"] = otom.strict, ["otom.update"] = updated }) do
  describe(name, function()
    it("reads a table of ids in their order, on whichever side they are", function()
      assert_pairs({ 1, "a", 2, "b", 3, "c" }, load({ [1] = "a", [2] = "b", [3] = "c" }))
      assert_pairs({ "to", 0, "be", 1, "is", 2 }, load({ to = 0, be = 1, is = 2 }))
    end)

    it("reads integers of any size in rising order", function()
      local by_key, by_value = {}, {}
      for i, id in ipairs(RISING) do
        by_key[2 * i - 1], by_key[2 * i], by_value[2 * i - 1], by_value[2 * i] = id, "n" .. i, "n" .. i, id
      end
      assert_pairs(by_key, load(table_of(by_key)))
      assert_pairs(by_value, load(table_of(by_value)))
    end)

    it("reads many ids in rising order, whether they lie close together or far apart", function()
      math.randomseed(1)
      for _, widest_gap in ipairs({ 1, 3, 1000, 1 << 30 }) do
        local ids, name_of, id_of = {}, {}, {}
        for i = 1, 700 do
          ids[i] = (ids[i - 1] or -200 * widest_gap) + math.random(widest_gap)
          name_of[ids[i]], id_of["n" .. i] = "n" .. i, ids[i]
        end
        local by_key, by_value = load(name_of), load(id_of)
        assert.equal(table.concat(ids, " "), table.concat(otom.keys(by_key), " "))
        assert.is_true(otom.equal(by_key, otom.inverse(by_value)))
        assert.equal(table.concat(ids, " "), table.concat(otom.values(by_value), " "))
      end
    end)

    it("goes by the keys when both sides are integers", function()
      assert_pairs({ -1, 30, 5, 20, 9, 10 }, load({ [9] = 10, [5] = 20, [-1] = 30 }))
    end)

    it("goes by the values when one key is no integer", function()
      assert_pairs({ 3, 10, 0.5, 20, 2, 30, 1, 40 }, load({ 40, 30, 10, [0.5] = 20 }))
    end)

    it("counts a float with an integer value, and keeps its spelling", function()
      local m = load({ a = 3.0, b = 2, c = -0.0, d = -1.0, e = 2.0 ^ 60 })
      assert.same({ "d", "c", "b", "a", "e" }, otom.keys(m))
      assert.same({ "float", "integer" }, { math.type(m.a), math.type(m.b) })
    end)

    it("reads any other table in the order of pairs", function()
      for _, odd in ipairs({ 0.5, "7", 2.0 ^ 63, math.huge }) do
        local source = { 30, 20, 10, a = 3, b = 2, c = 1, d = odd }
        assert_pairs(flatten(source), load(source))
      end
    end)

    it("takes a table whose metatable has no __pairs for a plain one", function()
      assert_pairs({ -5, "a", 1, "b", 70, "c" }, load(setmetatable({ "b", [70] = "c", [-5] = "a" }, { __index = {} })))
    end)

    it("keeps the lowest key of a value under FIRST, and the highest under LAST", function()
      local source = { "a", [900] = "a", [-4] = "a", [30] = "a", [7] = "b" }
      assert_pairs({ -4, "a", 7, "b" }, load(source, otom.FIRST))
      assert_pairs({ 900, "a", 7, "b" }, load(source, otom.LAST))
    end)

    it("keeps one name of an id that has several, in the order of the ids", function()
      local source = { a = 3, b = 1, c = 3, d = 2, e = 1 }
      assert.error_matches(function() load(source) end, "not one%-to%-one")
      for _, mode in ipairs({ otom.FIRST, otom.LAST }) do
        local m = load(source, mode)
        assert.same({ 1, 2, 3 }, otom.values(m))
        for key, id in pairs(m) do assert.equal(source[key], id) end
      end
    end)

    it("keeps the order of a factory, a __pairs and a map", function()
      local items = { 3, 30, 1, 10, 2, 20 }
      local map = otom.new(items, nil, in_order)
      assert_pairs(items, load(items, nil, in_order))
      assert_pairs(items, load(setmetatable({}, { __pairs = function() return in_order(items) end })))
      assert_pairs(items, load(map))
      assert_pairs(items, load(otom.view(map)))
      local source = { "b", [-5] = "a" }
      assert_pairs({ 1, "b", -5, "a" }, load(source, nil, pairs))
    end)
  end)
end

describe("otom.update of a map that has pairs", function()
  it("adds the new ones in the order of their ids", function()
    local m = otom.new({ z = 50 })
    otom.update(m, { c = 3, z = 4, a = 1, b = 2 })
    assert_pairs({ "z", 4, "a", 1, "b", 2, "c", 3 }, m)
  end)
end)
