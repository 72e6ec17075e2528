local otom = require("otom")
local helpers = require("spec.support.helpers")
local saves = require("spec.support.saves")
local values = require("spec.support.values")

helpers.on_both_proxies("otom.save", function(new)
  --- Asserts that a key and a value are both saved as `expected`, and come back as they were.
  local function assert_saved_as(expected, item)
    local saved = otom.save(new(item, item))
    assert.same({ { expected }, { expected } }, { saved.keys, saved.values })
    assert.is_true(values.same(expected, saved.keys[1]) and values.same(expected, saved.values[1]))
    local loaded, inverse = otom.load(saved)
    assert.is_true(values.same(item, loaded[item]) and values.same(item, inverse[item]))
  end

  it("gives one plain table, with the pairs of its side in order", function()
    local m, inverse = new(5, "e", 9, "gone", 1, "a", 9, nil)
    local results = { otom.save(m) }
    local saved = results[1]
    assert.same({ {
      otom_format = 1, kind = "ordinary", frozen = false, size = 2,
      keys = { 5, 1 }, values = { "e", "a" }, next_key = 10, next_value = false,
    } }, results)
    assert.same({}, { debug.getmetatable(saved), debug.getmetatable(saved.keys), debug.getmetatable(saved.values) })
    saved = otom.save(otom.view(inverse))
    assert.same({ { "e", "a" }, { 5, 1 }, false, 10 }, { saved.keys, saved.values, saved.next_key, saved.next_value })
  end)

  it("gives two lists for an empty map too", function()
    local saved = otom.save(new())
    assert.same({ 0, {}, {}, false, false }, { saved.size, saved.keys, saved.values, saved.next_key, saved.next_value })
    assert.are_not.equal(saved.keys, saved.values)
  end)

  it("shares nothing with the map, or with one that is loaded from it", function()
    local m = new(1, "a", 2, "b")
    local saved = otom.save(m)
    local loaded = otom.load(saved)
    m[1], loaded[2] = "changed", "other"
    assert.same({ { 1, 2 }, { "a", "b" } }, { saved.keys, saved.values })
    saved.values[1], saved.values[2] = nil, nil
    collectgarbage()
    helpers.assert_list({ "changed", "b" }, m)
    helpers.assert_list({ "a", "other" }, loaded)
  end)

  it("leaves ordinary ids, names and booleans as they are", function()
    for _, item in ipairs({
      0, -1, 99999999999999, -99999999999999, true, false,
      "", "name", "2.0", "100%", "a\0b\n", "Jos\u{e9}", "\u{10ffff}", "otom", "Otom:null", " otom:", ("x"):rep(100),
    }) do
      assert_saved_as(item, item)
    end
  end)

  it("leaves objects as they are", function()
    for _, item in ipairs({ {}, print, io.stdout, coroutine.create(print), (otom.new()) }) do
      assert_saved_as(item, item)
    end
  end)

  it("writes an integer of 15 digits or more as text", function()
    for _, item in ipairs({ 100000000000000, -100000000000000, 123456789012345, math.maxinteger, math.mininteger }) do
      assert_saved_as("otom:integer:" .. item, item)
    end
    assert.equal("otom:integer:100000000000000", otom.save(new(99999999999999, "a")).next_key)
  end)

  it("writes every float as text", function()
    for text, item in pairs({
      ["2.0"] = 2.0, ["0.0"] = 0.0, ["-0.0"] = -0.0, ["0.1"] = 0.1, ["1e300"] = 1e300,
      inf = math.huge, ["-inf"] = -math.huge,
    }) do
      assert_saved_as("otom:float:" .. text, item)
    end
  end)

  it("escapes a string that is no UTF-8, or that looks like such text", function()
    for item, text in pairs({
      ["Jos\xe9"] = "Jos%E9",
      ["\xff 100% ~\0\n\x7f\u{e9}"] = "%FF 100%25 ~%00%0A%7F%C3%A9",
      ["\xed\xa0\x80"] = "%ED%A0%80",
      ["\xc0\x80"] = "%C0%80",
      ["\xf4\x90\x80\x80"] = "%F4%90%80%80",
      ["otom:"] = "otom:",
      ["otom:null"] = "otom:null",
    }) do
      assert_saved_as("otom:string:" .. text, item)
    end
  end)
end)

describe("otom.save", function()
  it("names the kind of the side, and whether it is frozen", function()
    local value_of, name_of = otom.enum({ "A" })
    for m, expected in pairs({
      [otom.strict()] = { "strict", false },
      [otom.freeze(otom.strict())] = { "strict", true },
      [otom.freeze(otom.new())] = { "ordinary", true },
      [value_of] = { "enum", true },
      [name_of] = { "inverse of enum", true },
    }) do
      local saved = otom.save(m)
      assert.same(expected, { saved.kind, saved.frozen })
    end
  end)

  it("refuses what is no map", function()
    helpers.assert_raises("bad argument #1 to 'save' (otom expected, got table)", function() otom.save({}) end)
  end)
end)

describe("otom.load", function()
  for name, make in pairs(saves.MAPS) do
    it("gives back both sides of " .. name, function()
      local m = make()
      for _, side in ipairs({ m, otom.inverse(m) }) do
        local proxies = { otom.load(otom.save(side)) }
        assert.same({ 2, true }, { #proxies, otom.inverse(proxies[1]) == proxies[2] })
        saves.assert_state(saves.state_of(side), proxies[1])
      end
    end)
  end

  it("leaves the save as it is, to be loaded again", function()
    local m = saves.MAPS["awkward floats"]()
    local saved = otom.save(m)
    otom.clear((otom.load(saved)))
    assert.same(otom.save(m), saved)
  end)

  it("takes a float with an integer value as that integer, as cjson gives it", function()
    local m = otom.load({
      otom_format = 1.0, kind = "ordinary", frozen = false, size = 2.0,
      keys = { 1.0, -0.0 }, values = { "otom:float:3.0", 4.0 }, next_key = 7.0, next_value = 5.0,
    })
    saves.assert_state({
      kind = "ordinary", frozen = false, keys = { 1, 0 }, values = { 3.0, 4 }, next_key = 7, next_value = 5,
    }, m)
    assert.equal("integer", math.type(otom.intern(m, "new")))
  end)
end)
