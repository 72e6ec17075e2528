local otom = require("otom")
local helpers = require("spec.support.helpers")
local same = require("spec.support.values").same

helpers.on_both_proxies("keys and values", function(new)
  local function assert_distinct(list)
    local m, inverse = new()
    for i, key in ipairs(list) do m[key] = list[i % #list + 1] end
    collectgarbage()
    assert.equal(#list, otom.size(m))
    for i, key in ipairs(list) do
      assert.is_true(same(list[i % #list + 1], m[key]))
      assert.is_true(same(key, inverse[m[key]]))
    end
  end

  it("can be of every type", function()
    local function closure() return new end
    assert_distinct({
      false, true, 0, 1, 0.5, "", "\0", "\0\0", "\xff", ("x"):rep(1e5), {}, closure, print, ("x"):gmatch("."),
      coroutine.create(closure), io.stdout, debug.upvalueid(closure, 1), (otom.new()),
    })
  end)

  it("can be the map itself", function()
    local m, inverse = new()
    m[m], m[inverse] = inverse, m
    assert.equal(inverse, m[m])
    assert.equal(inverse, inverse[m])
  end)

  it("differ where table keys do", function()
    assert_distinct({
      2.0 ^ 53, (1 << 53) + 1, 2.0 ^ 63, math.maxinteger, math.mininteger, math.huge, -math.huge, 1, "1", "1.0",
      0.5, string.unpack("i8", string.pack("d", 0.5)), true,
    })
  end)

  it("never meet through __eq", function()
    local always = { __eq = function() return true end }
    assert_distinct({ setmetatable({}, always), setmetatable({}, always) })
  end)

  it("are one key when they are equal numbers", function()
    for integer, float in pairs({ [1] = 1.0, [0] = -0.0, [1 << 53] = 2.0 ^ 53, [math.mininteger] = -2.0 ^ 63 }) do
      local m = new(integer, "first", float, "second")
      assert.equal(1, otom.size(m))
      assert.equal("second", m[integer])
    end
  end)

  it("are one key when they are equal strings, of any length", function()
    local m, inverse = new()
    for length = 0, 300 do m[("k"):rep(length)] = ("v"):rep(length) end
    collectgarbage()
    for length = 0, 300 do
      assert.equal(("v"):rep(length), m[("k"):rep(length)])
      inverse[("v"):rep(length)] = nil
    end
    assert.equal(0, otom.size(m))
  end)

  it("read back as the number last written, on both sides", function()
    local m, inverse = new()
    for _, number in ipairs({ 0, 0.0, -0.0, 0, 1.0, 1, 2.0 ^ 53, -2.0 ^ 63 }) do
      m[number], m.key = "value", number
      assert.is_true(same(number, inverse.value))
      assert.is_true(same(number, m.key))
    end
  end)

  it("come out of pairs normalised as keys, and as written as values", function()
    local items = helpers.flatten(new(1.0, 2.0, -0.0, -0.0))
    for i, expected in ipairs({ 1, 2.0, 0, -0.0 }) do assert.is_true(same(expected, items[i])) end
  end)
end)
