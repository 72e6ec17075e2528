local otom = require("otom")
local helpers = require("spec.support.helpers")
local assert_raises = helpers.assert_raises

helpers.on_both_proxies("the iterator", function(new)
  it("comes with the proxy and nil", function()
    local m = new()
    local results = table.pack(pairs(m))
    assert.equal("function", type(results[1]))
    assert.equal(m, results[2])
    assert.is_nil(results[3])
  end)

  it("obeys its control argument", function()
    local long = ("x"):rep(100)
    local m = new("a", 1, false, 2, 3, 3, long, 4, "z", 5)
    local step = pairs(m)
    assert.same({ "z", 5 }, { step(m, ("x"):rep(100)) })
    assert.same({ "a", 1 }, { step(m) })
    assert.same({ long, 4 }, { step(m, 3.0) })
    assert.same({ false, 2 }, { step(m, "a") })
    assert.same({ 3, 3 }, { step(m, false) })
    assert.same({ n = 1 }, table.pack(step(m, "z")))
  end)

  it("takes no other value for the key that it gave last", function()
    local m = new(1, "a", false, "b", "1", "c", 4, "d", 5, "e")
    local step = pairs(m)
    assert.same({ 1, "a" }, { step(m) })
    assert.same({ 4, "d" }, { step(m, "1") })
    assert.same({ false, "b" }, { step(m, 1) })
    assert.same({ 1, "a" }, { step(m, nil) })
  end)

  it("sees new pairs once its traversal has ended", function()
    local m = new("a", 1)
    local step = pairs(m)
    assert.is_nil(step(m, (step(m))))
    m.b = 2
    assert.same({ "b", 2 }, { step(m, "a") })
  end)

  it("works on any map", function()
    local m, inverse = new("a", 1)
    assert.same({ 1, "a" }, { pairs(m)(inverse) })
    assert.same({ "b", 2 }, { pairs(m)((new("b", 2))) })
  end)

  it("refuses an unknown key", function()
    local m = new("a", 1)
    local step = pairs(m)
    for _, key in ipairs({ "b", 1, 0, 0 / 0, {}, false, ("x"):rep(100) }) do
      assert_raises("invalid key to otom iterator", function() step(m, key) end)
    end
  end)

  it("refuses what is no map", function()
    local step = pairs((new("a", 1)))
    assert_raises("bad argument #1 to 'step' (otom expected, got no value)", function() step() end)
    assert_raises("bad argument #1 to 'step' (otom expected, got FILE*)", function() step(io.stdout, "a") end)
  end)
end)

helpers.on_both_proxies("a traversal", function(new)
  local SIZE = 32

  -- Fills the map to its capacity, where a careless write would make it move.
  local function numbered()
    local m, inverse = new()
    for i = 1, SIZE do m["k" .. i] = i end
    return m, inverse
  end

  local function visits(m, body, factory)
    local seen = {}
    for key, value in (factory or pairs)(m) do
      seen[#seen + 1] = value
      body(key, value)
    end
    return seen
  end

  local function range(first, stride)
    local numbers = {}
    for i = first, SIZE, stride do numbers[#numbers + 1] = i end
    return numbers
  end

  local function stateless(m)
    return function(_, key) return pairs(m)(m, key) end
  end

  it("nests", function()
    local m = numbered()
    assert.same(range(1, 1), visits(m, function() assert.equal(SIZE, #visits(m, function() end)) end))
  end)

  for name, factory in pairs({ pairs = pairs, ["a new iterator for each step"] = stateless }) do
    it("survives the deletion of the current and the next pair, with " .. name, function()
      local m, inverse = numbered()
      assert.same(range(1, 2), visits(m, function(key, value) m[key], inverse[value + 1] = nil, nil end, factory))
      assert.equal(0, otom.size(m))
    end)

    it("survives a new key or value for the current pair, with " .. name, function()
      local m, inverse = numbered()
      assert.same(range(1, 1), visits(m, function(_, value) inverse[value] = value + 0.5 end, factory))
      assert.same(range(1, 1), visits(m, function(key) m[key] = {} end, factory))
    end)
  end

  it("survives a nested traversal after its key has gone", function()
    local m, inverse = numbered()
    assert.same(range(1, 1), visits(m, function(key, value)
      inverse[value] = key .. "!"
      inverse[value] = key .. "?"
      visits(m, function() end)
    end))
  end)

  it("keeps its place when its key passes to another pair", function()
    local m, inverse = numbered()
    -- The first write evicts the last key, and no key comes twice.
    assert.same({ table.unpack(range(1, 1), 1, SIZE - 1) }, visits(m, function(key, value)
      if value < SIZE then inverse[SIZE] = key end
    end))
  end)

  it("keeps its place through an update that only edits", function()
    local m = numbered()
    m.k1, m.k2 = nil, nil
    assert.same(range(3, 1), visits(m, function(key, value)
      visits(m, function() end)
      otom.update(m, { [key .. "!"] = value }, otom.LAST)
    end))
  end)

  it("ends, and misses no pair left alone, when each step swaps two values", function()
    local m = numbered()
    local seen = {}
    visits(m, function(key, value)
      if value > 2 then seen[#seen + 1] = value end
      for _ = 1, 50 do m.k1, m.k2 = m.k2, m.k1 end
      local own = m[key]
      m[key] = nil
      m[key] = own
    end)
    assert.same(range(3, 1), seen)
  end)

  it("ends when the map is cleared", function()
    local m = numbered()
    assert.same({ 1 }, visits(m, function()
      otom.clear(m)
      m.a, m.b = 5, 6
    end))
  end)

  it("yields only present pairs while pairs are added and traversals nest", function()
    local m, added = numbered(), SIZE
    visits(m, function(key, value)
      assert.equal(value, m[key])
      m[key] = nil
      visits(m, function() end)
      for _ = 1, added < 500 and 3 or 0 do
        added = added + 1
        m["k" .. added] = added
      end
    end)
    helpers.assert_in_step(m)
  end)
end)
