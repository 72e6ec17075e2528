local otom = require("otom")
local helpers = require("spec.support.helpers")

local function sound_save()
  return {
    otom_format = 1, kind = "strict", frozen = false, size = 3,
    keys = { 1, 2, 7 }, values = { "a", "b", "c" }, next_key = 8, next_value = false,
  }
end

local function changed(fields)
  local saved = sound_save()
  for name, value in pairs(fields) do saved[name] = value end
  return saved
end

local function assert_damaged(saved)
  assert.error_matches(function() otom.load(saved) end, "^damaged otom save: %S")
end

describe("otom.load", function()
  it("takes the save that the other specs damage", function()
    helpers.assert_pairs({ 1, "a", 2, "b", 7, "c" }, otom.load(sound_save()))
  end)

  it("refuses a save that lacks a field, or has one of the wrong type", function()
    for name in pairs(sound_save()) do
      if name ~= "otom_format" then
        local saved = sound_save()
        saved[name] = nil
        assert_damaged(saved)
        for _, wrong in ipairs({ "text", 0.5, print }) do assert_damaged(changed({ [name] = wrong })) end
      end
    end
  end)

  for damage, fields in pairs({
    ["a hole among the keys"] = { keys = { 1, nil, 7 } },
    ["a hole among the values"] = { values = { nil, "b", "c" } },
    ["too few keys"] = { keys = { 1, 2 } },
    ["too few values"] = { values = { "a", "b" } },
    ["too many keys"] = { keys = { 1, 2, 7, 3 } },
    ["too many values"] = { values = { "a", "b", "c", "d" } },
    ["two lists that have both lost their end"] = { keys = { 1, 2 }, values = { "a", "b" } },
    ["a size that is too low"] = { size = 2 },
    ["a negative size"] = { size = -1 },
    ["a size that no memory could hold"] = { size = math.maxinteger },
    ["a repeated key"] = { keys = { 1, 7, 7 } },
    ["a key that is repeated in another spelling"] = { keys = { 1, 7, "otom:float:7.0" } },
    ["a repeated value"] = { values = { "a", "b", "a" } },
    ["a repeated value, in an ordinary map"] = { kind = "ordinary", values = { "a", "b", "a" } },
    ["a repeated key, in an ordinary map"] = { kind = "ordinary", keys = { 1, 7, 7 } },
    ["a repeated pair"] = { keys = { 1, 7, 7 }, values = { "a", "b", "b" } },
    ["a next id that is in use"] = { next_key = 7 },
    ["a next id below one that is in use"] = { next_key = 3 },
    ["a next id that a float key has"] = { keys = { 1, 2, "otom:float:8.0" } },
    ["no next id, though there are ids"] = { next_key = false },
    ["no next id, though there is a negative id"] = { values = { "a", "b", -1 } },
    ["a next id of the values that is too low"] = { values = { "a", "b", 5 }, next_value = 5 },
    ["a next id that is true"] = { next_value = true },
    ["a bare float"] = { values = { "a", "b", 0.5 } },
    ["a bare infinity"] = { values = { "a", "b", math.huge } },
    ["a bare NaN"] = { keys = { 1, 2, 0 / 0 } },
    ["an enum that is not frozen"] = { kind = "inverse of enum" },
    ["an enum whose names are no strings"] = { kind = "enum", frozen = true },
    ["the inverse of an enum with one name that is no string"] = {
      kind = "inverse of enum", frozen = true, values = { "a", true, "c" },
    },
  }) do
    it("refuses a save with " .. damage, function() assert_damaged(changed(fields)) end)
  end

  it("points at the caller's line", function()
    local _, message = pcall(function() otom.load(changed({ size = 2 })) end)
    assert.matches("damaged_save_spec%.lua:%d+: damaged otom save: ", message)
  end)

  it("refuses text that it does not know", function()
    for _, text in ipairs({
      "", "list:1", "null:", "integer", "integer:", "integer:1.5", "integer:12x", "integer:9223372036854775808",
      "float:", "float:two", "float:nan", "float:NaN", "string:%", "string:%E", "string:%G0", "string:%+1",
    }) do
      local highest = "otom:integer:" .. math.maxinteger
      assert_damaged(changed({ values = { "a", "b", "otom:" .. text }, next_value = highest }))
    end
  end)

  it("refuses a table that is no save", function()
    for _, other in ipairs({ {}, { "a", "b" }, { keys = { 1 }, values = { "a" } } }) do
      assert.error_matches(function() otom.load(other) end, "not an otom save")
    end
  end)

  it("refuses a newer format, whatever its fields", function()
    assert.error_matches(function() otom.load(changed({ otom_format = 2 })) end, "newer")
    assert.error_matches(function() otom.load({ otom_format = 2.0 }) end, "newer")
  end)

  it("refuses a format that no release has had", function()
    for _, format in ipairs({ 0, -1, 0.5, "1", true }) do
      assert.error_matches(function() otom.load(changed({ otom_format = format })) end, "otom save")
    end
  end)

  it("refuses what is no table", function()
    assert.error_matches(function() otom.load() end, "bad argument #1")
    for _, other in ipairs({ false, 1, '{"otom_format":1}', (otom.new()) }) do
      assert.error_matches(function() otom.load(other) end, "bad argument #1")
    end
  end)
end)
