-- On Lua 5.5, equal short strings can be separate objects. On the others these are ordinary strings.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")
local uninterned = require("spec.support.dialect").uninterned

local assert_pairs = helpers.assert_pairs

describe("a short string from a file", function()
  helpers.it_with("uninterned short strings", "is an object of its own", function()
    assert.equal("a", uninterned("a"))
    assert.are_not.equal(("%p"):format("a"), ("%p"):format(uninterned("a")))
  end)

  it("is found by its text when no equal string has existed meanwhile, at every length", function()
    local m, inverse = otom.new()
    for length = 1, 45 do m[uninterned(("q"):rep(length))] = uninterned(("w"):rep(length)) end
    helpers.heap()
    for length = 1, 45 do
      assert.equal(("w"):rep(length), m[uninterned(("q"):rep(length))])
      assert.equal(("q"):rep(length), inverse[("w"):rep(length)])
    end
  end)

  it("is read and deleted where the C stack has no room to intern it", function()
    local m, key = otom.new({ a = 1, b = 2 }), uninterned("b")
    assert.equal(2, helpers.at_deepest_call(function() return m[key] end))
    helpers.at_deepest_call(function() m[key] = nil end)
    assert_pairs({ "a", 1 }, m)
  end)

  it("is a repeat in a source", function()
    local source = { "a", uninterned("a"), uninterned("a") }
    for _, factory in ipairs({ false, ipairs }) do
      assert.error_matches(function() otom.new(source, nil, factory) end, "not one-to-one", 1, true)
      assert_pairs({ 1, "a" }, otom.new(source, otom.FIRST, factory))
      assert_pairs({ 3, "a" }, otom.new(source, otom.LAST, factory))
    end
    assert_pairs({ "k", 2 }, otom.new({ uninterned("k"), 1, "k", 2 }, nil, helpers.in_order))
  end)
end)

local function interned(text) return text end

for name, forms in pairs({
  ["a short string from a file, for one that is interned"] = { interned, uninterned },
  ["an interned string, for one from a file"] = { uninterned, interned },
  ["a short string from a file, for another"] = { uninterned, uninterned },
}) do
  local stored, given = table.unpack(forms)

  helpers.in_every_cache_state(name, function(drive)
    local m, inverse
    before_each(function()
      m = otom.new()
      m[stored("a")] = stored("x")
      m[stored("b")] = stored("y")
      m, inverse = drive(m)
    end)

    it("is the same key to a read", function()
      assert.same({ "x", "b" }, { m[given("a")], inverse[given("y")] })
      assert.is_nil(m[given("x")])
      assert.same({ "y", "?", "x" }, otom.translate(m, { given("b"), given("c"), given("a") }, { default = "?" }))
      assert.equal("a", otom.intern(m, given("x")))
      assert.is_true(otom.equal(m, (otom.new({ a = given("x"), b = given("y") }))))
    end)

    it("is the same key to a write", function()
      assert.same({ false, "value exists" }, { otom.add(m, "c", given("x")) })
      m[given("a")] = given("y")
      assert_pairs({ "a", "y" }, m)
      assert.same({}, { m.b, inverse.x })
      otom.update(m, { given("c"), given("y") }, otom.LAST, helpers.in_order)
      assert_pairs({ "c", "y" }, caches.drive(m, "both sides cached"))
    end)

    it("is the same key to a delete", function()
      m[given("a")], m[nil] = nil, given("y")
      assert_pairs({}, m)
      assert.same({}, { m.a, m.b, inverse.x, inverse.y })
    end)

    it("is the same key to an iterator, even once deleted", function()
      local step = pairs(m)
      step(m)
      assert.same({ "b", "y" }, { otom.next(m, given("a")) })
      assert.same({ "b", "y" }, { pairs(m)(m, given("a")) })
      m[given("a")] = nil
      assert.same({ "b", "y" }, { otom.next(m, given("a")) })
      assert.same({ "b", "y" }, { step(m, given("a")) })
    end)

    it("is the same key to a loop that saw it evicted", function()
      local step = pairs(m)
      step(m)
      m.holder = "y"
      m[given("b")] = "z"
      assert.same({ "b", "z" }, { step(m, given("a")) })
    end)
  end)
end
