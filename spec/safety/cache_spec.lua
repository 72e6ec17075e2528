local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local same = require("spec.support.values").same

local assert_raises, numbered, state_of = helpers.assert_raises, helpers.numbered, caches.state

local function read(m, times)
  for i = 1, times do local _ = m[i] end
end

local function name(i) return "name" .. i end

describe("a cache", function()
  it("is not made for a map that is read once over", function()
    local m, inverse = numbered(1000)
    read(m, 1000)
    read(inverse, 1000)
    assert.equal("uncached", state_of(m))
  end)

  it("is not made for a map that is written more than it is read", function()
    local m = numbered(10)
    for i = 1, 5000 do m[1], m[2] = m[3] + i + 0.5, i end
    assert.equal("uncached", state_of(m))
  end)

  it("is made for the side that is read often, and for no other side or map", function()
    for side = 1, 2 do
      local m, other = select(side, numbered(100)), numbered(100)
      read(m, 5000)
      assert.is_table(caches.served_from(m))
      assert.equal("one side cached", state_of(m))
      assert.equal("uncached", state_of(other))
      assert.is_nil(otom.new()[1])
    end
  end)

  it("is not earned by translated items, which are no faster with one", function()
    local m, list = numbered(3), { 1, 2, 3, 4 }
    for _ = 1, 100 do assert.equal("-1 -2 -3 0", table.concat(otom.translate(m, list, { default = 0 }), " ")) end
    assert.equal("uncached", state_of(m))
  end)

  it("goes with writes, and comes back after a few reads", function()
    local m = caches.drive(caches.drive(numbered(1000), "one side cached"), "uncached")
    assert.is_true(caches.warm(m) < 20)
    for i = 1, 50000 do m[1] = i end
    assert.equal("uncached", state_of(m))
    assert.is_true(caches.warm(m) > 500)
  end)

  it("gives its memory back when it goes", function()
    local m = numbered(2000)
    m[1] = 0.5
    local before = helpers.heap()
    caches.drive(m, "both sides cached")
    assert.is_true(helpers.heap() - before > 2000 * 16)
    caches.drive(m, "uncached")
    assert.is_true(helpers.heap() - before < 5000)
  end)

  it("hashes keys up to the limit, and none beyond it", function()
    local m, inverse = numbered(caches.MOST_HASHED)
    caches.warm(inverse)
    m.beyond = "the limit"
    read(inverse, 10 * caches.MOST_HASHED)
    assert.equal("uncached", state_of(m))
    assert.equal("beyond", inverse["the limit"])
  end)

  it("that hashes many keys is made after twenty reads of each, but not after four", function()
    local SIZE = 40000
    for _, key in ipairs({ name, function(i) return 100000 + i end }) do
      local m = otom.new()
      for i = 1, SIZE do m[key(i)] = i end
      local reads = caches.warm(m)
      assert.is_true(reads > 4 * SIZE and reads < 20 * SIZE, reads)
    end
  end)

  it("serves any number of dense ids, from 0 and in any order, within one pass", function()
    local SIZE, m = 140000, otom.new()
    for i = 1, SIZE do m[i * 7919 % SIZE] = i end
    assert.is_true(caches.warm(m) < SIZE)
    assert.same({ SIZE, 1 }, { m[0], m[7919] })
  end)

  it("serves ids with gaps, whose border is their number by chance", function()
    local m = numbered(5)
    m[2], m[7] = nil, -7
    assert.is_true(caches.warm(m) < 50)
  end)

  it("goes when most of its pairs have, though the map is still read", function()
    local m, inverse = numbered(20000)
    local before = helpers.heap()
    caches.drive(m, "both sides cached")
    for i = 11, 20000 do
      m[i] = nil
      local _, _, _, _ = m[1], m[2], inverse[-1], inverse[-2]
    end
    caches.drive(m, "both sides cached")
    assert.is_true(helpers.heap() - before < 10000)
  end)

  --- Each makes the `step`th change of a map that began with the ids 1 to 4096.
  for churn, change in pairs({
    ["a window of ids slides"] = function(m, step) m[step], m[step + 4096] = nil, -step - 4096 end,
    ["guests come and go beside an array"] = function(m, step) m[name(step - 1)], m[name(step)] = nil, 0.5 + step end,
    ["the ids grow"] = function(m, step) m[step + 4096] = -step - 4096 end,
    ["one key comes and goes"] = function(m, step) m[-1] = step % 2 == 0 and 0.5 or nil end,
  }) do
    it("serves most reads, and is rarely made again, while " .. churn, function()
      local STEPS, m = 10000, numbered(4096)
      local builds, served, last = 0, 0, nil
      for step = 1, STEPS do
        change(m, step)
        read(m, 20)
        local cache = caches.served_from(m)
        if cache then builds, served, last = builds + (cache == last and 0 or 1), served + 1, cache end
      end
      assert.is_true(builds < 25, builds)
      assert.is_true(served > 0.8 * STEPS, served)
    end)
  end

  it("allocates nothing while it takes new keys, up to the one that it has no room for", function()
    for _, key in ipairs({ name, function(i) return i * 0.37 end, function() return {} end }) do
      local m, keys = numbered(600, name), {}
      for i = 1, 400 do keys[i] = key(1000 + i) end
      for i = 100, 600 do m[i] = nil end
      m[keys[1]] = 1
      caches.outgrow(m)
      local taken = 1
      assert.equal(0, collector.allocated(function()
        while caches.served_from(m) do
          taken = taken + 1
          m[keys[taken]] = 1
        end
      end))
      assert.is_true(taken > 10)
    end
  end)

  it("lets through the error of a hook that fires while it is built", function()
    local m = numbered(3)
    local function interrupt()
      if debug.getinfo(2, "S").what == "C" and debug.getinfo(3, "S").what == "C" then error("interrupted", 0) end
    end
    local reader = coroutine.create(function() read(m, 1000) end)
    debug.sethook(reader, interrupt, "r")
    assert.same({ false, "interrupted" }, { coroutine.resume(reader) })
    assert.equal(-3, m[3])
  end)

  it("is done without where the C stack has no room to build it", function()
    local m = helpers.at_deepest_call(function()
      local map = otom.new({ "a" })
      for _ = 1, 100 do local _ = map[1] end
      return map
    end)
    assert.equal("uncached", state_of(m))
    assert.equal("a", m[1])
  end)

  it("serves a frozen map, which stays frozen", function()
    local m, inverse = caches.drive(otom.freeze(numbered(3)), "both sides cached")
    assert_raises("attempt to modify a frozen otom", function() m[1] = 5 end)
    assert_raises("attempt to modify a frozen otom", function() inverse.new = 5 end)
    helpers.assert_pairs({ 1, -1, 2, -2, 3, -3 }, m)
  end)
end)

