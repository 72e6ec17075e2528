local otom = require("otom")
local helpers = require("spec.support.helpers")
local uninterned = require("spec.support.dialect").uninterned

local assert_pairs, assert_raises, in_order = helpers.assert_pairs, helpers.assert_raises, helpers.in_order

local REPEAT = "source is not one-to-one: "
local NOT_A_LIST = "bad argument #2 to 'enum' (only a list of names can be numbered)"
local NOT_A_MEMBER = "an enum's names must be strings, and its values must not be nil"

local function assignments(text) return text:gmatch("(%u+)=(%l)") end

--- A factory that gives the words of a text as a list.
local function words(text)
  local next_word = text:gmatch("%u+")
  return function(_, index)
    local word = next_word()
    return word and index + 1, word
  end, nil, 0
end

describe("otom.enum, with a factory of names and values,", function()
  it("keeps the factory's order, on both sides", function()
    local Size, size_name = otom.enum("SMALL=s MEDIUM=m LARGE=l", nil, assignments)
    assert_pairs({ "SMALL", "s", "MEDIUM", "m", "LARGE", "l" }, Size)
    assert.same({ "s", "m", "l" }, otom.keys(size_name))
  end)

  it("keeps that order when the values are all numbers, or of any type", function()
    for _, members in ipairs({
      { "B", 2, "C", 3, "A", 1 },
      { "B", 0.5, "A", -1, "C", -7 },
      { "Z", false, ("L"):rep(100), print, uninterned("A"), 1 },
    }) do
      assert_pairs(members, otom.enum(members, nil, in_order))
    end
  end)

  it("keeps the order of more members than it first has room for", function()
    local members = {}
    for i = 1, 100 do members[2 * i - 1], members[2 * i] = "N" .. i * 37 % 101, i * 53 % 101 end
    local value_of, name_of = otom.enum(members, nil, in_order)
    assert_pairs(members, value_of)
    assert.equal(100, #name_of)
  end)

  it("keeps the order of a map or a view that pairs reads, which it otherwise sorts", function()
    local source = otom.new({ "B", 2, "A", 1 }, nil, in_order)
    for _, route in ipairs({ source, (otom.view(source)) }) do
      assert_pairs({ "B", 2, "A", 1 }, otom.enum(route, nil, pairs))
      assert_pairs({ "A", 1, "B", 2 }, otom.enum(route))
    end
  end)

  it("keeps the order in which pairs gives a plain table", function()
    local source = {}
    for i = 1, 30 do source["N" .. i] = i end
    assert_pairs(helpers.flatten(source), otom.enum(source, nil, pairs))
  end)

  it("makes a real enum", function()
    local Size, size_name = otom.enum("SMALL=s LARGE=l", nil, assignments)
    assert.matches("^strict otom", tostring(Size))
    assert_raises("attempt to modify a frozen otom", function() Size.HUGE = "h" end)
    assert_raises("enum has no member 'HUGE'", function() return Size.HUGE end)
    assert.is_nil(size_name.h)
  end)

  it("names a value or a name that comes twice", function()
    local function enum(text) otom.enum(text, nil, assignments) end
    for text, problem in pairs({
      ["A=x B=y C=x"] = "value 'x' has the keys 'A' and 'C'",
      ["A=x B=y A=z"] = "key 'A' has the values 'x' and 'z'",
    }) do
      assert_raises(REPEAT .. problem, enum, text)
    end
    assert.error_matches(function() enum("A=x A=x") end, REPEAT, 1, true)
  end)

  it("refuses a name without a value, which would be no member", function()
    assert_raises(NOT_A_MEMBER, function() otom.enum({ "A", 1, "B", nil, "C", 3 }, nil, in_order) end)
    assert_raises(NOT_A_MEMBER, function() otom.enum({ "A", 1, "A", nil }, nil, in_order) end)
    assert_raises(NOT_A_MEMBER, function() otom.enum("A B", nil, function(text) return text:gmatch("%u") end) end)
  end)

  it("refuses NaN, and a first", function()
    assert_raises("cannot use NaN as a key or value", function() otom.enum({ "A", 0 / 0 }, nil, in_order) end)
    assert_raises(NOT_A_LIST, function() otom.enum("A=x", { first = 1 }, assignments) end)
  end)
end)

describe("otom.enum, with a factory of a list,", function()
  it("numbers the names from 1, or from first", function()
    assert_pairs({ "C", 1, "A", 2, "B", 3 }, otom.enum("C A B", nil, words))
    assert_pairs({ "C", -1, "A", 0, "B", 1 }, otom.enum("C A B", { first = -1 }, words))
  end)

  it("goes by the indexes, in whatever order they come", function()
    assert_pairs({ "C", 0, "B", 1, "A", 2 }, otom.enum({ 3, "A", 1, "C", 2, "B" }, { first = 0 }, in_order))
  end)

  it("reads no more than the factory gives", function()
    assert_pairs({ "B", 0, "A", 1 }, otom.enum({ "B", "A", [4] = "D", note = "no member" }, { first = 0 }, ipairs))
  end)

  it("names a name that comes twice", function()
    assert_raises(REPEAT .. "value 'A' has the keys 1 and 3", function() otom.enum("A B A", { first = 7 }, words) end)
  end)

  it("refuses a first that is no integer, or leaves too few", function()
    local overflow = "otom overflow: no integer follows the last index"
    local no_integer = "bad argument #2 to 'enum' (an integer expected, as in {first = 0})"
    assert_raises(no_integer, function() otom.enum("A", { first = "1" }, words) end)
    assert_raises(overflow, function() otom.enum("A B", { first = math.maxinteger }, words) end)
  end)
end)

describe("the factory of an enum", function()
  it("is called once, with the source alone", function()
    local calls = {}
    otom.enum(5, { first = 0 }, function(...)
      calls[#calls + 1] = table.pack(...)
      return ipairs({ "A" })
    end)
    assert.same({ { 5, n = 1 } }, calls)
  end)

  it("gets nil when there is no source", function()
    local function factory(source) return next, { type(source) } end
    assert_pairs({ "nil", 1 }, otom.enum(nil, nil, factory))
    assert_pairs({ "nil", 1 }, otom.enum(false, nil, factory))
  end)

  it("gives an empty enum when it is pairs or ipairs and there is no source", function()
    for _, factory in ipairs({ pairs, ipairs }) do
      local value_of = otom.enum(nil, nil, factory)
      assert_pairs({}, value_of)
      assert_raises("enum has no member 'A'", function() return value_of.A end)
    end
  end)

  it("may give nothing, with a first too", function()
    assert_pairs({}, otom.enum("", nil, assignments))
    assert_pairs({}, otom.enum("", { first = 0 }, words))
  end)

  it("is left out by nil or false", function()
    local source = otom.new({ "B", 2, "A", 1 }, nil, in_order)
    assert_pairs({ "A", 1, "B", 2 }, otom.enum(source, nil, nil))
    assert_pairs({ "A", 1, "B", 2 }, otom.enum(source, nil, false))
    assert_raises("bad argument #1 to 'enum' (table expected, got nil)", function() otom.enum(nil, nil, false) end)
    assert_raises("bad argument #1 to 'enum' (table expected, got string)", function() otom.enum("A", nil, false) end)
  end)

  it("may be a callable table", function()
    local factory = setmetatable({}, { __call = function(_, text) return assignments(text) end })
    assert_pairs({ "B", "b", "A", "a" }, otom.enum("B=b A=a", nil, factory))
  end)

  it("must be callable, and so must its iterator", function()
    for _, factory in ipairs({ true, 5, "pairs", {} }) do
      local message = ("bad argument #3 to 'enum' (function expected, got %s)"):format(type(factory))
      assert_raises(message, function() otom.enum({ "A" }, nil, factory) end)
    end
    assert_raises("iterator is not callable", function() otom.enum({ "A" }, nil, function() return 5 end) end)
  end)

  it("must give a list of names, or names and values", function()
    for _, items in ipairs({ { 1, 2 }, { true, "A" }, { 2, "B" }, { 1, "A", 3, "C" }, { "A", 1, 1, "B" } }) do
      assert.error_matches(function() otom.enum(items, nil, in_order) end, "names")
    end
  end)

  it("has its errors arrive as the very value thrown", function()
    local thrown = {}
    local function throw() error(thrown) end
    for _, factory in ipairs({ throw, function() return throw end }) do
      assert.equal(thrown, select(2, pcall(otom.enum, nil, nil, factory)))
    end
  end)

  describe("may yield, and so may its iterator,", function()
    --- Returns a function that resumes an `otom.enum` which is waiting for its first pair.
    local function begin(first)
      local resume = coroutine.wrap(otom.enum)
      assert.equal("factory", resume(nil, { first = first }, function()
        coroutine.yield("factory")
        return function() return coroutine.yield("step") end
      end))
      assert.equal("step", resume())
      return resume
    end

    it("and the order is still kept", function()
      local resume = begin()
      resume("B", 2)
      resume("A", 1)
      local value_of, name_of = resume()
      assert_pairs({ "B", 2, "A", 1 }, value_of)
      assert.equal(name_of, otom.inverse(value_of))
      assert_raises("enum has no member 'C'", function() return value_of.C end)
    end)

    it("and a list is still numbered from first", function()
      local resume = begin(10)
      resume(1, "B")
      resume(2, "A")
      assert_pairs({ "B", 10, "A", 11 }, resume())
    end)

    it("and a first is still refused for names and values", function()
      local resume = begin(10)
      resume("A", 1)
      assert.error_matches(resume, "only a list of names can be numbered")
    end)
  end)

  helpers.it_with("to-be-closed values", "has its fourth result closed, after an error too", function()
    local log = {}
    local closing = setmetatable({}, { __close = function(_, problem) log[#log + 1] = problem or "closed" end })
    local function factory(items) return in_order(items), nil, nil, closing end
    assert_pairs({ "B", 2, "A", 1 }, otom.enum({ "B", 2, "A", 1 }, nil, factory))
    assert.has_error(function() otom.enum({ "A", 1, "B", 1 }, nil, factory) end)
    assert.has_error(function() otom.enum({ "A" }, nil, factory) end)
    assert.equal(3, #log)
    assert.equal("closed", log[1])
    assert.matches(REPEAT, log[2], 1, true)
    assert.matches(NOT_A_MEMBER, log[3], 1, true)
  end)
end)
