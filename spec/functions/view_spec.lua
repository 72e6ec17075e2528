local json = require("dkjson")
local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

helpers.on_both_proxies("a view", function(new)
  local m, inverse, view, inverse_view
  before_each(function()
    m, inverse = new(1, "a", 2, "b")
    view, inverse_view = otom.view(m, inverse)
  end)

  it("is a real table, raw-empty and with a hidden metatable", function()
    view[3], inverse_view.d = "c", 4
    for _, each in ipairs({ view, inverse_view }) do
      assert.equal("table", type(each))
      assert.is_nil(next(each))
      assert.is_false(getmetatable(each))
      assert.has_error(function() setmetatable(each, {}) end)
    end
  end)

  it("follows the map", function()
    m[3], inverse.a = "c", 0
    assert.same({ "a", nil, "c", 3, 0 }, { view[0], view[1], view[3], inverse_view.c, inverse_view.a })
    assert.same({ 0, "a", 2, "b", 3, "c" }, helpers.flatten(view))
    assert.same({ "a", 0, "b", 2, "c", 3 }, helpers.flatten(inverse_view))
    assert.same({}, { view[nil], view[0 / 0] })
    otom.clear(m)
    assert.same({}, { view[2], inverse_view.b })
  end)

  it("writes to the map", function()
    view[3], inverse_view.d = "c", 4
    view[1] = "b"
    view[nil] = "c"
    assert.same({ "b", [4] = "d" }, otom.totable(m))
  end)

  it("refuses a write at the caller's line", function()
    assert_raises("cannot use NaN as a key or value", function() view[0 / 0] = 1 end)
    otom.freeze(m)
    assert_raises("attempt to modify a frozen otom", function() inverse_view.c = 3 end)
  end)

  it("is a sequence to ipairs and the table library", function()
    table.insert(view, 1, "c")
    table.sort(view)
    assert.same({ 3, 0, "abc" }, { #view, #inverse_view, table.concat(view) })
    assert.same({ 2, "b" }, { ipairs(view)(view, 1) })
  end)

  it("keeps to the rule for loops", function()
    table.move({ "c", "d" }, 1, 2, 3, view)
    local finish = loops.pause_both(view, inverse_view)
    view[2], view[4] = view[4], view[2]
    table.remove(view, 1)
    assert.has_no.errors(finish)
  end)

  it("is taken by every function that reads", function()
    assert.same({ 2, "otom", "otom" }, { otom.size(view), otom.type(view), otom.type(inverse_view) })
    assert.is_true(otom.equal(view, m) and otom.equal(inverse, inverse_view) and not otom.equal(view, inverse_view))
    assert.same({ a = 1, b = 2 }, otom.totable(inverse_view))
    assert.same({ 1, 2 }, otom.translate(inverse_view, view))
    assert.same({ "b", 2 }, { otom.next(inverse_view, "a") })
    assert.same({ "a", 1 }, { pairs(m)(inverse_view) })
    assert.equal(2, otom.view(inverse_view).b)
    assert_pairs({ "a", 1, "b", 2 }, otom.copy(inverse_view))
    assert_pairs({ "a", 1, "b", 2 }, otom.new(inverse_view))
  end)

  it("is taken by every function that writes", function()
    assert.same({ "a" }, { otom.set(view, 1, "z") })
    assert.is_true(otom.add(inverse_view, "c", 3))
    assert.equal(4, otom.intern(view, "d"))
    otom.update(view, { [5] = "a" })
    otom.sort(inverse_view)
    assert_pairs({ 5, "a", 2, "b", 3, "c", 4, "d", 1, "z" }, m)
    otom.clear(view)
    assert_pairs({}, m)
  end)

  it("gets proxies back from the functions that return a map", function()
    assert.equal(inverse, otom.inverse(view))
    local first, second = otom.freeze(inverse_view)
    assert.is_true(first == inverse and second == m)
    assert.equal("frozen otom", otom.type(view))
    assert.equal("userdata", type((otom.copy(view))))
  end)

  it("is itself as a key or value, not its proxy", function()
    m[view] = inverse_view
    assert.is_true(rawequal(inverse_view, m[view]) and m[m] == nil)
    assert.is_true(rawequal(view, otom.intern(view, inverse_view)))
  end)

  it("is not a table that merely forwards to a proxy", function()
    local lookalike = setmetatable({}, { __index = m, __newindex = m, __metatable = false })
    assert.is_nil(otom.type(lookalike))
    assert_raises("bad argument #1 to 'size' (otom expected, got table)", function() otom.size(lookalike) end)
  end)
end)

describe("otom.view", function()
  it("gives one view for each map or view that it is given", function()
    local m, inverse = otom.new({ "a" })
    assert.equal(1, select("#", otom.view(m)))
    local views = { otom.view(inverse, otom.new({ "b" }), otom.view(m), m) }
    assert.same({ 4, 1, "b", "a", "a" }, { #views, views[1].a, views[2][1], views[3][1], views[4][1] })
    assert.are_not.equal(views[3], views[4])
  end)

  it("takes more maps than a function has handles", function()
    local maps = {}
    for i = 1, 500 do maps[i] = otom.new({ i }) end
    local views = { otom.view(table.unpack(maps)) }
    assert.same({ 500, 1, 500 }, { #views, views[1][1], views[500][1] })
  end)

  it("refuses any other argument, and none", function()
    local m = otom.new()
    assert_raises("bad argument #1 to 'view' (otom expected, got no value)", function() otom.view() end)
    assert_raises("bad argument #2 to 'view' (otom expected, got nil)", function() otom.view(m, nil) end)
    assert_raises("bad argument #3 to 'view' (otom expected, got table)", function() otom.view(m, m, {}) end)
  end)

  it("has no second result that dkjson could take for its options, and write to", function()
    local m = otom.new({ a = 1 })
    assert.equal('{"a":1}', json.encode(otom.view(m)))
    assert_pairs({ "a", 1 }, m)
  end)
end)

describe("a view", function()
  it("keeps its map alive, and is collected with it", function()
    local watch, survivors = collector.watcher()
    local held = { (otom.view(otom.new({ watch({}) }))) }
    held[1].itself = watch(held[1])
    assert.equal(2, survivors())
    held[1] = nil
    assert.equal(0, survivors())
  end)

  it("is taken by another copy of the module", function()
    assert.equal(1, package.preload.otom().size((otom.view(otom.new({ "a" })))))
  end)
end)

helpers.in_every_cache_state("a view", function(drive)
  it("follows the map as its caches come and go", function()
    local m = otom.new({ "a" })
    local earlier = otom.view(m)
    local later = otom.view(drive(m))
    for i = 1, 500 do m[1] = i end
    assert.same({ 500, 500 }, { earlier[1], later[1] })
  end)
end)

describe("a view in the hands of", function()
  local letters, positions
  before_each(function() letters, positions = otom.view(otom.new({ "a", "b", "c" })) end)

  it("gsub is a table of replacements", function()
    local escaped, unescaped = otom.view(otom.new({ ["<"] = "&lt;" }))
    assert.equal("a&lt;b>", (("a<b>"):gsub("%p", escaped)))
    assert.equal("a<b", (("a&lt;b"):gsub("&%a+;", unescaped)))
  end)

  it("dkjson is an array or an object", function()
    assert.equal('["a","b","c"]', json.encode(letters))
    assert.equal('{"a":1,"b":2,"c":3}', json.encode(positions))
    assert.equal('{"nested":["a","b","c"]}', json.encode({ nested = letters }))
  end)

  -- luassert lists keys with `next`, so it sees only those of the plain table.
  it("luassert has the pairs that are expected of it", function()
    assert.same({ "a", "b", "c" }, letters)
    assert.same({ a = 1, b = 2, c = 3 }, positions)
    assert.are_not.same({ "a", "b", "z" }, letters)
    assert.is_table(letters)
  end)

  it("Penlight is a map and a list", function()
    local _, problem = loadfile(assert(package.searchpath("pl.tablex", package.path)))
    if problem and problem:find("const variable") then
      pending(("this Penlight assigns to loop variables, which %s forbids"):format(_VERSION))
    end
    local List, tablex = require("pl.List"), require("pl.tablex")
    assert.equal(3, tablex.size(positions))
    assert.same({ "a", "b", "c" }, tablex.keys(positions))
    assert.same({ a = 1, b = 2, c = 3 }, tablex.copy(positions))
    assert.same({ "A", "B", "C" }, tablex.imap(string.upper, letters))
    assert.equal(2, tablex.find(letters, "b"))
    assert.is_true(tablex.deepcompare(letters, { "a", "b", "c" }))
    assert.equal("a-b-c", List():extend(letters):join("-"))
    tablex.update(positions, { d = 4 })
    assert.equal("d", letters[4])
  end)
end)
