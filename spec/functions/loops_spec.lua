-- The rule: a loop visits the keys that its side had at its first step, if present at their turn.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local numbered = helpers.numbered

--- The keys that a loop visits, joined, when its first step runs `write`.
local function visits(m, write)
  local keys = {}
  for key, value in pairs(m) do
    assert.equal(m[key], value)
    keys[#keys + 1] = key
    if #keys == 1 then write() end
  end
  return table.concat(keys, " ")
end

local function swap(m, a, b) m[a], m[b] = m[b], m[a] end

local function define_rule(prepare)
  local m, r
  before_each(function() m, r = prepare(otom.new({ "a", "b", "c" })) end)

  it("visits both keys of a swap", function()
    assert.equal("1 2 3", visits(m, function() swap(m, 2, 3) end))
  end)

  it("does not repeat a key that moves ahead of it", function()
    assert.equal("a b", visits(r, function() m[3] = "a" end))
  end)

  it("does not skip a key that moves behind it", function()
    assert.equal("a b c", visits(r, function() m[1] = "c" end))
  end)

  it("does not visit a new key, in a new pair or in an old one", function()
    assert.equal("1 3", visits(m, function() m[4], m.new = "d", "b" end))
  end)

  it("keeps the order of its first step, though the next loop sees another", function()
    assert.equal("1 2 3", visits(m, function()
      m.holder = "b"
      m[2] = "z"
    end))
    assert.equal("1 holder 3 2", visits(m, function() end))
  end)

  it("settles its keys at its first step, not in pairs", function()
    local step = pairs(m)
    m[4], m[1] = "d", nil
    local keys = {}
    for key in step, m do keys[#keys + 1] = key end
    assert.same({ 2, 3, 4 }, keys)
  end)

  it("does not go back for a key that was absent at its turn", function()
    local keys = {}
    for key in pairs(m) do
      keys[#keys + 1] = key
      if key == 1 then m.holder = "b" else m[2] = "b" end
    end
    assert.same({ 1, 3 }, keys)
  end)

  it("visits the keys that table.remove evicts and puts back", function()
    assert.equal("1 2", visits(m, function() table.remove(m, 1) end))
  end)

  it("visits the values that table.insert moves", function()
    assert.equal("a b c", visits(r, function() table.insert(m, 1, "z") end))
  end)

  it("visits every key after table.sort", function()
    assert.equal("1 2 3", visits(m, function() table.sort(m, function(a, b) return a > b end) end))
    assert.equal("cba", table.concat(m))
  end)

  it("visits every key after an update that rotates the values", function()
    assert.equal("1 2 3", visits(m, function() otom.update(m, { "b", "c", "a" }) end))
  end)

  it("gives no key twice, and no new one, after a clear", function()
    assert.equal("1", visits(m, function()
      otom.clear(m)
      m.x, m[1], m.y = "x", "a", "y"
    end))
  end)

  it("keeps its keys while the map grows, churns and shrinks", function()
    assert.equal("1 2 3", visits(m, function()
      for i = 4, 500 do
        m[i] = i
        swap(m, 2, i)
        if i % 3 > 0 then m[i] = nil end
      end
      for i = 4, 500 do m[i] = nil end
    end))
  end)
end

describe("a loop", function() define_rule(function(...) return ... end) end)

describe("a loop over a cached map", function()
  define_rule(function(m) return caches.drive(m, "both sides cached") end)
end)

describe("a loop that writes", function()
  for name, traverse in pairs({
    ["a loop over the same side"] = helpers.flatten,
    ["a loop over the other side"] = function(m) helpers.flatten(otom.inverse(m)) end,
    ["a loop that is left early"] = function(m) pairs(m)(m) end,
    ["otom.new"] = function(m) otom.new(m) end,
    ["otom.update"] = function(m) otom.update(m, m) end,
  }) do
    it("is not derailed by " .. name .. " inside it", function()
      local m, expected, keys = numbered(32), {}, {}
      for key in pairs(m) do
        keys[#keys + 1] = key
        assert(#keys <= 32, "the loop goes on too long")
        m[key] = nil
        for i = 1, 3 do m[100 * key + i] = key + i / 4 end
        traverse(m)
      end
      for i = 1, 32 do expected[i] = i end
      assert.same(expected, keys)
    end)
  end
end)

describe("loops that are open at once", function()
  local function paused(m)
    local resume = coroutine.wrap(function() return visits(m, coroutine.yield) end)
    resume()
    return resume
  end

  it("each keep the keys of their own first step", function()
    local m, r = otom.new({ "a", "b", "c" })
    local first, first_back = paused(m), paused(r)
    m.holder = "b"
    m[2] = "d"
    m[4] = "e"
    local second = paused(m)
    swap(m, 3, 4)
    m[1] = "d"
    m[2] = "a"
    assert.same({ "1 2 3", "a b c", "1 holder 3 2 4" }, { first(), first_back(), second() })
  end)

  it("are not disturbed when others end or are collected", function()
    local m, r = numbered(40)
    local finishes = {}
    for i = 1, 39 do
      finishes[i] = loops.pause_both(m, r)
      swap(m, i, i + 1)
      if i % 3 == 0 then
        finishes[i - 1]()
        finishes[i - 1], finishes[i - 2] = nil, nil
      end
      if i % 13 == 0 then collectgarbage() end
    end
    for _, finish in pairs(finishes) do assert.has_no.errors(finish) end
  end)
end)

helpers.under_both_collectors("a loop whose owner became garbage", function()
  -- Weak references to what only a finalizer can reach are cleared before that finalizer runs.
  local function abandon(m, finalize)
    setmetatable({ loops.pause_both(m, otom.inverse(m)) }, { __gc = function(owner) finalize(owner[1]) end })
  end

  local function shuffle(m)
    for i = 2, 7 do swap(m, i, i + 1) end
  end

  it("can be resumed by a finalizer that first writes", function()
    local outcome
    local function start(m)
      abandon(m, function(finish)
        shuffle(m)
        outcome = { pcall(finish) }
      end)
    end
    local kept = numbered(8)
    for _, map in ipairs({ kept, false }) do
      outcome = nil
      start(map or numbered(8))
      helpers.heap()
      assert.same({ true }, outcome)
    end
  end)

  it("can be revived, and resumed after more writes and collections", function()
    local m, revived = numbered(8), nil
    abandon(m, function(finish) revived = finish end)
    swap(m, 2, 8)
    helpers.heap()
    shuffle(m)
    helpers.heap()
    for i = 9, 100 do m[i] = -i end
    assert.is_function(revived)
    assert.has_no.errors(revived)
  end)
end)

for name, step in pairs({
  ["an iterator that is made anew at each step"] = function(m, key) return pairs(m)(m, key) end,
  ["otom.next"] = function(m, key) return otom.next(m, key) end,
}) do
  describe(name, function()
    --- Moves `key` to the place of `value`, then loops, deleting each pair and a later one.
    local function keys_while_deleting(items, key, value)
      local m, keys = otom.new(items, nil, helpers.in_order), {}
      m[key] = nil
      m[key], m.spare = value, 0
      for visited in step, m do
        keys[#keys + 1] = visited
        m[visited] = nil
        if visited == key then m.spare = nil end
      end
      return keys
    end

    for kind, key in pairs({ ["a short string"] = "k", ["a long string"] = ("k"):rep(50), ["a number"] = 7 }) do
      it("resumes from where " .. kind .. " last stood, not from an older place", function()
        assert.same({ key, "b", "c" }, keys_while_deleting({ "a", 1, "b", 2, key, 3, "c", 4 }, key, 1))
        assert.same({ "a", key, "c" }, keys_while_deleting({ key, 1, "a", 2, "b", 3, "c", 4 }, key, 3))
      end)
    end
  end)
end
