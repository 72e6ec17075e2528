-- A map that was once large must give the results of one that was always small.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local assert_pairs, heap = helpers.assert_pairs, helpers.heap

local LARGE = 10000
local SCATTERED = { 1, 2, 64, 65, 1000, 4096, 4097, 7777, LARGE - 1, LARGE }

local function named(i) return "name" .. i end
local function negated(i) return -i end
local function itself(i) return i end

--- Returns both proxies of a map that had `value(i)` at each `i` up to `size`, and still has the keys in `kept`.
local function shrunk(size, kept, value)
  local m, inverse = helpers.numbered(size, value)
  local is_kept = {}
  for _, key in ipairs(kept) do is_kept[key] = true end
  for key = 1, size do
    if not is_kept[key] then m[key] = nil end
  end
  return m, inverse
end

--- The pairs of a map from `SCATTERED`, once they are numbered from `first`.
local function renumbered(first, value)
  local flat = {}
  for i, key in ipairs(SCATTERED) do flat[2 * i - 1], flat[2 * i] = first + i - 1, value(key) end
  return flat
end

describe("otom.renumber of a map that has shrunk", function()
  for kind, value in pairs({ strings = named, numbers = negated }) do
    it("gives back the memory of " .. kind, function()
      local m = shrunk(LARGE, SCATTERED, value)
      local before = heap()
      otom.renumber(m)
      local after = heap()
      assert_pairs(renumbered(1, value), m)
      -- Each pair took a key and a value of 8 bytes at least.
      assert.is_true(before - after > 16 * LARGE)
      -- To empty the map shows how much it still held.
      local held = heap()
      otom.clear(m)
      assert.is_true(held - heap() < LARGE)
    end)
  end

  it("gives back the memory of a map that is empty", function()
    local m = shrunk(LARGE, {}, negated)
    local before = heap()
    otom.renumber(m)
    assert.is_true(before - heap() > 16 * LARGE)
    assert_pairs({}, m)
  end)

  it("has the length that a load gives, and leaves that of the inverse alone", function()
    for first, length in pairs({ [1] = 10, [0] = 9, [3] = 12, [-20] = 0 }) do
      local m, inverse = shrunk(LARGE, SCATTERED, itself)
      assert.equal(LARGE, #inverse)
      otom.renumber(m, first)
      assert.same({ length, LARGE }, { #m, #inverse })
      assert_pairs(renumbered(first, itself), m)
    end
  end)

  it("replaces keys that are objects", function()
    local m, inverse = shrunk(LARGE, SCATTERED, named)
    otom.renumber(inverse)
    assert_pairs(renumbered(1, itself), inverse)
    assert.is_nil(inverse.name1)
    assert.equal(3, m[64])
  end)

  it("leaves a list that is soon served, and can grow again", function()
    local m = shrunk(LARGE, SCATTERED, named)
    otom.renumber(m)
    caches.drive(m, caches.LIST)
    for i = 11, 100 do assert.equal(i, otom.intern(m, "new" .. i)) end
    helpers.assert_in_step(m)
  end)

  it("keeps the rule of loops that began while the map was large", function()
    local m, inverse = helpers.numbered(LARGE, named)
    local finish = loops.pause(inverse)
    for key = 1, LARGE do
      if key % 1000 ~= 0 then m[key] = nil end
    end
    otom.renumber(m)
    assert.has_no.errors(finish)
  end)

  it("changes nothing when it is refused", function()
    local m = shrunk(LARGE, SCATTERED, named)
    assert.error_matches(function() otom.renumber(m, math.maxinteger) end, "overflow")
    assert.same(SCATTERED, otom.keys(m))
    assert.equal(LARGE, #m)
  end)
end)

helpers.in_every_cache_state("otom.renumber of a map that has shrunk", function(drive)
  it("leaves no read stale, and keeps the rule of loops on both sides", function()
    local m, inverse = drive((shrunk(LARGE, SCATTERED, named)))
    local finish = loops.pause_both(m, inverse)
    otom.renumber(m)
    assert.same({ "name64", 3 }, { m[3], inverse.name64 })
    assert.same({}, { m[64], m[LARGE], inverse.name3 })
    assert_pairs(renumbered(1, named), m)
    assert.has_no.errors(finish)
  end)
end)

describe("otom.update of a large map that was emptied", function()
  local m, inverse
  setup(function() m, inverse = shrunk(LARGE, {}, named) end)
  -- Not by `otom.clear`, which would make the map small.
  after_each(function() for key in otom.next, m do m[key] = nil end end)

  for _, case in ipairs({
    { source = { "a", "b", "c" }, length = 3 },
    { source = { [2] = "b", [3] = "c" }, length = 3 },
    { source = { [1] = "a", [3] = "c", [5] = "e", [6] = "f", [7] = "g", x = "y", [-9] = "z" }, length = 7 },
    { source = { x = "y" }, length = 0 },
    { source = { [LARGE] = "far" }, length = 0 },
  }) do
    local keys = otom.size(otom.new(case.source))
    it(("gives a source of %d pairs the length %d, on either side"):format(keys, case.length), function()
      for _, side in ipairs({ m, inverse }) do
        otom.update(side, case.source)
        assert.same({ case.length, 0 }, { #side, #otom.inverse(side) })
        assert.same(case.source, otom.totable(side))
        for key in pairs(case.source) do side[key] = nil end
      end
    end)
  end

  it("settles the length of the values too", function()
    otom.update(m, { b = 2, c = 3, e = 5 })
    assert.same({ 0, 5 }, { #m, #inverse })
  end)

  it("takes no deleted key for the highest", function()
    otom.update(m, { [2] = "b", [3] = "c", [4] = "d", [5] = "e" })
    for key = 2, 5 do m[key] = nil end
    otom.update(m, { [2] = "b", [3] = "c" })
    assert.equal(3, #m)
  end)
end)

describe("a map that had 300,000 pairs and has a few left", function()
  -- Some are neighbours, some lie on either side of a power of two, and both ends are gone.
  local KEYS = { 70, 71, 4096, 4097, 65536, 100001, 262143, 262145, 299000 }
  local m, inverse
  setup(function() m, inverse = shrunk(300000, KEYS, negated) end)
  teardown(function() m, inverse = nil, nil end)

  local function assert_order(keys)
    local flat, negatives = {}, {}
    for i, key in ipairs(keys) do
      flat[2 * i - 1], flat[2 * i], negatives[i] = key, -key, -key
      assert.same({ key, -key }, { otom.next(m, keys[i - 1]) })
      assert.same({ -key, key }, { otom.prev(inverse, keys[i + 1] and -keys[i + 1]) })
      assert.same({ key, -key }, { otom.at(m, i) })
      assert.same({ key, -key }, { otom.at(m, i - #keys - 1) })
      assert.same({ i, i }, { otom.position(m, key), otom.position(inverse, -key) })
    end
    assert.is_nil(otom.next(m, keys[#keys]))
    assert.is_nil(otom.prev(m, keys[1]))
    assert.is_nil(otom.at(m, #keys + 1))
    assert.is_nil(otom.position(m, 72))
    assert.same(keys, otom.keys(m))
    assert.same(negatives, otom.values(m))
    assert_pairs(flat, m)
    assert_pairs(flat, otom.copy(m))
    assert_pairs(flat, otom.new(m))
    assert.is_true(otom.equal(m, (otom.new(otom.totable(m)))))
  end

  -- One test, since the map is slow to make.
  it("has them in order, while the rest go and others come", function()
    local keys = { table.unpack(KEYS) }
    assert_order(keys)
    for _, place in ipairs({ 5, 1, 7, 3 }) do
      m[table.remove(keys, place)] = nil
      assert_order(keys)
    end
    m[5] = -5
    keys[#keys + 1] = 5
    assert_order(keys)

    local deleted = {}
    for key in otom.prev, m do
      m[key] = nil
      table.insert(deleted, 1, key)
    end
    assert.same(keys, deleted)
    assert_order({})
  end)
end)
