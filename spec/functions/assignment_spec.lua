local otom = require("otom")
local helpers = require("spec.support.helpers")
local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

helpers.on_both_proxies("a read", function(new)
  it("gives the partner, or nil", function()
    local m, inverse = new("a", 1)
    assert.equal(1, m.a)
    assert.equal("a", inverse[1])
    assert.is_nil(m[1])
    assert.is_nil(inverse.a)
  end)

  it("gives nil for nil and NaN", function()
    local m = new(0, 0, false, false, 0.5, 0.5)
    assert.is_nil(m[nil])
    assert.is_nil(m[0 / 0])
  end)

  it("treats every name as data", function()
    local m = new()
    for _, name in ipairs({ "size", "new", "inverse", "__index", "__name", "__metatable" }) do
      assert.is_nil(m[name])
      m[name] = name .. "!"
      assert.equal(name .. "!", m[name])
    end
  end)
end)

helpers.on_both_proxies("an assignment", function(new)
  it("puts a new pair last", function()
    assert_pairs({ "z", 1, "a", 2, "m", 3 }, new("z", 1, "a", 2, "m", 3))
  end)

  it("edits in place the pair that has its key", function()
    local m, inverse = new("a", 1, "b", 2)
    m.a = 3
    assert_pairs({ "a", 3, "b", 2 }, m)
    assert.is_nil(inverse[1])
  end)

  it("edits in place the pair that has its value", function()
    local m = new("a", 1, "b", 2)
    m.c = 1
    assert_pairs({ "c", 1, "b", 2 }, m)
    assert.is_nil(m.a)
  end)

  it("keeps the place of its key when two pairs match", function()
    local m = new("a", 1, "b", 2, "c", 3, "d", 4)
    m.c = 1
    assert_pairs({ "b", 2, "c", 1, "d", 4 }, m)
    m.b = 4
    assert_pairs({ "b", 4, "c", 1 }, m)
  end)

  it("leaves a pair that is already there in its place", function()
    assert_pairs({ "a", 1, "b", 2 }, new("a", 1, "b", 2, "a", 1))
  end)

  it("of nil deletes by key", function()
    assert_pairs({ "b", 2 }, new("a", 1, "b", 2, "a", nil, "absent", nil))
  end)

  it("to nil deletes by value", function()
    assert_pairs({ "b", 2 }, new("a", 1, "b", 2, nil, 1, nil, "absent"))
  end)

  it("of nil to nil does nothing", function()
    assert_pairs({ "a", 1 }, new("a", 1, nil, nil))
  end)

  it("puts a deleted pair last when it comes back", function()
    assert_pairs({ "b", 2, "a", 1 }, new("a", 1, "b", 2, "a", nil, "a", 1))
  end)

  it("refuses NaN and changes nothing", function()
    local m, nan, message = new("a", 1), 0 / 0, "cannot use NaN as a key or value"
    assert_raises(message, function() m[nan] = 1 end)
    assert_raises(message, function() m.a = nan end)
    assert_raises(message, function() m[nan] = nil end)
    assert_raises(message, function() m[nil] = nan end)
    assert_pairs({ "a", 1 }, m)
  end)
end)

helpers.on_both_proxies("a proxy", function(new)
  it("is userdata, which the raw functions refuse", function()
    local m = new(1, 1)
    assert.equal("userdata", type(m))
    for _, raw in ipairs({ rawget, rawset, rawlen, next }) do
      assert.error_matches(function() raw(m, 1, 1) end, "bad argument #1")
    end
  end)

  it("hides and keeps its metatable", function()
    local m = new()
    assert.is_false(getmetatable(m))
    assert.has_error(function() setmetatable(m, {}) end)
  end)

  it("equals only itself", function()
    local m, inverse = new(1, 1)
    assert.is_true(m == otom.inverse(inverse))
    assert.is_false(m == inverse)
    assert.is_false(m == new(1, 1))
  end)
end)
