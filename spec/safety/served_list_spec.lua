-- What keeps a list served from its anchors. No read comes between the writes, so none can earn it again.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local function name(i) return "name" .. i end

--- A served list with no room to spare, and a table of its items.
local function served(size)
  local items = {}
  for i = 1, size do items[i] = name(i) end
  return caches.drive(otom.new(items), caches.LIST), items
end

local function check_served(m)
  if not caches.is_list(m) then error(("a list of %d is no longer served"):format(#m), 2) end
end

local function assert_serves(items, m)
  assert.is_true(caches.is_list(m))
  assert.same(items, { table.unpack(m) })
  assert.same({ #items, items }, { otom.size(m), otom.values(m) })
  assert.same({}, { m[0], m[#items + 1], m[#items + 2] })
  helpers.assert_in_step(m)
end

describe("a list stays served", function()
  it("through any number of swaps", function()
    local m, items = served(50)
    for i = 1, 5000 do
      local a, b = i % 50 + 1, i * 37 % 50 + 1
      otom.swap(m, a, b)
      items[a], items[b] = items[b], items[a]
      check_served(m)
    end
    assert_serves(items, m)
  end)

  it("through inserts that make it grow, and removes that empty it", function()
    local m, items = served(3)
    for _ = 1, 2 do
      for i = 4, 300 do
        otom.insert(m, i * 37 % (#items + 1) + 1, name(i))
        table.insert(items, i * 37 % (#items + 1) + 1, name(i))
        check_served(m)
      end
      assert_serves(items, m)
      while #items > 0 do
        local position = 1000 % #items + 1
        assert.equal(table.remove(items, position), otom.remove(m, position))
        check_served(m)
      end
      assert_serves(items, m)
    end
  end)

  it("through any number of removes and inserts at a steady size", function()
    local m, items = served(20)
    for i = 1, 5000 do
      local from, to = i * 7 % 20 + 1, i % 2 == 0 and 1 or 20
      otom.insert(m, to, otom.remove(m, from))
      table.insert(items, to, table.remove(items, from))
      check_served(m)
    end
    assert_serves(items, m)
  end)

  it("through any number of renumberings from 1", function()
    local m, items = served(20)
    for i = 1, 1000 do
      otom.renumber(m, i % 2 == 0 and 1 or nil)
      check_served(m)
    end
    assert_serves(items, m)
  end)

  it("through a renumbering that closes its gaps", function()
    local m = served(5)
    m[1], m[3] = nil, nil
    otom.renumber(m)
    assert_serves({ name(2), name(4), name(5) }, m)
  end)

  it("through each of those with loops open", function()
    local m = served(4)
    local finish = loops.pause_both(m, otom.inverse(m))
    otom.swap(m, 1, 4)
    otom.insert(m, 2, "new")
    otom.renumber(m)
    otom.remove(m, 3)
    assert_serves({ name(4), "new", name(3), name(1) }, m)
    assert.has_no.errors(finish)
  end)
end)

local POPS = {
  ["table.remove"] = function(m) table.remove(m) end,
  ["otom.remove"] = function(m) otom.remove(m) end,
  ["m[#m] = nil"] = function(m) m[#m] = nil end,
  ["a delete by value"] = function(m, item) m[nil] = item end,
  ["the inverse"] = function(m, item) otom.inverse(m)[item] = nil end,
  ["a view"] = function(m) table.remove((otom.view(m))) end,
  ["otom.set"] = function(m) otom.set(m, #m, nil) end,
}

local PUSHES = {
  ["table.insert"] = table.insert,
  ["otom.insert"] = otom.insert,
  ["m[#m + 1] = v"] = function(m, item) m[#m + 1] = item end,
  ["the inverse"] = function(m, item) otom.inverse(m)[item] = #m + 1 end,
  ["a view"] = function(m, item) table.insert(otom.view(m), item) end,
  ["otom.intern"] = otom.intern,
  ["otom.add"] = function(m, item) otom.add(m, #m + 1, item) end,
  ["otom.set"] = function(m, item) otom.set(m, #m + 1, item) end,
  ["otom.update"] = function(m, item) otom.update(m, { [#m + 1] = item }) end,
}

describe("a list that is used as a stack", function()
  --- Pops and pushes until the list has had each of `sizes`, with `check(m)` after every write.
  local function use(m, items, sizes, check, pop, push)
    pop, push = pop or POPS["table.remove"], push or table.insert
    for turn, size in ipairs(sizes) do
      while #items > size do
        pop(m, table.remove(items))
        check(m)
      end
      while #items < size do
        items[#items + 1] = name(#items + 1) .. "." .. turn
        push(m, items[#items])
        check(m)
      end
    end
  end

  local SIZES = { 19, 20, 19, 20, 12, 17, 3, 20, 0, 1, 0, 20 }

  for how, pop in pairs(POPS) do
    it("stays served when it is popped by " .. how, function()
      local m, items = served(20)
      for _ = 1, 10 do use(m, items, SIZES, check_served, pop) end
      assert_serves(items, m)
    end)
  end

  for how, push in pairs(PUSHES) do
    -- Only `otom.remove` gives an id back to `otom.intern`.
    local pop = push == otom.intern and POPS["otom.remove"] or nil

    it("stays served when it is pushed by " .. how, function()
      local m, items = served(20)
      for _ = 1, 10 do use(m, items, SIZES, check_served, pop, push) end
      assert_serves(items, m)
    end)

    it("stays served when it outgrows its room by " .. how, function()
      local m, items = served(3)
      use(m, items, { 2, 40, 30, 300 }, check_served, pop, push)
      assert_serves(items, m)
    end)
  end

  for how, loop in pairs({
    ["its loops have ended"] = helpers.flatten,
    ["its abandoned loops have been collected"] = function(m)
      pairs(m)(m)
      helpers.heap()
    end,
  }) do
    it("stays served once " .. how, function()
      local m, items = served(20)
      loop(m)
      loop(otom.inverse(m))
      use(m, items, SIZES, check_served)
      assert_serves(items, m)
    end)
  end

  it("before its first read is served as a list", function()
    for _, pop in pairs(POPS) do
      local m, items = otom.new(), {}
      use(m, items, SIZES, function() end, pop)
      assert.is_true(caches.warm(m) < 20)
      assert_serves(items, m)
    end
  end)

  it("can be emptied by a loop over otom.prev or otom.next", function()
    for _, step in ipairs({ otom.prev, otom.next }) do
      local m, visits = served(20), 0
      for key in step, m do m[key], visits = nil, visits + 1 end
      assert.same({ 20, 0 }, { visits, otom.size(m) })
      table.insert(m, "new")
      assert_serves({ "new" }, m)
    end
  end)

  it("with a loop open shows that loop no new item", function()
    local m, items = served(4)
    local finish = loops.pause(otom.inverse(m))
    use(m, items, { 2, 6 }, function() end)
    assert.has_no.errors(finish)
    assert.same(items, otom.totable(m))
  end)
end)

describe("a list that is sorted and renumbered", function()
  it("is served again after a few reads", function()
    local m = served(3)
    otom.sort(otom.inverse(m), function(a, b) return a > b end)
    otom.renumber(m)
    assert.is_true(caches.warm(m) < 20)
    assert_serves({ name(3), name(2), name(1) }, m)
  end)
end)
