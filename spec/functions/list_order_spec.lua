-- A list whose pairs are in the order of its keys stays so, though each assignment that moves an item evicts a key.
local json = require("dkjson")
local otom = require("otom")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local assert_list = helpers.assert_list

local LONG, OBJECT = ("x"):rep(100), {}

describe("a list stays in order", function()
  it("through table.sort", function()
    local m = otom.new({ "d", "b", "a", "c" })
    table.sort(m)
    assert_list({ "a", "b", "c", "d" }, m)
  end)

  it("through table.insert, so an encoder still takes its view for a list", function()
    local m = otom.new({ "a", "b", "c" })
    table.insert(m, 1, "z")
    assert_list({ "z", "a", "b", "c" }, m)
    assert.equal('["z","a","b","c"]', json.encode(otom.view(m)))
  end)

  it("as the table library grows, sorts and shrinks it", function()
    math.randomseed(1)
    local m, items = otom.new(), {}
    for step = 1, 600 do
      local at, item = math.random(#items + 1), step * 37 % 601
      for _, list in ipairs({ m, items }) do
        if step <= 300 or at > #list then table.insert(list, at, item) else table.remove(list, at) end
        if step % 150 == 0 then table.sort(list) end
      end
      if step % 25 == 0 then assert_list(items, m) end
    end
  end)
end)

local function by_text(a, b) return tostring(a) > tostring(b) end

--- Each changes a list of six items.
local CHANGES = {
  ["table.insert at the front"] = function(list) table.insert(list, 1, "new") end,
  ["table.insert before the last item"] = function(list) table.insert(list, 6, "new") end,
  ["table.remove at the front"] = function(list) table.remove(list, 1) end,
  ["table.remove and then table.insert"] = function(list) table.insert(list, 2, table.remove(list, 4)) end,
  ["table.sort"] = function(list) table.sort(list, by_text) end,
  ["an exchange"] = function(list) list[2], list[5] = list[5], list[2] end,
  ["an exchange of the last two"] = function(list) list[6], list[5] = list[5], list[6] end,
  ["two exchanges"] = function(list) list[1], list[2], list[6], list[4] = list[6], list[4], list[1], list[2] end,
  ["a rotation"] = function(list) list[1], list[3], list[6] = list[3], list[6], list[1] end,
  ["a rotation the other way"] = function(list) list[1], list[3], list[6] = list[6], list[1], list[3] end,
  ["a rotation by two"] = function(list)
    local first, second = list[1], list[2]
    table.move(list, 3, 6, 1)
    list[5], list[6] = first, second
  end,
  ["a loop that shifts items up"] = function(list)
    for i = 6, 2, -1 do list[i + 1] = list[i] end
    list[2] = "new"
  end,
  ["a loop that shifts items down"] = function(list)
    for i = 2, 5 do list[i] = list[i + 1] end
    list[6] = nil
  end,
}

local KINDS = {
  { "d", "b", "f", "a", "e", "c" },
  { 4, 2, 6, 1, 5, 3 },
  { false, LONG, 0.5, OBJECT, 7, print },
}

local function assert_places(items, m)
  assert_list(items, m)
  local inverse, in_order = otom.inverse(m), true
  for i, item in ipairs(items) do
    in_order = in_order and otom.at(m, i) == i and otom.position(m, i) == i and otom.position(inverse, item) == i
  end
  assert.is_true(in_order)
end

helpers.in_every_setting("a list stays in order", otom.new, function(new)
  for name, change in pairs(CHANGES) do
    it("through " .. name .. ", with or without open loops", function()
      for number, kind in ipairs(KINDS) do
        local items = { table.unpack(kind) }
        local m, inverse = new(table.unpack(helpers.numbered_pairs(items)))
        -- A paused loop allows for no key that is deleted and added again.
        local finish = number > 1 and not name:find("and then") and loops.pause_both(m, inverse)
        change(items)
        change(m)
        assert_places(items, m)
        if finish then finish() end
      end
    end)
  end
end)
