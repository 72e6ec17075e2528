local otom = require("otom")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

local WRITTEN = "attempt to modify an otom while sorting it"

local function descending(a, b) return a > b end

local function scrambled(m, count)
  for i = 1, count do m[i * 389 % 1009] = "v" .. i end
  return m
end

helpers.on_both_proxies("otom.sort", function(new)
  it("orders both proxies by the keys of one, and returns nothing", function()
    local m, inverse = new("b", 1, "gone", 0, "c", 3, "a", 2, "gone", nil)
    assert.equal(0, select("#", otom.sort(m)))
    assert_pairs({ "a", 2, "b", 1, "c", 3 }, m)
    otom.sort(inverse)
    assert_pairs({ "b", 1, "a", 2, "c", 3 }, m)
    otom.sort(m, descending)
    assert_pairs({ "c", 3, "b", 1, "a", 2 }, m)
  end)

  it("compares as < does", function()
    local m = new((1 << 53) + 1, 1, 2.0 ^ 53, 2, math.huge, 3, -0.5, 4, math.mininteger, 5)
    otom.sort(m, nil)
    assert_pairs({ math.mininteger, 5, -0.5, 4, 1 << 53, 2, (1 << 53) + 1, 1, math.huge, 3 }, m)
    m = new("a\0b", 1, "a", 2, "", 3, "a\0a", 4)
    otom.sort(m)
    assert_pairs({ "", 3, "a", 2, "a\0a", 4, "a\0b", 1 }, m)
    local ranked = { __lt = function(a, b) return a[1] < b[1] end }
    m = new(setmetatable({ 2 }, ranked), "second", setmetatable({ 1 }, ranked), "first")
    otom.sort(m)
    assert.equal("first", select(2, otom.next(m)))
  end)

  it("compares nothing in a map of one pair or none", function()
    local empty, single = new(), new(false, true)
    otom.sort(empty, error)
    otom.sort(single, error)
    assert_pairs({}, empty)
    assert_pairs({ false, true }, single)
  end)

  it("changes no pair and no length, and later pairs go last", function()
    local m, inverse = new(2, "b", 3.0, "c", 1, "a")
    otom.sort(m, descending)
    assert.equal(3, #m)
    assert.equal("float", math.type(inverse.c))
    m[0] = "z"
    assert_pairs({ 3, "c", 2, "b", 1, "a", 0, "z" }, m)
  end)

  it("is stable, and takes O(n log n) comparisons, at any size", function()
    for _, count in ipairs({ 2, 3, 7, 8, 9, 33, 1000 }) do
      local m, comparisons, expected = scrambled(new(), count), 0, {}
      for class = 0, 9 do
        for key, value in pairs(m) do
          if key % 10 == class then table.move({ key, value }, 1, 2, #expected + 1, expected) end
        end
      end
      otom.sort(m, function(a, b)
        comparisons = comparisons + 1
        return a % 10 < b % 10
      end)
      assert_pairs(expected, m)
      assert.is_true(comparisons <= 3 * count * math.log(count, 2))
    end
  end)

  it("keeps every pair under an order that makes no sense", function()
    math.randomseed(1)
    for _, less in ipairs({ function() return true end, function() return math.random(2) == 1 end }) do
      local m = scrambled(new(), 200)
      otom.sort(m, less)
      assert.is_true(otom.equal(m, scrambled(new(), 200)))
      helpers.assert_in_step(m)
    end
  end)

  it("lets a comparison read the map, traverse it and sort another", function()
    local m = new("a", 3, "b", 1, "c", 2)
    otom.sort(m, function(a, b)
      assert_pairs({ "a", 3, "b", 1, "c", 2 }, m)
      for _ = 1, 100 do local _ = m[a] end
      otom.sort((otom.copy(m)))
      return m[a] < m[b]
    end)
    assert_pairs({ "b", 1, "c", 2, "a", 3 }, m)
  end)

  it("leaves open loops their order", function()
    local m, inverse = new()
    local finish = loops.pause_both(scrambled(m, 50), inverse)
    otom.sort(m)
    local finish_later = loops.pause_both(m, inverse)
    otom.sort(inverse)
    assert.has_no.errors(finish)
    assert.has_no.errors(finish_later)
  end)
end)

helpers.on_both_proxies("otom.sort raises and does not reorder", function(new)
  local m, inverse
  before_each(function() m, inverse = new(3, "c", 1, true, 2, "a") end)

  local function assert_unchanged() assert_pairs({ 3, "c", 1, true, 2, "a" }, m) end

  it("on keys that < refuses", function()
    local mixed, tables = new(1, 1, "1", 2), new({}, 1, {}, 2)
    local _, message = pcall(function() otom.sort(mixed) end)
    assert.matches("^%.?/?spec/functions/sort_spec%.lua:%d+: attempt to compare %a+ with %a+$", message)
    assert.is_true(message:find("number") ~= nil and message:find("string") ~= nil)
    assert_raises("attempt to compare two table values", function() otom.sort(tables) end)
    assert.error_matches(function() otom.sort(inverse) end, "attempt to compare")
    assert_unchanged()
  end)

  it("when any comparison throws, with the very value thrown", function()
    local thrown = {}
    for nth = 1, 2 do
      local left = nth
      assert.equal(thrown, select(2, pcall(otom.sort, m, function(a, b)
        left = left - 1
        return left == 0 and error(thrown) or a < b
      end)))
      assert_unchanged()
    end
    m[4] = "still writable"
    assert.equal(4, otom.size(m))
  end)

  for name, write in pairs({
    ["writes a pair that is there"] = function() m[3] = "c" end,
    ["deletes an absent key"] = function() m.absent = nil end,
    ["writes to the inverse and undoes it"] = function() otom.set(inverse, "a", (otom.set(inverse, "a", 5))) end,
    ["updates the map"] = function() otom.update(m, { [3] = "c" }) end,
    ["updates it with nothing"] = function() otom.update(m, {}) end,
    ["sorts the map"] = function() otom.sort(m, function() return false end) end,
  }) do
    it("when a comparison " .. name, function()
      local function less(a, b) return write() and false or a < b end
      assert.error_matches(function() otom.sort(m, less) end, WRITTEN, 1, true)
      assert_unchanged()
    end)
  end

  it("when a comparison clears or grows the map, which stays in step", function()
    for _, write in ipairs({ otom.clear, function(map) scrambled(map, 500) end }) do
      local map = scrambled(new(), 20)
      assert_raises(WRITTEN, function() otom.sort(map, function() return write(map), collectgarbage("step") end) end)
      helpers.assert_in_step(map)
    end
  end)

  it("when a comparison yields", function()
    local ok, message = coroutine.resume(coroutine.create(otom.sort), m, coroutine.yield)
    assert.is_false(ok)
    assert.matches("attempt to yield across a C-call boundary", message, 1, true)
    assert_unchanged()
  end)

  it("on a frozen map, even an empty one or one that a comparison freezes", function()
    local frozen, empty = "attempt to modify a frozen otom", otom.freeze(new())
    assert_raises(frozen, function() otom.sort(empty) end)
    assert.has_error(function() otom.sort(m, function(a, b) return otom.freeze(m) and a < b end) end)
    assert_raises(frozen, function() otom.sort(m) end)
    assert_unchanged()
  end)

  it("on an order that is no function", function()
    assert_raises("bad argument #2 to 'sort' (function expected, got table)", function() otom.sort(m, {}) end)
    assert_raises("bad argument #2 to 'sort' (function expected, got string)", function() otom.sort(m, "<") end)
    assert_unchanged()
  end)
end)
