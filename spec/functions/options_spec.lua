-- Options are a table, so that the extra result of another call cannot pass for one.
local json = require("dkjson")
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs = helpers.assert_pairs

local NO_TABLES = { 0, 1.5, "first", true, false, print, io.stdout }

local function assert_refused(number, form, call)
  local ok, message = pcall(call)
  assert.is_false(ok)
  assert.matches(("bad argument #%d"):format(number), message, 1, true)
  assert.matches(form, message, 1, true)
end

describe("the options of otom.enum", function()
  local function assert_refuses(options)
    assert_refused(2, "{first = 0}", function() otom.enum({ "A" }, options) end)
  end

  it("give the first value", function() assert_pairs({ "A", 0, "B", 1 }, otom.enum({ "A", "B" }, { first = 0 })) end)

  it("may be empty, for any source", function()
    assert_pairs({ "A", 1 }, otom.enum({ "A" }, {}))
    assert_pairs({ "A", 7 }, otom.enum({ A = 7 }, {}))
  end)

  it("are not the second result of a decoder", function()
    assert_refused(2, "{first = 0}", function() otom.enum(json.decode('["A","B"]')) end)
  end)

  it("must be a table", function()
    for _, options in ipairs(NO_TABLES) do assert_refuses(options) end
  end)

  it("must be known", function()
    for _, options in ipairs({ { frist = 0 }, { 0 }, { first = 0, default = 1 }, { [true] = 1 } }) do
      assert_refuses(options)
    end
  end)
end)

describe("the options of otom.translate", function()
  local m = otom.new({ a = 1 })

  local function assert_refuses(options)
    assert_refused(3, "{default = x}", function() otom.translate(m, { "a" }, options) end)
  end

  it("give a default of any type", function()
    for _, default in ipairs({ false, 0, "?", {} }) do
      assert.equal(default, otom.translate(m, { "a", "b" }, { default = default })[2])
    end
  end)

  it("may be nil or empty, and then a missing item is an error", function()
    local message = "item 2 of the list is not in the map"
    helpers.assert_raises(message, function() otom.translate(m, { "a", "b" }, nil) end)
    helpers.assert_raises(message, function() otom.translate(m, { "a", "b" }, {}) end)
  end)

  it("are not the second result of a decoder", function()
    assert_refused(3, "{default = x}", function() otom.translate(m, json.decode('["a","misspelt"]')) end)
  end)

  it("must be a table, even if no item is missing", function()
    for _, options in ipairs(NO_TABLES) do assert_refuses(options) end
    assert_refuses(m)
  end)

  it("must be known", function()
    for _, options in ipairs({ { defualt = 0 }, { "?" }, { default = 0, first = 1 }, { [true] = 1 } }) do
      assert_refuses(options)
    end
  end)
end)
