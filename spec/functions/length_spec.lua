local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")

helpers.on_both_proxies("the length", function(new)
  it("is a border, not the number of pairs", function()
    assert.equal(0, #new())
    assert.equal(0, #new("a", 1, 0, 2, -1, 3, 2, 4))
    assert.equal(2, #new(2.0, "b", "x", "y", 1, "a"))
  end)

  it("is left alone by a key beyond a gap", function()
    assert.equal(3, #new(1, "a", 2, "b", 3, "c", 6, "f"))
  end)

  it("follows appends and removals", function()
    local m = new()
    for i = 1, 100 do
      m[#m + 1] = -i
      assert.equal(i, #m)
    end
    for i = 100, 41, -1 do m[i] = nil end
    assert.equal(40, #m)
    for i = 41, 300 do m[i] = -i end
    assert.equal(300, #m)
  end)

  it("grows with an append that evicts the first item", function()
    local m = new(1, "a", 2, "b", 3, "c")
    for length = 3, 50 do
      assert.equal(length, #m)
      m[length + 1] = m[length - 2]
    end
    assert.is_nil(m[1])
  end)

  it("is a border even when the keys run up to the largest integer", function()
    local m = new(math.maxinteger, "last")
    for power = 0, 62 do m[1 << power] = power end
    assert.equal(math.maxinteger, #m)
    helpers.assert_raises("otom overflow: no integer follows the last index", function() otom.insert(m, "x") end)
    m[math.maxinteger] = nil
    assert.is_not_nil(m[#m])
    assert.is_nil(m[#m + 1])
  end)
end)

describe("the length", function()
  for history, look in pairs({ ["never read"] = function() end, ["read before"] = function(m) return #m end }) do
    it("is left alone by a delete below the top, when it was " .. history, function()
      for _, make in ipairs({
        function() return otom.new({ "a", "b", "c", "d" }) end,
        function() return otom.new({ "a", "b", "c", "d" }, nil, ipairs) end,
        function() return otom.inverse(otom.new({ d = 4, b = 2, a = 1, c = 3 })) end,
        function() return otom.copy(otom.new({ "a", "b", "c", "d" })) end,
        function() return helpers.numbered(4) end,
      }) do
        for key = 1, 3 do
          local m = make()
          look(m)
          m[key] = nil
          assert.equal(4, #m)
          table.insert(m, "e")
          assert.equal("e", m[5])
          assert.equal(6, otom.intern(m, "f"))
        end
      end
    end)
  end

  local function draw() return math.random(12) end
  local WRITES = {
    function(m, a, b) m[a] = b end,
    function(m, a, b) m[a + 0.0] = b end,
    function(m, a) m[a] = a end,
    function(m, a) m[a] = nil end,
    function(m, _, b) m[nil] = b end,
    function(m, a, b) m[a], m[b] = m[b], m[a] end,
    function(m, a, b) otom.inverse(m)[a] = b end,
    function(m, a, b) otom.update(m, { a, b }, otom.LAST) end,
    function(m, a) if a == 1 then otom.clear(m) end end,
  }

  local function lengths(m) return #m, #otom.inverse(m) end

  for name, disturb in pairs({ ["reading it"] = lengths, ["a cache"] = caches.warm }) do
    it("is the same after the same writes, with or without " .. name, function()
      math.randomseed(1)
      for round = 1, 400 do
        local quiet, disturbed = otom.new(), otom.new()
        for _ = 1, round % 60 do
          local write, a, b = WRITES[math.random(#WRITES)], draw(), draw()
          write(quiet, a, b)
          write(disturbed, a, b)
          disturb(disturbed)
        end
        assert.equal(("%d %d"):format(lengths(quiet)), ("%d %d"):format(lengths(disturbed)))
      end
    end)
  end

  it("is left alone by a delete below the top, after any writes", function()
    math.randomseed(2)
    local m, moved, tried = otom.new(), 0, 0
    for _ = 1, 5000 do
      WRITES[math.random(#WRITES)](m, draw(), draw())
      local length, key = #m, draw()
      if key < length and m[key] then
        m[key] = nil
        tried, moved = tried + 1, moved + (#m == length and 0 or 1)
      end
    end
    assert.is_true(tried > 100)
    assert.equal(0, moved)
  end)
end)

describe("the length after a load", function()
  local function updated(m, ...)
    otom.update(m, ...)
    return m
  end

  local function without(gaps, top)
    local saved = {}
    for id = 1, top do saved[id] = not gaps[id] and "name" .. id or nil end
    return saved
  end

  for how, load in pairs({
    ["otom.new"] = otom.new,
    ["otom.new with a factory"] = function(saved) return otom.new(saved, nil, pairs) end,
    ["otom.new with a factory that yields"] = function(saved)
      local resume = coroutine.wrap(otom.new)
      resume(saved, nil, coroutine.yield)
      return resume(next, saved)
    end,
    ["otom.new of the inverse"] = function(saved)
      local id_of = {}
      for id, name in pairs(saved) do id_of[name] = id end
      return select(2, otom.new(id_of))
    end,
    ["otom.new of a map"] = function(saved)
      local m = otom.new()
      for id, name in pairs(saved) do m[id] = name end
      return otom.new(m)
    end,
    ["otom.update of a new map"] = function(saved) return updated(otom.new(), saved) end,
    ["otom.update of an emptied map"] = function(saved)
      local m = otom.new({ "gone" })
      m[1] = nil
      return updated(m, saved)
    end,
  }) do
    it("is the highest id, wherever one was retired, by " .. how, function()
      for gap = 1, 99 do assert.equal(100, #load(without({ [gap] = true }, 100))) end
    end)

    it("is the highest id only while the ids fill more than half, by " .. how, function()
      assert.equal(5, #load({ [1] = "a", [3] = "c", [5] = "e", [0] = "zero", [-9] = "minus", x = "y" }))
      assert.equal(1, #load({ [1] = "a", [3] = "c", [6] = "f", [0] = "zero", [-9] = "minus", x = "y" }))
    end)

    it("is otherwise the count of the ids before the first gap, by " .. how, function()
      assert.equal(3, #load({ "a", "b", "c", [5] = "d", [10] = "e" }))
      assert.equal(2, #load({ [8] = "a", [4] = "b", [2] = "c", [1] = "d", [1000] = "e" }))
      assert.equal(0, #load({ [2] = "a", [3] = "b", [100] = "c" }))
    end)
  end

  it("follows from the ids alone, in whatever order they come", function()
    math.randomseed(3)
    for ids, length in pairs({ [{ 1, 2, 3, 5, 10 }] = 3, [{ 1, 2, 3, 5, 9 }] = 9, [{ 1, 2, 4, 5, 6, 8, 40 }] = 2 }) do
      for _ = 1, 30 do
        local items = {}
        for i, id in ipairs(ids) do
          local at = 2 * math.random(i) - 1
          table.insert(items, at, id)
          table.insert(items, at, "name" .. id)
        end
        local id_of, name_of = otom.new(items, nil, helpers.in_order)
        assert.same({ length, length, length, length, length }, {
          #name_of, #otom.strict(name_of), #updated(otom.new(), name_of),
          #otom.inverse(otom.enum(id_of, nil, pairs)), #otom.load(otom.save(name_of)),
        })
      end
    end
    assert.equal(3, #otom.inverse(otom.new({ a = 1, b = 2, c = 3, d = 5, e = 10 })))
  end)

  it("is as the writes leave it, when the map had a pair", function()
    assert.equal(1, #updated(otom.new({ "a" }), { [3] = "c", [4] = "d" }))
  end)
end)