describe("a list of objects", function()
  local function served(size) return caches.drive(numbered(size, name), caches.LIST) end

  it("is served after a few reads, whatever its size, and takes no more memory", function()
    for _, m in ipairs({ numbered(50000, name), otom.new({ "a", {}, print }), otom.inverse(otom.new({ a = 1 })) }) do
      local before = helpers.heap()
      assert.is_true(caches.warm(m) < 20 and caches.is_list(m))
      assert.is_true(helpers.heap() - before < 1000)
    end
  end)

  it("is not served while it has been read only a few times", function()
    local m = numbered(8, name)
    read(m, 8)
    assert.equal("uncached", state_of(m))
  end)

  it("stays served through appends, edits in place and deletes", function()
    local m, inverse = served(3)
    m[4], m[2], m[1] = "d", "b", nil
    inverse.e = 5
    m[3] = "d"
    assert.is_true(caches.is_list(m))
    assert.same({ nil, "b", "d", nil, "e" }, { m[1], m[2], m[3], m[4], m[5] })
  end)

  it("stays served while it grows", function()
    local m = served(3)
    for i = 4, 5000 do
      otom.intern(m, name(i))
      assert.is_true(caches.is_list(m) and m[i] == name(i))
    end
  end)

  for how, write in pairs({
    ["a value that is no object"] = function(m) m[2] = false end,
    ["a key beyond a gap"] = function(m) m[5] = "e" end,
    ["a new key for a value"] = function(m) m.x = "name2" end,
    ["a key that comes back below the top"] = function(m) m[2] = otom.set(m, 2, nil) end,
    ["an insert of what is no object"] = function(m) otom.insert(m, 2, 0.5) end,
    ["a swap through the inverse"] = function(m) otom.swap(otom.inverse(m), "name1", "name3") end,
    ["a renumbering from 0"] = function(m) otom.renumber(m, 0) end,
    ["a sort"] = function(m) otom.sort(m, function(a, b) return a > b end) end,
    ["a compaction"] = function(m)
      for i = 4, 9 do m[i - 3], m[i] = nil, name(i) end
    end,
  }) do
    it("is no longer served as one after " .. how, function()
      local m = served(3)
      write(m)
      assert.is_nil(caches.served_from(m))
      caches.warm(m)
      assert.is_false(caches.is_list(m))
      assert.same(otom.totable(m), caches.served_from(m))
    end)
  end
end)

local LONG = ("x"):rep(50)
local PROBES = { 0, 1, 2, 3, 4, 5, 0.5, "a", "b", "c", "z", LONG, false, "__index", "__name" }

