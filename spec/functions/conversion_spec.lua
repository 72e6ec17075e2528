local json = require("dkjson")
local otom = require("otom")
local helpers = require("spec.support.helpers")
local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

helpers.on_both_proxies("otom.translate", function(new)
  it("makes a new list of partners, for a list of any length", function()
    local m, list, expected = new(), {}, {}
    for i = 1, 40 do
      assert.same(expected, otom.translate(m, list))
      list[i], expected[i] = i % 3 == 0 and ("k"):rep(40 + i) or i, i % 2 == 0 and "v" .. i or i / 2
      m[list[i]] = expected[i]
    end
  end)

  it("puts the default, even false, for a missing item", function()
    local m = new("a", 1)
    assert.same({ 1, "?", "?", 1 }, otom.translate(m, { "a", "b", 0 / 0, "a" }, { default = "?" }))
    assert.same({ false }, otom.translate(m, { "b" }, { default = false }))
  end)

  it("names the position of the first missing item", function()
    local m, list = new("a", 1), {}
    for i = 1, 30 do list[i] = i < 27 and "a" or "b" end
    assert_raises("item 27 of the list is not in the map", function() otom.translate(m, list) end)
  end)

  it("takes a proxy as the list", function()
    local m = new(1, 2, 2, 1)
    assert.same({ 1, 2 }, otom.translate(m, m))
  end)

  it("honours __len and __index, which may change the map", function()
    local m = new()
    local list = setmetatable({}, {
      __len = function() return 3 end,
      __index = function(_, i)
        otom.clear(m)
        m[i] = "v" .. i
        return i
      end,
    })
    assert.same({ "v1", "v2", "v3" }, otom.translate(m, list))
  end)

  it("does not trust a huge or negative length", function()
    local function list(length) return setmetatable({}, { __len = function() return length end }) end
    assert_raises("item 1 of the list is not in the map", function() otom.translate(new(), list(math.maxinteger)) end)
    assert.same({}, otom.translate(new(), list(-1)))
  end)

  it("refuses what is no sequence", function()
    local m, prefix = new(), "bad argument #2 to 'translate' (table expected, got "
    assert_raises(prefix .. "no value)", function() otom.translate(m) end)
    assert_raises(prefix .. "string)", function() otom.translate(m, "abc") end)
    assert_raises(prefix .. "FILE*)", function() otom.translate(m, io.stdout) end)
  end)
end)

helpers.on_both_proxies("otom.totable", function(new)
  it("makes a plain table that is no longer tied to the map", function()
    local m = new("a", false, 1.0, "b")
    local result = otom.totable(m)
    m.c = 3
    assert.same({ "b", a = false }, result)
    assert.is_nil(getmetatable(result))
  end)

  it("round-trips through JSON, as an array and as an object", function()
    local m, inverse = new(2, "b", 1, "a", 3, "c")
    assert.equal('["a","b","c"]', json.encode(otom.totable(m)))
    for _, proxy in ipairs({ m, inverse }) do
      assert.is_true(otom.equal(proxy, otom.new((json.decode(json.encode(otom.totable(proxy)))))))
    end
  end)
end)

helpers.on_both_proxies("otom.copy", function(new)
  it("keeps the order, and faces as its source does", function()
    local copy, inverse = otom.copy(new("z", 1, "gone", 0, ("x"):rep(50), 2, "gone", nil))
    assert_pairs({ "z", 1, ("x"):rep(50), 2 }, copy)
    assert.equal(inverse, otom.inverse(copy))
    assert_pairs({}, otom.copy(new()))
  end)

  it("shares nothing with its source", function()
    local m = new("a", "x", "b", "y")
    local copy = otom.copy(m)
    m.a, copy.b = "changed", nil
    copy.c = "z"
    assert_pairs({ "a", "changed", "b", "y" }, m)
    otom.clear(m)
    collectgarbage()
    assert_pairs({ "a", "x", "c", "z" }, copy)
  end)

  it("takes no room for deleted pairs", function()
    local m = new()
    for i = 1, 10000 do m[i] = i end
    for i = 1001, 10000 do m[i] = nil end
    local before = helpers.heap()
    local copy = otom.copy(m)
    assert.is_true(helpers.heap() - before < 40 * otom.size(copy))
  end)

  it("is not frozen", function()
    assert.equal("otom", otom.type(otom.copy(otom.freeze(new("a", 1)))))
  end)
end)
