-- Lua does not intern a string of more than 40 bytes, so two such keys can be equal at different addresses.
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs, assert_raises = helpers.assert_pairs, helpers.assert_raises

local PADDING = ("/"):rep(30)

--- Each call makes a new string. Keys differ only in their middle.
local function long(i) return PADDING .. i .. PADDING end

local function number_of(key) return tonumber(key:match("%d+")) end

--- Returns both proxies of a map from `long(i)` to `long(100 + i)`.
local function paths(count)
  local m, inverse = otom.new()
  for i = 1, count do m[long(i)] = long(100 + i) end
  return m, inverse
end

--- Calls the iterator by hand to its end, and gives it `copy(key)` each time. Returns the numbers of the keys.
--- `write` runs after the second step.
local function visits(m, copy, write)
  local step, seen = pairs(m), {}
  local key, value = step(m)
  while key do
    assert.equal(m[key], value)
    seen[#seen + 1] = number_of(key)
    if #seen == 2 then write() end
    key, value = step(m, copy(key))
  end
  return table.concat(seen, " ")
end

helpers.in_every_cache_state("a loop over long keys", function(drive)
  local m, inverse
  before_each(function() m, inverse = drive((paths(5))) end)

  for given, copy in pairs({
    ["the key itself"] = function(key) return key end,
    ["an equal copy"] = function(key) return long(number_of(key)) end,
  }) do
    for name, case in pairs({
      ["nothing is written"] = { "1 2 3 4 5", function() end },
      ["its last key is deleted"] = { "1 2 3 4 5", function() m[long(2)] = nil end },
      ["its next key is deleted"] = { "1 2 4 5", function() m[long(3)] = nil end },
      ["its last key is evicted"] = { "1 2 3 4 5", function() m[long(9)] = long(102) end },
      ["its last key takes a later value"] = { "1 2 3 5", function() m[long(2)] = long(104) end },
      ["its last key is written again as a copy"] = { "1 2 3 4 5", function() inverse[long(102)] = long(2) end },
      ["keys are exchanged"] = { "1 2 3 4 5", function() otom.swap(inverse, long(102), long(105)) end },
      ["the map is sorted"] = { "1 2 3 4 5", function() otom.sort(m, function(a, b) return a > b end) end },
      ["the map grows"] = { "1 2 3 4 5", function() for i = 10, 60 do m[long(i)] = i end end },
      ["the map is cleared"] = { "1 2", function() otom.clear(m) end },
      ["its last key is deleted and the map grows"] = { "1 2 3 4 5", function()
        m[long(2)] = nil
        for i = 10, 60 do m[long(i)] = i end
      end },
    }) do
      it(("goes on from %s when %s"):format(given, name), function()
        assert.equal(case[1], visits(m, copy, case[2]))
        helpers.assert_in_step(m)
      end)
    end
  end
end)

describe("the iterator of a loop over long keys", function()
  it("begins a new loop after any other key", function()
    local m = paths(5)
    local step = pairs(m)
    step(m)
    assert.same({ long(5), long(105) }, { step(m, long(4)) })
    assert.same({ long(3), long(103) }, { step(m, long(2)) })
    assert.same({ long(3), long(103) }, { step(m, long(2)) })
    assert_raises("invalid key to otom iterator", function() step(m, long(9)) end)
  end)

  it("does not take another key for its last, when that key has the address of a copy that was collected", function()
    local m = paths(9)
    local step = pairs(m)
    for round = 1, 20 do
      -- Each argument is garbage after its call, and the next one has the same size.
      local key = round % 2 == 0 and 2 or 6
      assert.equal(key + 1, number_of(step(m, long(key))))
      assert.equal(key + 2, number_of(step(m, long(key + 1))))
      collectgarbage()
    end
  end)

  it("does not take another key for its last, when that one was deleted and collected", function()
    -- The allocator decides whether an address is used again, so this tries several sizes.
    for bytes = 100, 2000, 100 do
      local m = otom.new()
      m[("a"):rep(bytes)] = 1
      m.b = 2
      local step = pairs(m)
      collectgarbage()
      -- In a call of its own, the first step leaves no copy of its key on the stack.
      assert(pcall(function() step(m, nil) end))
      m[otom.next(m)] = nil
      collectgarbage()
      assert_raises("invalid key to otom iterator", function() step(m, ("z"):rep(bytes)) end)
      assert.same({ "b", 2 }, { step(m, ("a"):rep(bytes)) })
    end
  end)

  it("lets go of its last key when it ends", function()
    local BYTES = 1 << 20
    local m = otom.new({ [("a"):rep(BYTES)] = 1 })
    local step = pairs(m)
    for key in step, m do m[key] = nil end
    local with_iterator = helpers.heap()
    step = nil -- luacheck: ignore 311
    assert.is_true(with_iterator - helpers.heap() < BYTES // 2)
  end)

  it("gives keys on both sides of the limit, among keys of other types", function()
    local items = { ("k"):rep(40), 1, ("k"):rep(41), 2, 3, 3, ("k"):rep(10000), 4, print, 5, ("k"):rep(42), 6 }
    assert_pairs(items, otom.new(items, nil, helpers.in_order))
  end)
end)

describe("otom.next and otom.prev", function()
  it("step from an equal copy of a long key", function()
    local m, inverse = paths(3)
    assert.same({ long(3), long(103) }, { otom.next(m, long(2)) })
    assert.same({ long(101), long(1) }, { otom.prev(inverse, long(102)) })
    assert.is_nil(otom.next(m, long(3)))
    assert.is_nil(otom.prev(m, long(1)))
    assert_raises("invalid key to otom iterator", function() otom.next(m, long(9)) end)
    assert_raises("invalid key to otom iterator", function() otom.prev(m, long(9)) end)
  end)

  it("step from a long key that they gave, after the map has changed", function()
    local m = paths(4)
    local key = otom.next(m, long(1))
    otom.sort(m, function(a, b) return a > b end)
    assert.equal(long(1), (otom.next(m, key)))
    assert.equal(long(3), (otom.prev(m, key)))
  end)

  it("start at an end for nil, after the long key that they gave was deleted", function()
    local m = paths(5)
    m[otom.next(m, long(2))] = nil
    assert.equal(long(1), (otom.next(m)))
    m[otom.prev(m, long(4))] = nil
    assert.equal(long(5), (otom.prev(m)))
  end)

  it("go on from an equal copy of a long key that was just deleted", function()
    for step, expected in pairs({ [otom.next] = "1 2 3 4", [otom.prev] = "4 3 2 1" }) do
      local m, seen = paths(4), {}
      local key = step(m)
      while key do
        seen[#seen + 1] = number_of(key)
        m[key] = nil
        key = step(m, long(number_of(key)))
      end
      assert.equal(expected, table.concat(seen, " "))
    end
  end)
end)

helpers.in_every_cache_state("a map with its own copies of long strings", function(drive)
  it("is equal to another, unless one string differs", function()
    local m, other = drive((paths(4))), paths(4)
    otom.sort(other, function(a, b) return a > b end)
    assert.same({ true, true }, { otom.equal(m, other), otom.equal(other, m) })
    other[long(2)] = long(109)
    assert.same({ false, false }, { otom.equal(m, other), otom.equal(other, m) })
    other[long(9)], other[long(2)] = long(102), nil
    assert.same({ false, false }, { otom.equal(m, other), otom.equal(other, m) })
  end)

  it("is updated from another", function()
    local m = drive((paths(2)))
    otom.update(m, (paths(3)))
    assert_pairs({ long(1), long(101), long(2), long(102), long(3), long(103) }, m)
    otom.update(m, (otom.new({ [long(1)] = long(102), [long(2)] = long(101) })))
    assert.same({ long(102), long(101) }, { m[long(1)], m[long(2)] })
    assert.equal(3, otom.size(m))
    helpers.assert_in_step(m)
  end)

  it("finds the conflict in an update from another", function()
    local m = drive((paths(2)))
    local source = otom.new({ [long(9)] = long(101) })
    assert.error_matches(function() otom.update(m, source) end, "update is not one-to-one", 1, true)
    otom.update(m, source, otom.FIRST)
    assert_pairs({ long(1), long(101), long(2), long(102) }, m)
    otom.update(m, source, otom.LAST)
    assert_pairs({ long(9), long(101), long(2), long(102) }, m)
  end)

  it("gives new maps that know any copy", function()
    local m = drive((paths(3)))
    for _, make in ipairs({ otom.new, otom.strict, otom.copy, otom.enum }) do
      local made, inverse = make(m)
      assert.same({ long(102), long(3) }, { made[long(2)], inverse[long(103)] })
      assert.is_true(otom.equal(made, (paths(3))))
    end
  end)

  it("translates the strings of another", function()
    local list = otom.new({ long(2), long(9), long(1) })
    assert.same({ long(102), false, long(101) }, otom.translate(drive((paths(2))), list, { default = false }))
  end)

  it("forgets the item that otom.remove takes, and finds those that it shifts", function()
    local list, index_of = drive(otom.new({ long(1), long(2), long(3) }))
    assert.equal(long(1), otom.remove(list, index_of[long(1)]))
    assert.same({ [2] = 1, [3] = 2 }, { index_of[long(1)], index_of[long(2)], index_of[long(3)] })
    assert.equal(long(3), otom.remove(list))
    otom.insert(list, 1, long(3))
    assert_pairs({ 1, long(3), 2, long(2) }, list)
  end)
end)
