-- These are the finalizers that need a setting of their own. spec/samples tries each function with the usual ones.
local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local dialect = require("spec.support.dialect")
local helpers = require("spec.support.helpers")
local loops = require("spec.support.loops")

local interrupt = collector.interrupt

-- A capacity: the next new pair makes the map grow.
local FULL = 128

local function full_map() return (helpers.numbered(FULL)) end

helpers.under_both_collectors("a finalizer", function(mode)
  for _, first in ipairs({ "map", "finalizer" }) do
    it(("can use a map that dies in the same cycle, when the %s was made first"):format(first), function()
      local seen
      local function make()
        local m = first == "map" and otom.new()
        local holder = setmetatable({}, {
          __gc = function(self)
            for i = 1, 100 do self.map[i] = { i } end
            seen = self.map.key[1] + otom.inverse(self.map)[self.map[100]]
          end,
        })
        holder.map = m or otom.new()
        holder.map.key = { 1 }
      end
      make()
      helpers.heap()
      assert.equal(101, seen)
    end)
  end

  for name, call in pairs({
    ["an insert"] = function(m) m.new = "pair" end,
    ["a sort"] = otom.sort,
  }) do
    it("that leaves a loop open at every collection cannot hold up " .. name, function()
      local m, runs, open_loops = full_map(), 0, {}
      m[1] = nil
      local persistent = {}
      function persistent.__gc()
        runs = runs + 1
        if runs > 50 then return end
        open_loops[runs] = pairs(m)
        open_loops[runs](m)
        setmetatable({}, persistent)
      end
      local was_interrupted, ok = interrupt(mode, 1, persistent.__gc, call, m)
      local runs_inside = runs
      runs = 50
      assert.is_true(was_interrupted and ok and runs_inside < 20)
      assert.same({ 3, -3 }, { open_loops[1](m, 2) })
    end)
  end

  it("that adds to a map at every collection cannot hold up otom.new of it", function()
    local m, runs, persistent = full_map(), 0, {}
    function persistent.__gc()
      runs = runs + 1
      if runs > 200 then return end
      m[FULL + runs] = 0.5 + runs
      setmetatable({}, persistent)
    end
    local was_interrupted, ok, made = interrupt(mode, 1, persistent.__gc, otom.new, m)
    local runs_inside = runs
    runs = 200
    assert.is_true(was_interrupted and ok and runs_inside < 50)
    assert.is_true(otom.size(made) > FULL)
  end)

  it("can use a map while the state closes", function()
    local script = [[
      local function finalize()
        for i = 1, 100 do otom.intern(names, "name" .. i) end
        io.write(otom.copy(names)[1], otom.size(names), " ")
      end
      older = setmetatable({}, { __gc = finalize })
      otom = require("otom")
      names = otom.new({ "first" })
      newer = setmetatable({}, { __gc = finalize })
    ]]
    local choose_mode = ("require('spec.support.collector').choose(%q)"):format(mode)
    assert.same({ "first101 first101 ", 0 }, { helpers.run_lua("-e", choose_mode, "-e", script) })
  end)

  it("that grows the map while it gets its first object leaves no write that could fail", function()
    local m = full_map()
    local function grow()
      for i = FULL + 1, 3 * FULL do m[i] = -i end
    end
    assert.is_true(interrupt(mode, 1, grow, function() m[1] = m end))
    local before = collectgarbage("count")
    m[3 * FULL] = grow
    local allocated = collectgarbage("count") - before
    assert.equal(0, allocated)
  end)

  it("that fills an empty map during a copy has its pairs copied", function()
    local m = otom.new()
    local was_interrupted, _, copy = interrupt(mode, 1, function() m.a = 1 end, otom.copy, m)
    assert.is_true(was_interrupted)
    helpers.assert_pairs({ "a", 1 }, copy)
  end)

  local VALUE = {}
  local function is_snapshot(m, result) return otom.equal(m, (otom.new(result))) end

  local actions = {
    ["grows it"] = function(m)
      for i = 1, 3 * FULL do otom.intern(m, "v" .. i) end
    end,
    ["edits it"] = function(m) m.two, m[3] = -2, "three" end,
    ["clears it"] = otom.clear,
    ["freezes it"] = otom.freeze,
  }

  --- Interrupts `call` at each of its cycles in turn, on maps from `make`. Returns how many it has.
  local function interrupt_everywhere(make, action, call, holds)
    for nth = 1, math.huge do
      local m, finish_loops = make()
      local was_interrupted, ok, result = interrupt(mode, nth, action, call, m)
      if not was_interrupted then return nth - 1 end
      if finish_loops then finish_loops() end
      helpers.assert_in_step(m)
      if ok then
        assert.is_true(holds(m, result))
      else
        assert.matches("frozen", result)
        assert.is_true(action == otom.freeze and otom.equal(m, full_map()))
      end
    end
  end

  -- Each of these outgrows in only one way the storage that is being made for a map of numbers.
  for effect, action in pairs({
    ["gives the keys their first object"] = function(m) m.three = -3 end,
    ["gives the values their first object"] = function(m) m[3] = "three" end,
    ["adds many numbers"] = function(m)
      for i = FULL + 1, 8 * FULL do m[i] = -i end
    end,
  }) do
    it(("that %s while a number makes the map grow loses nothing"):format(effect), function()
      local function add_number(m) m[0.5] = 0.5 end
      local expected = full_map()
      action(expected)
      add_number(expected)
      -- A side that has lost track of its objects shows that only once it gets another.
      expected[VALUE] = VALUE
      local function is_expected(m)
        m[VALUE] = VALUE
        helpers.assert_in_step(m)
        return otom.equal(m, expected)
      end
      assert.is_true(interrupt_everywhere(full_map, action, add_number, is_expected) > 0)
    end)

    it(("that %s during a copy has that copied"):format(effect), function()
      assert.is_true(interrupt_everywhere(full_map, action, otom.copy, is_snapshot) > 0)
    end)
  end

  helpers.in_every_cache_state("with loops open", function(drive)
    local function make()
      local m, inverse = drive(full_map())
      return m, loops.pause_both(m, inverse)
    end

    it("makes a sort raise if it writes, and is not lost", function()
      local m, finish_loops = make()
      local was_interrupted, ok, problem = interrupt(mode, 1, actions["edits it"], otom.sort, otom.inverse(m))
      assert.is_true(was_interrupted)
      assert.is_false(ok)
      assert.matches("attempt to modify an otom while sorting it", problem)
      finish_loops()
      helpers.assert_in_step(m)
    end)
  end)

  helpers.in_every_cache_state("in a list function", function(drive)
    local function make()
      local m, inverse = drive(full_map())
      return m, loops.pause_both(m, inverse)
    end

    for problem, action in pairs({
      ["already has the key 'rival'"] = function(m) m.rival = VALUE end,
      ["key 7 is not in the map"] = function(m) m[7] = nil end,
      ["position out of bounds"] = otom.clear,
    }) do
      it("can make an insert raise: " .. problem, function()
        local m, expected = make(), full_map()
        action(expected)
        local was_interrupted, ok, message = interrupt(mode, 1, action, function() otom.insert(m, 2, VALUE) end, m)
        assert.is_true(was_interrupted and not ok and otom.equal(m, expected))
        assert.matches(problem, message, 1, true)
      end)
    end
  end)

  it("that evicts keys and puts them back cannot make the loop inside otom.new miss one", function()
    local function requeue(m)
      for i = 1, FULL do
        m.holder = m[i]
        m[i] = "v" .. i
      end
      m.holder = nil
    end
    local function has_every_key(_, copy) return otom.size(copy) == FULL and #copy == FULL end
    assert.is_true(interrupt_everywhere(full_map, requeue, otom.new, has_every_key) > 0)
  end)

  for effect, action in pairs(actions) do
    it(("that %s while a read builds a cache is seen by that read and by later ones"):format(effect), function()
      local function one_read_short()
        local m = full_map()
        for _ = 2, caches.warm(full_map()) do local _ = m[1] end
        return m
      end
      local function is_current(m, value) return value == otom.totable(m)[3] and value == m[3] end
      assert.is_true(interrupt_everywhere(one_read_short, action, function(m) return m[3] end, is_current) > 0)
    end)
  end

  --- Returns a function that makes a map as `make` does, whose next read builds a cache.
  local function about_to_be_cached(make)
    local reads = caches.warm((make()))
    return function()
      local m = make()
      for _ = 2, reads do local _ = m[1] end
      return m
    end
  end

  local function read(m) return m[3] end

  -- Each of these leaves a map that can no longer be served from the list of its values.
  for effect, action in pairs({
    ["stores a number"] = function(m) m[3] = 0.5 end,
    ["adds a key that is no index"] = function(m) m.extra = "extra" end,
    ["gives an item another key"] = function(m) m[FULL + 5] = m[3] end,
    ["reverses the order"] = function(m) otom.sort(m, function(a, b) return a > b end) end,
  }) do
    it(("that %s while a list of strings gets its cache is seen by later reads"):format(effect), function()
      local make = about_to_be_cached(function() return helpers.numbered(FULL, tostring) end)
      local function is_current(m, value)
        local expected = otom.totable(m)
        for key = 1, FULL + 5 do assert.equal(expected[key], m[key]) end
        return value == expected[3]
      end
      assert.is_true(interrupt_everywhere(make, action, read, is_current) > 0)
    end)
  end

  -- A cache that took these keys would have been resized, and would have no place for the old ones.
  it("that replaces most keys while a read builds a cache leaves no write that could fail", function()
    local function shift_keys(m, offset)
      for i = 1, FULL * 3 // 4 do m[i + offset] = -i end
    end
    local make = about_to_be_cached(full_map)
    for nth = 1, math.huge do
      local m = make()
      if not interrupt(mode, nth, function() shift_keys(m, 0.5) end, read, m) then return assert.is_true(nth > 1) end
      collectgarbage("stop")
      local before, change = collectgarbage("count"), 0
      for i = 1, FULL do
        m[i] = -i
        change = change + math.abs(collectgarbage("count") - before)
      end
      collectgarbage("restart")
      assert.equal(0, change)
      assert.is_true(otom.equal(m, full_map()))
    end
  end)

  -- Otherwise a finalizer that always writes could make the reads begin one cache after another.
  it("that adds too many keys while a read builds a cache makes the reads earn it all again", function()
    local make, spoiled = about_to_be_cached(full_map), 0
    local function add_keys(m)
      for i = 1, 16 do m[i + 0.5] = i + 0.5 end
    end
    for nth = 1, math.huge do
      local m = make()
      if not interrupt(mode, nth, add_keys, read, m) then return assert.is_true(spoiled > 0) end
      if not caches.served_from(m) then
        spoiled = spoiled + 1
        assert.is_true(caches.warm(m) >= caches.warm(otom.copy(m)))
      end
    end
  end)

  local function descending(a, b) return a > b end

  --- Asserts that `call` raises `problem` wherever a finalizer's `action` comes, and itself changes nothing.
  local function assert_action_stops(call, make_map, action, problem)
    for nth = 1, math.huge do
      local m, expected = make_map(), make_map()
      local was_interrupted, ok, message = interrupt(mode, nth, action, call, m)
      if not was_interrupted then return assert.is_true(nth > 1) end
      action(expected)
      assert.is_false(ok)
      assert.matches(problem, message, 1, true)
      helpers.assert_pairs(helpers.flatten(expected), m)
    end
  end

  for problem, action in pairs({
    ["attempt to modify an otom while sorting it"] = function(m) m[1] = nil end,
    ["attempt to modify a frozen otom"] = otom.freeze,
  }) do
    it("can make a sort raise even after its last comparison: " .. problem, function()
      assert_action_stops(function(m) otom.sort(m, descending) end, full_map, action, problem)
    end)
  end

  -- The insert makes room for a first object before it finds the gap.
  it("whose write is refused does not disturb a sort", function()
    local function with_gap()
      local m = helpers.numbered(FULL - 1)
      m[2] = nil
      return m
    end
    local function insert_in_vain(m) assert.is_false(pcall(otom.insert, m, 1, VALUE)) end
    local function is_sorted_and_usable(m)
      m[1] = VALUE
      return otom.next(m) == FULL - 1 and otom.size(m) == FULL - 2 and otom.inverse(m)[m[1]] == 1 and m[1] == VALUE
    end
    local function sort(m) otom.sort(m, descending) end
    assert.is_true(interrupt_everywhere(with_gap, insert_in_vain, sort, is_sorted_and_usable) > 0)
  end)

  -- A map that once had this many pairs has far more room than a few pairs need.
  local ONCE = 4000

  local function shrunk_map()
    local m = helpers.numbered(ONCE)
    for key = 2, ONCE - 2 do m[key] = nil end
    return m
  end

  -- The refused insert gives the map a list for objects that is as long as all its room.
  it("whose write is refused does not keep a sort from giving back the room of deleted pairs", function()
    local function insert_in_vain(m) assert.is_false(pcall(otom.insert, m, 1, VALUE)) end
    for nth = 1, math.huge do
      local m = shrunk_map()
      local was_interrupted, ok = interrupt(mode, nth, insert_in_vain, otom.sort, m)
      if not was_interrupted then return assert.is_true(nth > 1) end
      assert.is_true(ok)
      local before = helpers.heap()
      otom.clear(m)
      assert.is_true(before - helpers.heap() < ONCE)
    end
  end)

  for problem, action in pairs({
    ["attempt to modify a frozen otom"] = otom.freeze,
    ["otom overflow: no integer follows the last index"] = function(m) m[0.5] = 0.5 end,
  }) do
    it("can make a renumbering raise while that shrinks the map: " .. problem, function()
      local function renumber_up_to_highest(m) otom.renumber(m, math.maxinteger - 2) end
      assert_action_stops(renumber_up_to_highest, shrunk_map, action, problem)
    end)
  end

  -- The source has a value that the map holds, and its keys have a gap that `#` passes in a new map.
  local OVERLAPPING = { "a", -7, "b", [5] = "c", [6] = "d", new = "e" }

  for name, case in pairs({
    ["deletes a pair that was in the way"] = { full_map, function(m) m[7] = nil end },
    ["clears the map"] = { full_map, otom.clear },
    ["fills the empty map"] = { otom.new, function(m) m.first = "pair" end },
  }) do
    it(("that %s comes wholly before an update"):format(name), function()
      local function make() return (case[1]()) end
      local function update(m) otom.update(m, OVERLAPPING, otom.FIRST) end
      local action, expected = case[2], make()
      action(expected)
      update(expected)
      local function is_expected(m) return otom.equal(m, expected) and #m == #expected end
      assert.is_true(interrupt_everywhere(make, action, update, is_expected) > 0)
    end)
  end

  it("that opens a loop during the first step of another leaves both to follow the keys", function()
    local finish_inner
    local function pause(m) finish_inner = loops.pause(m) end
    for nth = 1, math.huge do
      local m = helpers.numbered(8)
      local step = pairs(m)
      if not interrupt(mode, nth, pause, step, m) then return assert.is_true(nth > 1) end
      m.holder = m[2]
      m[2] = "back"
      assert.same({ 2, "back" }, { step(m, 1) })
      finish_inner()
    end
  end)

  -- Once a table has been resized, `next` gives some keys again.
  it("that rewrites a table while otom.new reads it gets no key stored twice", function()
    local function make()
      local source = {}
      for i = 1, FULL do source[i * 7919.5] = i == FULL // 2 and "object" or i end
      return source
    end
    local function rewrite(source)
      for i = 1, 3 * FULL do source[i * 7919.5] = -i end
    end
    for nth = 1, math.huge do
      local was_interrupted, ok, m = interrupt(mode, nth, rewrite, otom.new, make())
      if not was_interrupted then return assert.is_true(nth > 1) end
      assert.is_true(ok, m)
      helpers.assert_in_step(m)
    end
  end)

  helpers.it_with("uninterned short strings", "that freezes the map while a swap interns a key stops it", function()
    local m, key = otom.new({ a = 1, b = 2 }), dialect.uninterned("b")
    local was_interrupted, ok, problem = interrupt(mode, 1, otom.freeze, function() otom.swap(m, "a", key) end, m)
    assert.is_true(was_interrupted and not ok)
    assert.matches("frozen", problem)
    assert.same({ a = 1, b = 2 }, otom.totable(m))
  end)
end)