local WRITES = {
  ["a new pair"] = function(m) m[LONG] = false end,
  ["a new value"] = function(m) m[1] = "z" end,
  ["a new key"] = function(m) m[0.5] = "a" end,
  ["a write that matches two pairs"] = function(m) m[1] = "c" end,
  ["another spelling of a key"] = function(m) m[2.0] = "b" end,
  ["a negative zero"] = function(m) m[0], m[-0.0] = 0, -0.0 end,
  ["a delete by key"] = function(m) m[2] = nil end,
  ["a delete by value"] = function(m) m[nil] = "b" end,
  ["a write to the inverse"] = function(m) otom.inverse(m).a = 3 end,
  ["a write to a view"] = function(m) otom.view(m)[1] = "c" end,
  ["otom.set"] = function(m) otom.set(m, 1, "c") end,
  ["otom.add"] = function(m) otom.add(m, 5, "z") end,
  ["otom.intern"] = function(m) otom.intern(m, "z") end,
  ["otom.update"] = function(m) otom.update(m, { "b", "a", [5] = "c", z = 0 }, otom.LAST) end,
  ["an update that is refused"] = function(m) pcall(otom.update, m, { "z", [5] = "c" }) end,
  ["a write that is refused"] = function(m) pcall(otom.set, m, 1, 0 / 0) end,
  ["otom.sort"] = function(m) otom.sort(m, function(a, b) return a > b end) end,
  ["table.remove"] = function(m) table.remove(m, 1) end,
  ["otom.swap"] = function(m) otom.swap(m, 1, 3) end,
  ["otom.swap of the inverse"] = function(m) otom.swap(otom.inverse(m), "a", "b") end,
  ["otom.move up"] = function(m) otom.move(m, 1, 3) end,
  ["otom.move down"] = function(m) otom.move(m, 3, 1) end,
  ["otom.insert"] = function(m) otom.insert(m, 2, "z") end,
  ["otom.insert of what is no object"] = function(m) otom.insert(m, 1, false) end,
  ["otom.remove"] = function(m) otom.remove(m, 1) end,
  ["otom.renumber"] = function(m) otom.renumber(m, 0) end,
  ["otom.renumber of the inverse"] = function(m) otom.renumber(otom.inverse(m), 2) end,
}

helpers.in_every_cache_state("a map", function(drive)
  local function abc() return otom.new({ "a", "b", "c" }) end

  --- Compares every read with the pairs of another map.
  local function assert_reads_as(twin, m)
    for _, sides in ipairs({ { m, twin }, { otom.inverse(m), otom.inverse(twin) } }) do
      local expected = otom.totable(sides[2])
      for _, key in ipairs(PROBES) do
        if not same(expected[key], sides[1][key]) then error(("the read of %s is wrong"):format(key)) end
      end
    end
  end

  for what, write in pairs(WRITES) do
    it("reads right after " .. what, function()
      -- Where it is cached, the first is a list, and the second has room for new keys.
      for _, prepare in ipairs({ function(m) return m end, caches.outgrow }) do
        local m, twin = drive((prepare(abc()))), prepare(abc())
        write(m)
        write(twin)
        assert_reads_as(twin, m)
        assert_reads_as(twin, caches.drive(m, "both sides cached"))
      end
    end)
  end

  it("has no cache after a clear", function()
    local m = drive(abc())
    otom.clear(m)
    assert.equal("uncached", state_of(m))
    assert_reads_as(otom.new(), m)
  end)

  it("shares no cache with its copy", function()
    local m = drive(abc())
    local copy = otom.copy(m)
    copy[1], m[2] = "z", nil
    assert.same({ "a", "b", "z" }, { m[1], copy[2], copy[1] })
  end)

  it("looks the same to a script", function()
    local m, inverse = drive(abc())
    assert.same({ "userdata", "otom", false, 3 }, { type(m), otom.type(m), getmetatable(m), #m })
    assert.matches("^otom %(3 pairs%): ", tostring(inverse))
    assert.same({ nil, nil, "a" }, { m[nil], m[0 / 0], m[1.0] })
    assert_raises("cannot use NaN as a key or value", function() m[0 / 0] = 1 end)
    assert_raises("bad argument #1 to 'rep' (string expected, got otom)", function() string.rep(m, 1) end)
  end)

  it("is collected with the cycles that run through it", function()
    local watch, survivors = collector.watcher()
    local function make()
      local m, inverse = abc()
      m[watch(m)], m.owner = watch(inverse), watch({ m })
      drive(m)
    end
    make()
    assert.equal(0, survivors())
  end)
end)
