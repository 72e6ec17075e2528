local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order

helpers.on_both_proxies("otom.update", function(new)
  local m, inverse
  before_each(function() m, inverse = new("a", 1, "b", 2) end)

  local function assert_unchanged() assert_pairs({ "a", 1, "b", 2 }, m) end

  it("assigns the pairs of its source in order", function()
    assert.equal(0, select("#", otom.update(m, { "d", 4, "a", 5, "c", 3, "b", 2 }, nil, in_order)))
    assert_pairs({ "a", 5, "b", 2, "d", 4, "c", 3 }, m)
  end)

  it("takes no source as an empty one", function()
    otom.update(m)
    assert_unchanged()
  end)

  it("reads its source as otom.new does", function()
    assert_raises("Initial table is not one-to-one.", function() otom.update(m, { 7, 7 }) end)
    otom.update(m, { 7, 7 }, otom.FIRST)
    otom.update(m, { [2] = 8, [3] = 8 }, otom.LAST, function(source) return next, { [3] = source[3] } end)
    assert_pairs({ "a", 1, "b", 2, 1, 7, 3, 8 }, m)
  end)

  it("evicts under LAST", function()
    otom.update(m, { c = 1 }, otom.LAST)
    assert_pairs({ "c", 1, "b", 2 }, m)
  end)

  it("skips under FIRST a value that is still taken when its turn comes", function()
    otom.update(m, { "c", 1, "b", 3, "d", 2 }, otom.FIRST, in_order)
    assert_pairs({ "a", 1, "b", 3, "d", 2 }, m)
  end)

  it("allows under ERR a value whose key gets another", function()
    otom.update(m, { a = 2, b = 1 })
    assert.same({ a = 2, b = 1 }, otom.totable(m))
    otom.update(m, { "c", 1, "b", 3 }, otom.ERR, in_order)
    assert.same({ a = 2, b = 3, c = 1 }, otom.totable(m))
  end)

  it("takes the map itself or its inverse as the source", function()
    otom.update(m, m)
    assert_unchanged()
    otom.update(m, inverse)
    assert_pairs({ "a", 1, "b", 2, 1, "a", 2, "b" }, m)
  end)

  it("goes on after a yield", function()
    local update = coroutine.wrap(function() otom.update(m, nil, nil, function() return coroutine.yield end) end)
    update()
    update("c", 3)
    assert_unchanged()
    update()
    assert_pairs({ "a", 1, "b", 2, "c", 3 }, m)
  end)

  it("judges conflicts by the map as its iterator leaves it", function()
    otom.update(m, { c = 1 }, otom.ERR, function(source)
      otom.clear(m)
      return pairs(source)
    end)
    assert_pairs({ "c", 1 }, m)
  end)

  it("allocates for the source, not for the map", function()
    for i = 3, 10000 do m[i] = i end
    local before = helpers.heap()
    collectgarbage("stop")
    otom.update(m, { a = -1, c = -2 }, otom.FIRST)
    local allocated = collectgarbage("count") * 1024 - before
    collectgarbage("restart")
    assert.is_true(allocated < 5000)
  end)

  describe("changes nothing", function()
    after_each(assert_unchanged)

    it("on a conflict in the last pair, which it names", function()
      local message = "update is not one-to-one: value 2 already has the key 'b'"
      assert_raises(message, function() otom.update(m, { "c", 3, "a", 4, "d", 2 }, nil, in_order) end)
    end)

    it("on NaN", function()
      local message = "cannot use NaN as a key or value"
      assert_raises(message, function() otom.update(m, { "c", 3, "d", 0 / 0 }, nil, in_order) end)
    end)

    it("when the iterator throws halfway", function()
      local function step(_, key) return key and error("halfway", 0) or "c", 3 end
      assert.has_error(function() otom.update(m, nil, nil, function() return step end) end, "halfway")
    end)

    helpers.it_with("to-be-closed values", "when closing the iterator throws", function()
      local closing = setmetatable({}, { __close = function() error("closing", 0) end })
      local function factory(source) return next, source, nil, closing end
      assert.has_error(function() otom.update(m, { c = 3 }, nil, factory) end, "closing")
    end)

    it("when the iterator freezes the map", function()
      local function freezing(source) return next, otom.freeze(m) and source end
      assert_raises("attempt to modify a frozen otom", function() otom.update(m, { c = 3 }, nil, freezing) end)
    end)

    it("on a bad argument", function()
      assert_raises("bad argument #2 to 'update' (table expected, got string)", function() otom.update(m, "c") end)
      assert.error_matches(function() otom.update(m, { c = 3 }, 3) end, "bad argument #3 to 'update'")
      assert.error_matches(function() otom.update(m, { c = 3 }, nil, 4) end, "bad argument #4 to 'update'")
    end)
  end)
end)

describe("one small update after another", function()
  it("takes nothing from the one before, whether that ended or raised", function()
    local m = otom.new()
    for _, earlier in ipairs({ { "a", "b", x = {} }, { "a", "b", "a" } }) do
      pcall(otom.update, otom.new(), earlier)
      otom.clear(m)
      otom.update(m, { [2] = "a" })
      assert_pairs({ 2, "a" }, m)
    end
  end)

  it("keeps no object alive", function()
    local watch, survivors = collector.watcher()
    local function update() otom.update(otom.new(), { watch({}), [watch({})] = 1 }) end
    update()
    assert.equal(0, survivors())
  end)

  it("may run inside another, or while another is suspended", function()
    local outer, inner = otom.new(), otom.new()
    otom.update(inner, { "x" })
    local update = coroutine.wrap(function() otom.update(outer, nil, nil, function() return coroutine.yield end) end)
    update()
    update("a", 1)
    otom.update(inner, { b = 2 })
    update()
    assert_pairs({ "a", 1 }, outer)
    assert_pairs({ 1, "x", "b", 2 }, inner)
  end)

  it("makes no garbage", function()
    local m, source = otom.new({ a = "x" }), { a = "y" }
    local function update() otom.update(m, source) end
    update()
    assert.equal(0, collector.allocated(update))
  end)
end)
