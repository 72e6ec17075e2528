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

  it("is right about the side that intern takes", function()
    local variables = manual.open(manual.example_with(REFERENCE, "otom.intern(word_of"))
    assert.equal(0, otom.intern(variables.word_of, "none"))
    assert.equal(1, otom.intern(variables.id_of, "b"))
    assert.equal(5, otom.size(variables.id_of))
  end)

  it("is right that the next id is never in use, but may have been skipped", function()
    local m = otom.strict()
    for _, id in ipairs({ 1, 3, 4 }) do m[id] = "name" .. id end
    assert.same({ 2, 5 }, { otom.intern(m, "new"), otom.intern(m, "newer") })
  end)

  it("is right that a loop over the inverse can rename each key", function()
    local m, inverse = otom.strict({ "a", 1, "b", 2, "c", 3 }, nil, helpers.in_order)
    for value, key in pairs(inverse) do inverse[value] = string.char(key:byte() + 3) end
    assert_pairs({ "d", 1, "e", 2, "f", 3 }, m)
  end)

  it("is right that a factory without values makes an empty map", function()
    assert.equal(0, otom.size(otom.strict(README, nil, io.lines)))
  end)

  it("is right about extra results", function()
    assert.equal(10, otom.enum(json.decode('["A","B"]')).A)
    assert.same({ 1, 10 }, otom.translate(otom.new({ a = 1 }), json.decode('["a","z"]')))
  end)

  it("is right that an enum and its view raise when ipairs probes them", function()
    local Door = otom.enum({ "OPEN" })
    for _, probed in ipairs({ Door, (otom.view(Door)) }) do
      assert_fails("enum has no member 1", ipairs(probed))
    end
  end)
end)

describe("the recipe for", function()
  describe("loading rows", function()
    local load_rows = recipe("load_rows")

    it("reads lines as those of /etc/services, in their order", function()
      local text = "# ports\r\ntalk-to\t\t9/tcp\tchat # old\r\n\r\nsing 7/udp\r\n#mute 8/tcp\r\nsing 7/udp"
      local example = manual.example_with(RECIPES, "function load_rows(")
      local loader = example.code:match("\n(load_rows%b())")
      local variables = manual.open(example, loader, ("services = %q; port_of = %s"):format(text, loader))
      assert_pairs({ "talk-to", "9/tcp", "sing", "7/udp" }, variables.port_of)
    end)

    it("gives a strict map of an object from JSON", function()
      local port_of, name_of = load_rows(pairs(decode('{"ssh":22,"www":80}')))
      assert.same({ [22] = "ssh", [80] = "www" }, otom.totable(name_of))
      assert.is_true(helpers.is_strict(port_of))
    end)

    it("goes on from the highest id on either side, with gaps and an id of 0", function()
      local name_of = load_rows(helpers.in_order({ 0, "none", 1, "a", 3, "c", 4, "d" }))
      assert.equal(5, otom.intern(name_of, "new"))
      assert_pairs({ 0, "none", 1, "a", 3, "c", 4, "d", 5, "new" }, name_of)
      assert.equal(5, otom.intern(select(2, load_rows(helpers.in_order({ "d", 4, "a", 1, "c", 3 }))), "new"))
    end)

    it("names the row that repeats a key or a value", function()
      assert_fails("row 'a 3': key exists", load_rows, ("a1 b2 a3"):gmatch("(%a)(%d)"))
      assert_fails("row '3 x': value exists", load_rows, ipairs(decode('["x","y","x"]')))
    end)

    it("refuses what is no loop over pairs", function()
      assert_fails("attempt to call", load_rows, { a = 1 })
      assert_fails("attempt to call", load_rows)
      assert_fails("bad argument #3 to 'add'", load_rows, ("a b"):gmatch("%a"))
    end)
  end)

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

    it("closes the gaps in a list whose pairs came in any order, or leaves one with a key that is no index", function()
      local items = '{ "a", "b", "c", "d" }'
      local backwards = '{ 9, "i", 4, "d", 3, "c", 2, "b", 1, "a" }, nil, require("spec.support.lists").in_order'
      helpers.assert_list({ "a", "x", "d", "i" }, changed(RECIPES, items, backwards).list)
      local variables, last = changed(RECIPES, items, '{ "a", size = 1 }')
      assert.matches("^error: .*attempt to compare", last)
      assert.same({ "a", "x", size = 1 }, otom.totable(variables.list))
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

  describe("saving", function()
    local save, restore = recipe("save"), recipe("restore")

    it("keeps the order, the number keys and the next id through JSON", function()
      local name_of, id_of = otom.strict({ "cyd", "ann", "dan", "bob" })
      name_of[3] = nil
      otom.sort(id_of)
      local restored = restore(json.decode(json.encode(save(name_of))))
      assert_pairs({ 2, "ann", 4, "bob", 1, "cyd" }, restored)
      assert.equal(5, otom.intern(restored, "eve"))
      assert.is_true(helpers.is_strict(restored))
      assert_pairs({}, (restore(decode(json.encode(save(otom.new()))))))
    end)

    it("keeps ids with gaps and an id of 0 through JSON, where a plain table does not", function()
      for _, flat in ipairs({ { 6, "f", 0, "none", 1, "a", 5, "e", 2, "b" }, { 70000, "x", 3, "y", -1, "z" } }) do
        local m = otom.strict(flat, nil, helpers.in_order)
        assert_pairs(flat, (restore(decode(json.encode(save(m))))))
        assert.is_false(otom.equal(m, (otom.strict(decode(json.encode(otom.totable(m)))))))
      end
    end)

    it("makes a map frozen again, and an enum an enum in its own order", function()
      local variables = changed(RECIPES, "{ OFF = 0, WARN = 30 }",
        '{ "WARN", 30, "OFF", 0 }, nil, require("spec.support.lists").in_order')
      assert_pairs({ "WARN", 30, "OFF", 0 }, variables.Level)
      assert_fails("enum has no member", function() return variables.Level.LOUD end)
      assert.is_true(otom.equal(variables.frozen, variables.restored))
      assert_fails("frozen", function() variables.frozen[0] = nil end)
    end)

    it("refuses lists that do not give every pair", function()
      for text, problem in pairs({
        ['{"keys":[1,2],"values":["a"]}'] = "the lists differ in length",
        ['{"keys":[1],"values":["a","b"]}'] = "the lists differ in length",
        ['{"keys":[1,null,3],"values":["a","b","c"]}'] = "the lists differ in length",
        ['{"keys":[1,null,3],"values":["a",null,"c"]}'] = "bad argument #2 to 'add'",
        ['{"keys":[1,1],"values":["a","b"]}'] = "not one-to-one",
        ['{"keys":[1,2],"values":["a","a"]}'] = "not one-to-one",
        ['{"a":1}'] = "assertion failed",
      }) do
        assert_fails(problem, restore, decode(text))
      end
    end)

    it("refuses to save what is no map", function() assert_fails("bad argument #1 to 'keys'", save, { "a" }) end)
  end)
end)
