local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local same = require("spec.support.values").same

local LONG = ("x"):rep(100)

helpers.on_both_proxies("otom.next", function(new)
  local function keys_of(m, body)
    local keys = {}
    for key, value in otom.next, m do
      keys[#keys + 1] = key
      body(key, value)
    end
    return keys
  end

  it("gives nil for an empty map", function()
    assert.same({ n = 1 }, table.pack(otom.next((new()))))
    assert.same({ n = 1 }, table.pack(otom.next((new("a", 1, "a", nil)))))
  end)

  it("gives the first pair, or the one after a key, or nil", function()
    local m = new("gone", 0, "a", 1, false, 2, 3, false, LONG, 4, "z", 5, "gone", nil)
    assert.same({ "a", 1 }, { otom.next(m) })
    assert.same({ "a", 1 }, { otom.next(m, nil) })
    assert.same({ "z", 5 }, { otom.next(m, ("x"):rep(100)) })
    assert.same({ 3, false }, { otom.next(m, false) })
    assert.same({ LONG, 4 }, { otom.next(m, 3.0) })
    assert.same({ n = 1 }, table.pack(otom.next(m, "z")))
  end)

  it("spells numbers as pairs does", function()
    local key, value = otom.next((new(1.0, 2.0)))
    assert.is_true(same(1, key) and same(2.0, value))
  end)

  it("refuses an unknown key", function()
    local m = new("a", 1)
    for _, key in ipairs({ "b", 1, 0 / 0, {}, false, LONG }) do
      helpers.assert_raises("invalid key to otom iterator", function() otom.next(m, key) end)
    end
  end)

  it("forgets a replaced key once the pairs have moved", function()
    local m = new(1, -1, 2, -2, "old", -3)
    m.new = -3
    m[1], m[2] = nil, nil
    for i = 4, 100 do m[i - 1], m[i] = nil, i end
    helpers.assert_raises("invalid key to otom iterator", function() otom.next(m, "old") end)
  end)

  it("lets a loop delete its current pair, of any type and from either side", function()
    local keys = { "a", 1, 0.5, false, LONG, {}, print, "z" }
    for _, by_value in ipairs({ false, true }) do
      local m, inverse = new()
      for i, key in ipairs(keys) do m[key] = i end
      assert.same(keys, keys_of(m, function(key, value)
        if by_value then inverse[value] = nil else m[key] = nil end
        collectgarbage("step")
      end))
      assert.equal(0, otom.size(m))
    end
  end)

  it("gives the oldest pair of a queue", function()
    local m, taken, expected = new(), {}, {}
    for i = 1, 600 do
      m[i] = -i
      if i % 3 > 0 then
        taken[#taken + 1], expected[#expected + 1] = otom.next(m), #expected + 1
        m[taken[#taken]] = nil
      end
    end
    assert.same(expected, taken)
  end)

  it("allocates nothing, and opens no loop that later writes would pay for", function()
    local m = new("a", 1, LONG, 2, 3, 3)
    local function walk_and_write()
      otom.next(m, otom.next(m, (otom.next(m))))
      for i = 4, 100 do m[i] = 3 end
    end
    m[0.5] = 3
    assert.equal(0, collector.allocated(walk_and_write))
  end)

  it("reads a frozen map", function()
    assert.same({ "a", 1 }, { otom.next((otom.freeze(new("a", 1)))) })
  end)
end)

describe("a loop with otom.next", function()
  it("ends after it has moved each key up by one", function()
    local m, steps = otom.new({ [10] = "a", [20] = "b", [30] = "c" }), 0
    for key, value in otom.next, m do
      m[key + 1], steps = value, steps + 1
      assert.is_true(steps <= 3)
    end
    assert.same({ 11, 21, 31 }, otom.keys(m))
  end)

  it("goes on from where a key was deleted, and not from where it was once replaced", function()
    local list, index_of = otom.new({ "a", "b", "x" })
    list[3] = "c"
    list[4] = "x"
    otom.swap(list, 1, 4)
    index_of.x = nil
    assert.same({ "b", 2 }, { otom.next(index_of, "x") })
  end)
end)
