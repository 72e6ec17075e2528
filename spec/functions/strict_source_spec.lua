-- What a strict map refuses in a source, where an ordinary one would lose a row.
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order

local function rows(text)
  local next_row = text:gmatch("(%a+) (%d+)")
  return function()
    local name, port = next_row()
    return name, name and tonumber(port)
  end
end

local function words(text) return text:gmatch("%a+") end

local SERVICES = "echo 7\nssh 22\necho 4"
local REPEATED_KEY = "source is not one-to-one: key 'echo' has the values 7 and 4"

local function updater(make)
  return function(...)
    local m = make()
    otom.update(m, ...)
    return m
  end
end

for name, load in pairs({ ["otom.strict"] = otom.strict, ["otom.update of a strict map"] = updater(otom.strict) }) do
  describe(name, function()
    it("names a key that comes twice, and both of its values", function()
      local hidden = setmetatable({}, { __pairs = function() return rows(SERVICES) end })
      assert.error_matches(function() load(SERVICES, nil, rows) end, REPEATED_KEY, 1, true)
      assert.error_matches(function() load(SERVICES, otom.ERR, rows) end, REPEATED_KEY, 1, true)
      assert.error_matches(function() load(hidden) end, REPEATED_KEY, 1, true)
    end)

    it("keeps the earlier pair under FIRST, and the later under LAST", function()
      assert_pairs({ "echo", 7, "ssh", 22 }, load(SERVICES, otom.FIRST, rows))
      assert_pairs({ "echo", 4, "ssh", 22 }, load(SERVICES, otom.LAST, rows))
    end)

    it("leaves the value of a pair that it does not keep to a later row", function()
      assert_pairs({ "a", 1, "b", 2 }, load("a 1 a 2 b 2", otom.FIRST, rows))
      assert_pairs({ "a", 2, "b", 1 }, load("a 1 a 2 b 1", otom.LAST, rows))
    end)

    it("refuses a row whose key and value belong to two earlier rows", function()
      assert.error_matches(function() load("a 1 b 2 a 2", nil, rows) end, "source is not one-to-one: ", 1, true)
    end)

    for mode = otom.ERR, otom.LAST do
      it("takes the same pair twice, in mode " .. mode, function()
        assert_pairs({ "echo", 7, "ssh", 22 }, load("echo 7 ssh 22 echo 7", mode, rows))
      end)

      it("refuses a row without a value, in mode " .. mode, function()
        assert.error_matches(function() load("one two", mode, words) end, "no value")
        assert.error_matches(function() load({ "a", 1, "a" }, mode, in_order) end, "no value")
      end)
    end

    it("takes false for a value", function() assert_pairs({ "a", false }, load({ "a", false }, nil, in_order)) end)
  end)
end

describe("a strict map", function()
  it("points at the caller's line for a repeated key", function()
    assert_raises(REPEATED_KEY, function() otom.strict(SERVICES, nil, rows) end)
  end)

  it("refuses io.lines as a factory", function()
    assert.error_matches(function() otom.strict("LICENSE", nil, io.lines) end, "no value")
  end)

  it("is left as it was by an update that it refuses", function()
    local m = otom.strict({ ssh = 2222 })
    assert_raises(REPEATED_KEY, function() otom.update(m, SERVICES, nil, rows) end)
    assert.error_matches(function() otom.update(m, { "new", 1, "ssh" }, nil, in_order) end, "no value")
    assert_pairs({ "ssh", 2222 }, m)
  end)

  it("takes a new value from an update for a key that it has, in any mode", function()
    for mode = otom.ERR, otom.LAST do
      local m = otom.strict({ ssh = 2222 })
      otom.update(m, "ssh 22", mode, rows)
      assert_pairs({ "ssh", 22 }, m)
    end
  end)
end)

for name, load in pairs({ ["otom.new"] = otom.new, ["otom.update of an ordinary map"] = updater(otom.new) }) do
  describe(name, function()
    it("keeps the later value of a key in any mode, and passes over a row without one", function()
      for mode = otom.ERR, otom.LAST do
        assert_pairs({ "echo", 4, "ssh", 22 }, load(SERVICES, mode, rows))
        assert_pairs({}, load("one two", mode, words))
      end
    end)
  end)
end
