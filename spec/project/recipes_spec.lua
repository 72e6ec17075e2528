-- Runs the manual's own examples as someone who copies them would: on other data, on data from
-- JSON, and with a wrong argument.
local json = require("dkjson")
local otom = require("otom")
local helpers = require("spec.support.helpers")
local manual = require("spec.project.manual")
local assert_pairs = helpers.assert_pairs

local README, REFERENCE, RECIPES = "README.md", "docs/reference.md", "docs/recipes.md"

local function decode(text) return (assert(json.decode(text))) end

--- The function of this name that a recipe defines.
local function recipe(name) return manual.open(manual.example_with(RECIPES, "function " .. name .. "("))[name] end

--- Runs the example that has `old` with `new` in its place. Gives its variables and its last line of output.
local function changed(path, old, new)
  local variables, printed = manual.open(manual.example_with(path, old), old, new)
  return variables, printed[#printed]
end

--- Code that loads `text` as the reference advises.
local function from_json(text) return ("(require('dkjson').decode(%q))"):format(text) end

local function assert_fails(part, action, ...)
  local ok, problem = pcall(action, ...)
  assert.is_false(ok)
  assert.matches(part, problem, 1, true)
end

describe("the README", function()
  it("keeps every seat when one is refused", function()
    assert_pairs({ "ann", 1, "bob", 2 }, manual.open(manual.example_with(README, "seat_of.cyd")).seat_of)
  end)

  it("loses no tab to a wrong move", function()
    for _, arguments in ipairs({ "index_of.editor, 0", "index_of.editor, 4", "index_of.editor", "index_of.none, 1" }) do
      local variables, last = changed(README, "index_of.editor, 1", arguments)
      assert.matches("^error: bad argument #[23] to 'move'", last)
      assert_pairs({ 1, "mail", 2, "chat", 3, "editor" }, variables.tabs)
    end
  end)

  it("takes its enum and its tabs from JSON", function()
    local variables = changed(README, '{ "OPEN", "SHUT" }', from_json('["OPEN","SHUT"]'))
    assert_pairs({ "OPEN", 1, "SHUT", 2 }, variables.Door)
    variables = changed(README, '{ "mail", "chat", "editor" }', from_json('["mail","editor"]'))
    assert_pairs({ 1, "editor", 2, "mail" }, variables.tabs)
  end)
end)

describe("the reference", function()
  it("numbers an enum from JSON, and refuses a list with a null in it", function()
    local names = '{ "DEBUG", "INFO", "WARN" }'
    assert_pairs({ "INFO", 0, "WARN", 1 }, changed(REFERENCE, names, from_json('["INFO","WARN"]')).Level)
    local _, last = changed(REFERENCE, names, from_json('["INFO",null,"WARN"]'))
    assert.matches("^error: bad argument #1 to 'enum'", last)
  end)

  it("removes neighbours from a list while it loops over the inverse", function()
    local variables = changed(REFERENCE, '{ "a", "b", "c", "d" }', from_json('["x","b","a","aa","y","bb"]'))
    assert_pairs({ 1, "x", 2, "y" }, variables.list)
  end)

  it("refuses a field that comes twice", function()
    local _, last = changed(REFERENCE, "LARGE=l", "SMALL=l")
    assert.matches("^error: .*'SMALL'", last)
  end)

  it("gives no id twice, even with gaps, and refuses the side of the names", function()
    local variables, last = changed(REFERENCE, '{ "sword", "shield" }', '{ [0] = "sword", [70] = "shield" }')
    assert.equal("0 71", last)
    assert_fails("no integer key", otom.intern, variables.id_of, "axe")
    assert.equal(2, otom.size(variables.id_of))
  end)

  it("keeps a list from JSON in order", function()
    local _, last = changed(REFERENCE, '{ "d", "b", "c" }', from_json('["z","m","q","n"]'))
    assert.equal("a m n q z", last)
  end)

  it("saves a large id, and refuses a file that is no save", function()
    assert.equal("nobody 123456789012346", select(2, changed(REFERENCE, "[7] =", "[123456789012345] = 0.1, [7] =")))
    local _, last = changed(REFERENCE, "otom.save(name_of)", "otom.values(name_of)")
    assert.matches("^error: .*not an otom save", last)
  end)

  it("is right that a loop over the inverse can rename each key", function()
    local m, inverse = otom.strict({ "a", 1, "b", 2, "c", 3 }, nil, helpers.in_order)
    for value, key in pairs(inverse) do inverse[value] = string.char(key:byte() + 3) end
    assert_pairs({ "d", 1, "e", 2, "f", 3 }, m)
  end)

  it("is right that an enum and its view raise when ipairs probes them", function()
    local Door = otom.enum({ "OPEN" })
    for _, probed in ipairs({ Door, otom.view(Door) }) do
      assert_fails("enum has no member 1", ipairs(probed))
    end
  end)
end)

describe("the recipe for", function()
  describe("aliases", function()
    local load_header = recipe("load_header")
    local HEADER = [[
#ifndef PAD_H
#define PAD_H
#define	PAD_MISC	0x100	/* starts the range,
#define PAD_OLD 7 and goes on */
#define PAD_0		0x100
#define OTHER_0		1
# define PAD_UP 010 // octal
#define PAD_NORTH	PAD_UP
#define PAD_TOP PAD_NORTH
#define PAD_NONE -1
//#define PAD_GONE 3
#define PAD_COUNT (PAD_UP + 1)
#define PAD_SHIFTED 1 << 4
#define PAD_BIT(n) 2
#endif]]

    it("makes the first name the member, in the header's order, whatever the line ends", function()
      for _, text in ipairs({ HEADER, HEADER:gsub("\n", "\r\n"), (HEADER:gsub("\n", "\r")) }) do
        local Pad, pad_name = load_header(text, "PAD_")
        assert_pairs({ 256, "PAD_MISC", 8, "PAD_UP", -1, "PAD_NONE" }, pad_name)
        assert.same({ 256, 256, 8, 8 }, { Pad.PAD_MISC, Pad.PAD_0, Pad.PAD_NORTH, Pad.PAD_TOP })
        assert.same({ "PAD_MISC", 256, "PAD_UP", 8, "PAD_NONE", -1 }, helpers.flatten(Pad))
      end
    end)

    it("raises for a name that it left out", function()
      local Pad = load_header(HEADER, "PAD_")
      for name in ("PAD_H PAD_OLD OTHER_0 PAD_GONE PAD_COUNT PAD_SHIFTED PAD_BIT"):gmatch("%S+") do
        assert_fails("enum has no member", function() return Pad[name] end)
      end
    end)

    it("refuses a write to a member, an alias or a new name", function()
      local Pad = load_header(HEADER, "PAD_")
      for _, name in ipairs({ "PAD_UP", "PAD_NORTH", "PAD_NEW" }) do
        assert_fails("attempt to modify a frozen otom", function() Pad[name] = 99 end)
      end
      assert.same({ 8, 8 }, { Pad.PAD_UP, Pad.PAD_NORTH })
    end)

    it("refuses a name that comes twice, and wrong arguments", function()
      assert_fails("EA is defined twice", load_header, "#define EA 1\n#define EA 2", "E")
      assert_fails("EB is defined twice", load_header, "#define EA 1\n#define EB 1\n#define EB 2", "E")
      assert_fails("prefix", load_header, HEADER)
      assert_fails("gsub", load_header, decode('{"EA":1}'), "E")
    end)
  end)

  describe("lists", function()
    it("removes nothing for an item that is absent", function()
      local variables, last = changed(RECIPES, "index_of.elf", "index_of.ent")
      assert.matches("^error: ", last)
      assert_pairs({ 1, "orc", 2, "elf", 3, "imp", 4, "bat" }, variables.units)
    end)

    it("removes the last item of a list from JSON", function()
      local variables = changed(RECIPES, '{ "orc", "elf", "imp", "bat" }', from_json('["orc","elf"]'))
      assert_pairs({ 1, "orc" }, variables.units)
    end)

    it("sorts a list from JSON, or leaves one that cannot be sorted", function()
      local names = '{ "cyd", "ann", "bob" }'
      assert_pairs({ 1, "ann", 2, "cyd" }, changed(RECIPES, names, from_json('["cyd","ann"]')).names)
      local variables, last = changed(RECIPES, names, from_json('["cyd",7]'))
      assert.matches("^error: .*attempt to compare", last)
      assert_pairs({ 1, "cyd", 2, 7 }, variables.names)
    end)
  end)

  describe("pruning", function()
    local prune = recipe("prune")

    it("keeps the order of the ids of an object from JSON, and drops a word that has no count", function()
      local fields, count, expected = {}, {}, {}
      for id = 0, 59 do
        local word = "w" .. id * 7 % 60
        fields[#fields + 1] = ('"%s":%d'):format(word, id)
        count[word] = ({ 1, 2 })[id % 3]
        if count[word] == 2 then table.move({ word, id // 3 }, 1, 2, #expected + 1, expected) end
      end
      assert_pairs(expected, (prune(decode("{" .. table.concat(fields, ",") .. "}"), count)))
    end)

    it("refuses a table from ids to words, and no counts", function()
      assert_fails("an id must be a number", prune, decode('["to","be"]'), { to = 2 })
      assert_fails("an id must be a number", prune, decode('{"0":"to"}'), { to = 2 })
      assert_fails("count", prune, { to = 0 })
    end)
  end)

  it("a cache drops nothing for a nil name", function()
    local variables = manual.open(manual.example_with(RECIPES, "function texture("))
    assert_fails("cannot use nil as a key", variables.texture, nil)
    assert.same({ "grass", "water" }, otom.keys(variables.texture_of))
    for _, name in ipairs(decode('["grass","sand"]')) do variables.texture(name) end
    assert.same({ "grass", "sand" }, otom.keys(variables.texture_of))
  end)

  describe("printing and testing", function()
    local plain = recipe("plain")

    it("converts proxies, views and enums at any depth, for luassert and dkjson", function()
      local inner = otom.strict({ "a", "b" })
      local state = { outer = otom.new({ inner = inner }), { view = otom.view(inner), enum = otom.enum({ "A" }) } }
      local expected = { outer = { inner = { "a", "b" } }, { view = { "a", "b" }, enum = { A = 1 } } }
      assert.same(expected, plain(state))
      assert.same(expected.outer, decode(json.encode(plain(state.outer))))
      assert.equal(inner, state.outer.inner)
    end)

    it("ends on a map that holds itself, and converts no key but a map", function()
      local m, object = otom.new(), {}
      m.me, m[object], m[m] = m, 1, 2
      local copy = plain(m)
      assert.is_true(rawequal(copy, copy.me))
      assert.same({ 1, 2 }, { copy[object], copy[copy] })
    end)

    it("takes any value, and ignores extra results", function()
      assert.same({ a = { 1 } }, plain(json.decode('{"a":[1]}')))
      assert.same({ "a" }, plain(otom.strict({ "a" })))
      assert.equal(7, plain(7))
      assert.is_nil(plain(nil))
    end)

    it("lets luassert tell equal maps from others", function()
      local a, b = otom.new({ "x" }), otom.new({ "x" })
      assert.are_not.same(a, b)
      assert.same(plain(a), plain(b))
      b[2] = "y"
      assert.are_not.same(plain(a), plain(b))
    end)
  end)
end)
