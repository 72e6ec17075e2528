local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local dialect = require("spec.support.dialect")
local helpers = require("spec.support.helpers")

local allocated, heap, numbered = collector.allocated, collector.heap, helpers.numbered

local function list(count, item)
  local items = {}
  for i = 1, count do items[i] = item(i) end
  return items
end

--- The bytes that stay in use after `action`, whose result is kept.
local function kept_by(action)
  local before = heap()
  local result = action()
  return heap() - before, result
end

describe("the room that a source takes", function()
  local LENGTH, STORED, SMALL = 49000, 98, 30000

  local function repetitive() return list(LENGTH, function(i) return i % STORED end) end

  local function sparse()
    local items = list(LENGTH, function(i) return i % (LENGTH // STORED) == 0 and i or nil end)
    -- A constructor puts them all in the array part, whose end is then the border.
    return { table.unpack(items, 1, LENGTH) }
  end

  local readers = {
    ["otom.new"] = otom.new,
    ["otom.update"] = function(...)
      local m = otom.new()
      otom.update(m, ...)
      return m
    end,
  }

  for reader, read in pairs(readers) do
    for name, case in pairs({
      ["a long list of few values, under FIRST"] = { repetitive, otom.FIRST },
      ["a long list of few values, under LAST"] = { repetitive, otom.LAST },
      ["a long list of few values, through ipairs"] = { repetitive, otom.FIRST, ipairs },
      ["a sparse table with a high border"] = { sparse },
    }) do
      it(("follows the pairs that %s stores from %s"):format(reader, name), function()
        local source = case[1]()
        local kept, m = kept_by(function() return read(source, case[2], case[3]) end)
        assert.equal(STORED, otom.size(m))
        assert.is_true(kept < SMALL, kept)
      end)
    end
  end

  it("is under 34 bytes for each pair of numbers", function()
    local source = list(LENGTH, function(i) return i * 1000 end)
    local kept = kept_by(function() return otom.new(source) end)
    assert.is_true(kept < 34 * LENGTH, kept)
  end)

  it("is made a few times only, when a source deletes and adds just under its own length", function()
    local SIZE, source = 500, list(501, function() return true end)
    local function churn()
      for key = 1, 3 * SIZE do
        if key > SIZE then coroutine.yield(key - SIZE, nil) end
        coroutine.yield(key, key)
      end
    end
    setmetatable(source, { __pairs = function() return coroutine.wrap(churn) end })
    assert.is_true(allocated(function() otom.new(source, nil, pairs) end) < 500 * SIZE)
  end)

  for name, key_of in pairs({ ["are there"] = function(i) return i end, ["it skips"] = function(i) return -i end }) do
    it("is none for an update with pairs that " .. name, function()
      local m, source = numbered(1 << 13), {}
      for key, value in pairs(m) do source[key_of(key)] = value end
      assert.is_true(kept_by(function() otom.update(m, source, otom.FIRST) end) < SMALL)
      assert.equal(1 << 13, otom.size(m))
    end)
  end
end)

describe("a full map", function()
  local FULL = 128

  for name, write in pairs({
    ["a key gets a new value"] = function(m) m[1] = 0 end,
    ["a value gets a new key"] = function(m) m[0] = -1 end,
    ["a key takes the value of another"] = function(m) m[1] = -2 end,
    ["a key that is absent is deleted"] = function(m) m[0] = nil end,
  }) do
    it("does not grow when " .. name, function()
      local m, other = numbered(FULL), numbered(FULL)
      assert.is_true(allocated(function() other[FULL + 1] = 0 end) > 16 * FULL, "the map is not full")
      -- A call may make Lua's stack grow, which takes less than a block of pairs does.
      assert.is_true(allocated(function() write(m) end) < 16 * FULL)
    end)
  end
end)

describe("churn at a steady size", function()
  local SIZE, ROUNDS = 100, 5000
  local NAMES = list(4 * SIZE, function(i) return "name" .. i end)
  local function name(i) return NAMES[i % #NAMES + 1] end

  local churns = {
    ["deleting the oldest pair and adding one"] = function(m, i)
      m[i] = nil
      m[i + SIZE] = name(i + SIZE)
    end,
    ["deleting a pair and adding it again"] = function(m, i)
      local key = i * 37 % SIZE + 1
      m[key] = nil
      m[key] = name(key)
    end,
    swapping = function(m, i)
      local a, b = i % SIZE + 1, i * 37 % SIZE + 1
      m[a], m[b] = m[b], m[a]
    end,
    ["popping and appending"] = function(m) table.insert(m, table.remove(m)) end,
  }

  --- The garbage of `ROUNDS` rounds, once as many have let the map find its size.
  local function garbage(m, churn, reads)
    local inverse, round = otom.inverse(m), 0
    local function run()
      for _ = 1, ROUNDS do
        round = round + 1
        churn(m, round)
        for _ = 1, reads do local _, _ = m[round], inverse[NAMES[1]] end
      end
    end
    run()
    return allocated(run)
  end

  for how, churn in pairs(churns) do
    it("makes no garbage when " .. how, function()
      assert.equal(0, garbage(numbered(SIZE, name), churn, 0))
    end)

    it("makes none once the loops that were open have gone, when " .. how, function()
      local m, inverse = numbered(SIZE, name)
      helpers.flatten(m)
      pairs(inverse)(inverse)
      heap()
      assert.equal(0, garbage(m, churn, 0))
    end)

    it("makes little at any rate of reads, when " .. how, function()
      for _, reads in ipairs({ 1, 2, 3, 5, 12 }) do
        local m = caches.drive(numbered(SIZE, name), "both sides cached")
        -- A full cache is left to the collector. Lua 5.3's nodes are the largest.
        local per_round = garbage(m, churn, reads) / ROUNDS
        assert.is_true(per_round < (dialect.minor == 3 and 200 or 130), per_round)
        assert.is_true(reads < 12 or caches.warm(m) < 20)
      end
    end)
  end

  for how, churn in pairs({
    ["otom.swap"] = function(m, i) otom.swap(m, i % SIZE + 1, i * 37 % SIZE + 1) end,
    ["otom.move"] = function(m, i) otom.move(m, i % SIZE + 1, i * 37 % SIZE + 1) end,
    ["otom.remove and insert"] = function(m, i) otom.insert(m, i % SIZE + 1, otom.remove(m, i * 37 % SIZE + 1)) end,
  }) do
    for shape, prepare in pairs({
      ["a list"] = function() end,
      ["a list that is served"] = function(m) caches.drive(m, caches.LIST) end,
      ["a list out of order"] = function(m) otom.sort(otom.inverse(m)) end,
      ["a list of numbers"] = function(m) otom.renumber(otom.inverse(m)) end,
      ["a list whose loops have gone"] = function(m)
        helpers.flatten(m)
        pairs(otom.inverse(m))(otom.inverse(m))
        heap()
      end,
    }) do
      it(("makes no garbage by %s, in %s"):format(how, shape), function()
        local m = numbered(SIZE, name)
        prepare(m)
        assert.equal(0, garbage(m, churn, 0))
      end)
    end
  end
end)

describe("a loop", function()
  local function pause(m)
    local resume = coroutine.wrap(function()
      local count = 0
      for _ in pairs(m) do
        count = count + 1
        if count == 1 then coroutine.yield() end
      end
      return count
    end)
    resume()
    return resume
  end

  it("that is left early takes no room for the map, then or at later writes", function()
    local ROUNDS = 100
    local m = numbered(10000)
    -- Lets the map grow once, and its indexes take their general form.
    for i = 1, 10000 do m[1], m[i] = m[i], m[1] end
    assert.is_true(allocated(function()
      for i = 1, ROUNDS do
        for _ in pairs(m) do break end -- luacheck: ignore 512
        otom.inverse(m)[m[i]] = -i
      end
    end) < 1000 * ROUNDS)
  end)

  for name, write in pairs({
    swaps = function(m, i) m[1], m[i % 100 + 1] = m[i % 100 + 1], m[1] end,
    ["calls of otom.swap"] = function(m, i) otom.swap(otom.inverse(m), -1, -(i % 100 + 1)) end,
    ["renumberings"] = function(m, i) if i % 50 == 0 then otom.renumber(m, 20001 - i) end end,
    ["new keys for one pair"] = function(m) m[{}] = "held" end,
    ["pairs that come and go"] = function(m)
      m[{}] = "passing"
      m[nil] = "passing"
    end,
    ["other loops, each of which sees a new key"] = function(m)
      m[{}] = "held"
      pairs(m)(m)
    end,
    ["sorts and other loops"] = function(m, i)
      if i % 50 == 0 then otom.sort(m, function(a, b) return a * i % 101 < b * i % 101 end) end
      if i % 10 == 0 then pairs(m)(m) end
    end,
  }) do
    it("that is paused holds bounded memory through endless " .. name, function()
      local m = numbered(100)
      local resume = pause(m)
      assert.is_true(kept_by(function()
        for i = 1, 20000 do write(m, i) end
      end) < 60000)
      assert.equal(100, resume())
    end)
  end

  it("that is paused leaves later loops none of its notes, once most pairs have gone", function()
    local m = numbered(5000)
    local resume = pause(m)
    for key = 2, 5000 do m[key + 0.5] = -key end
    for key = 4, 5000 do m[key + 0.5] = nil end
    local function swap() m[2.5], m[3.5] = m[3.5], m[2.5] end
    swap()
    local later = pause(m)
    swap()
    assert.equal(1, resume())
    resume = nil -- luacheck: ignore 311
    assert.is_true(kept_by(later) > -20000)
  end)

  it("that is abandoned costs little more than a list of the keys, however many writes follow", function()
    local SIZE = 1 << 14
    local m = numbered(SIZE)
    local function swap_all()
      for i = 1, SIZE // 2 do otom.swap(m, i, SIZE + 1 - i) end
    end
    local resume = pause(otom.inverse(m))
    assert.is_true(kept_by(swap_all) < 30 * SIZE)
    assert.equal(SIZE, resume())
  end)

  it("that is abandoned keeps nothing alive once it is garbage", function()
    local watch, survivors = collector.watcher()
    local m, inverse = numbered(100, function() return watch({}) end)
    local open = { pause(m), pause(inverse) } -- luacheck: ignore 241
    for i = 1, 300 do m[i] = i end
    open[1], open[2] = nil, nil
    assert.equal(0, survivors())
    assert.equal(300, otom.size(m))
  end)

  it("that is abandoned by the thousand leaves nothing behind", function()
    local m = numbered(100)
    assert.is_true(kept_by(function()
      for i = 1, 5000 do
        pairs(m)(m)
        m[1], m[i % 100 + 1] = m[i % 100 + 1], m[1]
      end
    end) < 20000)
  end)
end)

helpers.in_every_cache_state("an object", function(drive)
  it("is released at once when it is deleted or evicted", function()
    local watch, survivors = collector.watcher()
    local m, inverse = numbered(20)
    for i = 1, 6 do m[watch({})] = i end
    for i = 1, 6 do m[i] = watch({}) end
    drive(m)
    m[inverse[1]], inverse[m[1]] = nil, nil
    m[nil], inverse[nil] = 2, 2
    m.key, m[3] = 3, "value"
    otom.set(m, 4, 4)
    otom.update(m, { [5] = 5 }, otom.LAST)
    assert.equal(2, survivors())
    otom.clear(m)
    assert.equal(0, survivors())
  end)

  it("is kept while it moves in a list, and released at once when it is removed", function()
    local watch, survivors = collector.watcher()
    local m = drive(numbered(9, function(i) return i % 3 == 0 and -i or watch({}) end))
    otom.swap(m, 1, 9)
    otom.insert(m, 2, watch({}))
    otom.renumber(m)
    assert.equal(7, survivors())
    for _, position in ipairs({ 10, 2, 2 }) do otom.remove(m, position) end
    assert.equal(4, survivors())
    while #m > 0 do otom.remove(m, 1) end
    assert.equal(0, survivors())
  end)

  it("is released at once when a renumbering replaces it", function()
    local watch, survivors = collector.watcher()
    local m = otom.new()
    for _ = 1, 5 do m[watch({})] = watch({}) end
    otom.renumber((drive(m)))
    assert.equal(5, survivors())
    otom.renumber((drive(otom.inverse(m))))
    assert.equal(0, survivors())
  end)
end)

describe("a sort", function()
  it("takes no room for pairs that are gone", function()
    local m = numbered(20000)
    for i = 3, 20000 do m[i] = nil end
    assert.is_true(allocated(function() otom.sort(m) end) < 5000)
  end)
end)
