local otom = require("otom")
local helpers = require("spec.support.helpers")
local assert_pairs, assert_raises, pack = helpers.assert_pairs, helpers.assert_raises, table.pack

local NAN = "cannot use NaN as a key or value"

helpers.on_both_proxies("otom.set", function(new)
  it("returns the value that the key had and the key that the value had", function()
    local m = new()
    assert.same(pack(nil, nil), pack(otom.set(m, "a", 1)))
    assert.same(pack(1, "a"), pack(otom.set(m, "a", 1)))
    assert.same(pack(1, nil), pack(otom.set(m, "a", false)))
    assert.same(pack(nil, "a"), pack(otom.set(m, "b", false)))
    m.c = 3
    assert.same(pack(3, "b"), pack(otom.set(m, "c", false)))
    assert_pairs({ "c", false }, m)
  end)

  it("deletes with nil", function()
    local m = new("a", 1, "b", 2, "c", 3)
    assert.same(pack(1, nil), pack(otom.set(m, "a", nil)))
    assert.same(pack(nil, "b"), pack(otom.set(m, nil, 2)))
    assert.same(pack(nil, nil), pack(otom.set(m, nil, nil)))
    assert_pairs({ "c", 3 }, m)
  end)

  it("refuses NaN", function()
    assert_raises(NAN, function() otom.set(new(), "a", 0 / 0) end)
  end)
end)

helpers.on_both_proxies("otom.add", function(new)
  it("is true when the pair is new or already there", function()
    local m = new()
    assert.same(pack(true), pack(otom.add(m, false, 1)))
    assert.same(pack(true), pack(otom.add(m, false, 1)))
    assert_pairs({ false, 1 }, m)
  end)

  it("never evicts, and checks the key first", function()
    local m = new("a", 1, "b", 2)
    assert.same(pack(false, "key exists"), pack(otom.add(m, "a", 3)))
    assert.same(pack(false, "value exists"), pack(otom.add(m, "c", 1)))
    assert.same(pack(false, "key exists"), pack(otom.add(m, "a", 2)))
    assert_pairs({ "a", 1, "b", 2 }, m)
  end)

  it("refuses nil and NaN", function()
    local m = new()
    assert_raises("bad argument #2 to 'add' (value expected)", function() otom.add(m, nil, 1) end)
    assert_raises("bad argument #3 to 'add' (value expected)", function() otom.add(m, "a") end)
    assert_raises(NAN, function() otom.add(m, 0 / 0, 1) end)
  end)
end)

helpers.on_both_proxies("otom.intern", function(new)
  it("gives the key of a value, storing a new one under the next id", function()
    local m = new("name", "known", 0, "none")
    assert.same(pack(1), pack(otom.intern(m, "a")))
    assert.equal(2, otom.intern(m, false))
    assert.equal(1, otom.intern(m, "a"))
    assert.equal("name", otom.intern(m, "known"))
    assert_pairs({ "name", "known", 0, "none", 1, "a", 2, false }, m)
  end)

  it("refuses nil and NaN", function()
    local m = new()
    assert_raises("bad argument #2 to 'intern' (value expected)", function() otom.intern(m) end)
    assert_raises(NAN, function() otom.intern(m, 0 / 0) end)
  end)
end)

helpers.on_both_proxies("otom.clear", function(new)
  it("leaves an empty map that works", function()
    local m = new(1, "a", 2, "b")
    assert.equal(2, #m)
    assert.same(pack(), pack(otom.clear(m)))
    assert_pairs({}, m)
    table.insert(m, "c")
    assert_pairs({ 1, "c" }, m)
  end)
end)

helpers.on_both_proxies("otom.freeze", function(new)
  it("returns the proxy and its inverse, every time", function()
    local m, inverse = new()
    for _ = 1, 2 do
      local first, second = otom.freeze(m)
      assert.equal(m, first)
      assert.equal(inverse, second)
    end
  end)

  it("stops every write", function()
    local m, inverse = otom.freeze(new(1, "b", 2, "a"))
    for _, write in ipairs({
      function() m[3] = "c" end,
      function() m[1] = "b" end,
      function() m[1] = nil end,
      function() m[nil] = nil end,
      function() inverse.a = 5 end,
      function() otom.set(m, 1, "c") end,
      function() otom.add(m, 1, "b") end,
      function() otom.intern(m, "c") end,
      function() otom.update(m, {}) end,
      function() otom.clear(inverse) end,
      function() table.insert(m, "c") end,
      function() table.remove(m) end,
      function() table.sort(m) end,
      function() table.move({ "c" }, 1, 1, 1, m) end,
    }) do
      assert_raises("attempt to modify a frozen otom", write)
    end
    assert_pairs({ 1, "b", 2, "a" }, m)
  end)

  it("lets intern read", function()
    assert.equal(1, otom.intern(otom.freeze(new(1, "a")), "a"))
  end)
end)
