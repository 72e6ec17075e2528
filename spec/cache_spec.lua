local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local same = require("spec.support.values").same

local assert_raises, numbered, state_of = helpers.assert_raises, helpers.numbered, caches.state

local function read(m, times)
  for i = 1, times do local _ = m[i] end
end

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

  it("is earned by translated items too", function()
    local m, list = numbered(3), { 1, 2, 3, 4 }
    for _ = 1, 100 do assert.equal("-1 -2 -3 0", table.concat(otom.translate(m, list, 0), " ")) end
    assert.equal("one side cached", state_of(m))
  end)

  it("comes back from probation with reads, and goes with writes", function()
    local m = caches.drive(numbered(1000), "on probation")
    assert.is_true(caches.warm(m) < caches.warm((numbered(1000))) // 4)
    for i = 1, 50000 do m[1] = i end
    assert.equal("uncached", state_of(m))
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

  it("serves a map up to the limit, and none beyond it", function()
    local m = numbered(caches.MOST_PAIRS)
    caches.warm(m)
    m.beyond = "the limit"
    read(m, 3 * caches.MOST_PAIRS)
    assert.equal("uncached", state_of(m))
    assert.equal("the limit", m.beyond)
  end)

  -- Lua would rehash the whole of such a table for nearly every new key.
  for shape, case in pairs({
    ["a hash part with no room to spare"] = { size = 1024, key = function(i) return "key" .. i end },
    ["a tiny hash part beside a large array"] = { size = 4000, key = function(i) return i end },
  }) do
    it("goes when keys come and go in " .. shape, function()
      local m = otom.new()
      for i = 1, case.size - 1 do m[case.key(i)] = i end
      m.guest0 = 0
      caches.warm(m)
      local guests = 0
      while caches.is_kept(m) and guests < 2000 do
        m["guest" .. guests] = nil
        guests = guests + 1
        m["guest" .. guests] = 0
        read(m, 20)
      end
      assert.is_true(guests > 10 and guests < 2000)
    end)
  end

  it("stays while a map that is read often grows, or churns with room to spare", function()
    local m, inverse = caches.drive(otom.new({ "first" }), "both sides cached")
    local by_id, by_name = caches.served_from(m), caches.served_from(inverse)
    for step = 1, 5000 do
      m[step % 1200 + 1] = "name" .. step
      read(m, 20)
      read(inverse, 20)
    end
    assert.is_true(rawequal(by_id, caches.served_from(m)) and rawequal(by_name, caches.served_from(inverse)))
  end)

  it("costs more reads when it must be built over many deleted pairs", function()
    local m = numbered(20000)
    for i = 3, 20000 do m[i] = nil end
    assert.is_true(caches.warm(m) > 10 * caches.warm((numbered(2))))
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
}

helpers.in_every_cache_state("a map", function(drive, state)
  local function abc() return otom.new({ "a", "b", "c" }) end

  --- Compares every read with a map that has never been read.
  local function assert_reads_as(twin, m)
    for _, sides in ipairs({ { m, twin }, { otom.inverse(m), otom.inverse(twin) } }) do
      local expected = otom.totable(sides[2])
      for _, key in ipairs(PROBES) do
        if not same(expected[key], sides[1][key]) then error(("the read of %s is wrong"):format(key)) end
      end
    end
  end

  for name, write in pairs(WRITES) do
    it("reads right after " .. name, function()
      local m, twin = drive(abc()), abc()
      write(m)
      write(twin)
      assert.equal(state ~= "uncached", caches.is_kept(m))
      assert_reads_as(twin, m)
      assert_reads_as(twin, caches.drive(m, "both sides cached"))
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
