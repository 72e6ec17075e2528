local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local same = require("spec.support.values").same

local assert_raises, LONG = helpers.assert_raises, ("x"):rep(100)

local function assert_one_nil(...) assert.same({ n = 1 }, table.pack(...)) end

helpers.on_both_proxies("the order", function(new)
  local m, inverse
  before_each(function()
    m, inverse = new("gone", 0, "a", 1, false, 2, "lost", 9, 3, false, LONG, 4, "gone", nil, nil, 9)
  end)

  it("is walked backwards by otom.prev", function()
    assert.same({ LONG, 4 }, { otom.prev(m) })
    assert.same({ 3, false }, { otom.prev(m, ("x"):rep(100)) })
    assert.same({ false, 2 }, { otom.prev(m, 3.0) })
    assert.same({ "a", 1 }, { otom.prev(m, false) })
    assert_one_nil(otom.prev(m, "a"))
    for _, key in ipairs({ "b", 0 / 0, {} }) do
      assert_raises("invalid key to otom iterator", function() otom.prev(m, key) end)
    end
  end)

  it("lets a backward loop delete any pair, or give one a new value", function()
    local keys = {}
    for key, value in otom.prev, m do
      keys[#keys + 1] = key
      if key == LONG then m[3], inverse[value] = nil, "renamed" else m[key] = nil end
    end
    assert.same({ LONG, false, "a" }, keys)
    helpers.assert_pairs({ "renamed", 4 }, m)
  end)

  it("is counted from either end by otom.at", function()
    for place, pair in ipairs({ { "a", 1 }, { false, 2 }, { 3, false }, { LONG, 4 } }) do
      assert.same(pair, { otom.at(m, place) })
      assert.same(pair, { otom.at(m, place - 5.0) })
      assert.equal(place, otom.position(m, pair[1]))
      assert.equal(place, otom.position(inverse, pair[2]))
    end
    for _, place in ipairs({ 0, 5, -5, 1 << 32 | 1, math.maxinteger, math.mininteger }) do
      assert_one_nil(otom.at(m, place))
    end
  end)

  it("has no place for an absent key", function()
    for _, key in ipairs({ "gone", "b", 0 / 0, {} }) do assert_one_nil(otom.position(m, key)) end
    assert_one_nil(otom.position(m))
  end)

  it("is that of the lists of keys and values, which are new and plain", function()
    assert.same({ "a", false, 3, LONG }, otom.keys(m))
    assert.same({ 1, 2, false, 4 }, otom.values(m))
    assert.is_nil(getmetatable(otom.keys(m)))
    table.remove(otom.keys(m))
    assert.equal(4, #otom.keys(m))
  end)

  it("is empty for an empty map", function()
    for _, empty in ipairs({ new(), (new("a", 1, "a", nil)) }) do
      assert_one_nil(otom.prev(empty))
      assert_one_nil(otom.at(empty, -1))
      assert.same({ {}, {} }, { otom.keys(empty), otom.values(empty) })
    end
  end)

  it("spells numbers as pairs does", function()
    m = new(1.0, 2.0)
    for _, pair in ipairs({ { otom.prev(m) }, { otom.at(m, 1) }, { otom.keys(m)[1], otom.values(m)[1] } }) do
      assert.is_true(same(1, pair[1]) and same(2.0, pair[2]))
    end
  end)

  it("can be read from a frozen map and from a view, and needs no memory", function()
    local view = otom.view(otom.freeze(m))
    local function ask() return otom.position(view, (otom.prev(view, (otom.at(view, -1))))) end
    assert.equal(3, ask())
    assert.equal(0, collector.allocated(ask))
    assert.same(otom.keys(view), otom.values(inverse))
  end)

  it("refuses a place that is no integer, and a value that is no map", function()
    assert_raises("bad argument #2 to 'at' (number has no integer representation)", function() otom.at(m, 1.5) end)
    assert_raises("bad argument #2 to 'at' (number expected, got string)", function() otom.at(m, "1") end)
    assert_raises("bad argument #2 to 'at' (number expected, got no value)", function() otom.at(m) end)
    for _, name in ipairs({ "prev", "at", "position", "keys", "values" }) do
      assert.error_matches(function() otom[name]({}, 1) end, "bad argument #1 to '.*' %(otom expected, got table%)")
    end
  end)
end)

describe("across long gaps", function()
  local SIZE, KEPT = 20000, { 1, 64, 65, 4096, 4097, 12345, 19999 }

  local function thinned()
    local m, is_kept = helpers.numbered(SIZE), otom.inverse(otom.new(KEPT))
    for key = 1, SIZE do
      if not is_kept[key] then m[key] = nil end
    end
    return m
  end

  it("each pair keeps its place and its neighbours", function()
    local m = thinned()
    for place, key in ipairs(KEPT) do
      assert.same({ key, place }, { otom.at(m, place), otom.position(m, key) })
      assert.same({ KEPT[place - 1], KEPT[place + 1] }, { otom.prev(m, key), (otom.next(m, key)) })
    end
    assert.same({ 12345, 19999 }, { otom.prev(m, 15000), (otom.next(m, 15000)) })
  end)

  for how, disturb in pairs({
    nothing = function() end,
    ["swaps that move its keys to the end"] = function(m)
      for _, key in ipairs(KEPT) do m[1], m[key] = m[key], m[1] end
    end,
    ["a sort"] = function(m) otom.sort(m, function(a, b) return a > b end) end,
    ["inserts that close the gaps"] = function(m)
      for key = SIZE + 1, 2 * SIZE do m[key] = -key end
    end,
  }) do
    it("a loop visits every key after " .. how, function()
      local m, keys = thinned(), {}
      for key in pairs(m) do
        keys[#keys + 1] = key
        if #keys == 1 then disturb(m) end
      end
      assert.same(KEPT, keys)
    end)
  end
end)
