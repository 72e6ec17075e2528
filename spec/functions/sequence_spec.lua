local otom = require("otom")
local helpers = require("spec.support.helpers")

helpers.on_both_proxies("the table library", function(new)
  local function abc() return new(1, "a", 2, "b", 3, "c") end

  local function assert_list(expected, m)
    assert.same(expected, otom.totable(m))
    helpers.assert_in_step(m)
  end

  it("reads with ipairs, concat and unpack", function()
    local seen = {}
    for i, item in ipairs((abc())) do seen[i] = item end
    assert.same({ "a", "b", "c" }, seen)
    assert.equal("a,b,c", table.concat(abc(), ","))
    assert.same({ "a", "b", "c" }, { table.unpack((abc())) })
  end)

  it("inserts at the end and in the middle", function()
    local m = abc()
    table.insert(m, "d")
    table.insert(m, 1, "z")
    assert_list({ "z", "a", "b", "c", "d" }, m)
  end)

  it("removes from the end and from the middle", function()
    local m = abc()
    assert.equal("a", table.remove(m, 1))
    assert.equal("c", table.remove(m))
    assert_list({ "b" }, m)
  end)

  it("sorts", function()
    local m, sorted = new(), {}
    for i = 1, 200 do m[i], sorted[i] = i * 37 % 211, i * 37 % 211 end
    table.sort(m)
    table.sort(sorted)
    assert_list(sorted, m)
  end)

  it("moves into, out of and within a map", function()
    assert.same({ "a", "b", "c" }, table.move(abc(), 1, 3, 1, {}))
    assert_list({ "x", "y" }, table.move({ "x", "y" }, 1, 2, 1, (new())))
    assert_list({ [2] = "a", [3] = "b", [4] = "c" }, table.move(abc(), 1, 3, 2))
  end)
end)
