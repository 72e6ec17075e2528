-- For a Lua in which a literal and an equal string that is made later can be two objects.
local otom = require("otom")
local dialect = require("spec.support.dialect")
local helpers = require("spec.support.helpers")

local assert_pairs = helpers.assert_pairs

local function made(text) return (text .. "!"):sub(1, -2) end

describe("a literal and an equal string that is made later", function()
  it("are the same key to each read, before and after the side has a cache", function()
    local m = otom.new()
    m.ann = 1
    for _ = 1, 1000 do assert.equal(1, m[made("ann")]) end
  end)

  it("are the same key and the same value to a write, when they are empty too", function()
    for _, text in ipairs({ "ann", "", "forty bytes, which is still not too long" }) do
      local m = otom.new()
      m[text] = 1
      m[made(text)] = 2
      assert_pairs({ text, 2 }, m)
      assert.same({ false, "value exists" }, { otom.add(otom.inverse(m), 3, made(text)) })
      m[made(text)] = nil
      assert_pairs({}, m)
    end
  end)

  it("are the same member of an enum", function()
    assert.equal(2, otom.enum({ "OPEN", "SHUT" })[made("SHUT")])
  end)

  it("get one id", function()
    local word_of = otom.new()
    assert.same({ 1, 1 }, { otom.intern(word_of, "oak"), otom.intern(word_of, made("oak")) })
  end)

  it("are a repeat in a source", function()
    assert.error_matches(function() otom.new({ "oak", made("oak") }) end, "not one-to-one", 1, true)
  end)

  it("are the same item to translate, and the same key to next and equal", function()
    local m = otom.new({ "a", 1, "b", 2 }, nil, helpers.in_order)
    assert.same({ 2, 1 }, otom.translate(m, { made("b"), made("a") }))
    assert.same({ "b", 2 }, { otom.next(m, made("a")) })
    assert.is_true(otom.equal(m, (otom.new({ [made("a")] = 1, [made("b")] = 2 }))))
  end)
end)

describe("a short string from a file", function()
  -- Otherwise Lua would intern it for a cache, and that could fail in the middle of the write.
  helpers.it_with("uninterned short strings", "is interned before it is stored", function()
    local m = otom.new()
    m[1] = dialect.uninterned("ann")
    assert.equal(("%p"):format(made("ann")), ("%p"):format(m[1]))
  end)
end)
