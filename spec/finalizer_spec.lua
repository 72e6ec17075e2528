local otom = require("otom")
local helpers = require("spec.support.helpers")

-- A capacity: the next new pair makes the map grow.
local FULL = 128

local function full_map()
  local m = otom.new()
  for i = 1, FULL do m[i] = -i end
  return m
end

--- Runs `call(map)`, with `action(map)` in a finalizer at the collector's `nth` cycle inside it.
--- Returns whether there was such a cycle, and the results of `pcall`.
local function interrupt(mode, nth, action, call, map)
  local is_inside, outcome = false, nil
  local countdown = {}
  function countdown.__gc()
    if not is_inside then return end
    nth = nth - 1
    if nth > 0 then setmetatable({}, countdown) else outcome = { pcall(action, map) } end
  end
  -- With no pause and a huge step, each allocation runs a whole incremental cycle.
  if mode == "incremental" then collectgarbage(mode, 1, 1000, 30) end
  collectgarbage()
  collectgarbage("stop")
  setmetatable({}, countdown)
  is_inside = true
  collectgarbage("restart")
  local ok, result = pcall(call, map)
  is_inside = false
  if mode == "incremental" then collectgarbage(mode, 200, 100, 13) end
  assert(not outcome or outcome[1], outcome and outcome[2])
  return outcome ~= nil, ok, result
end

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
    local choose_mode = ("collectgarbage(%q)"):format(mode)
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

  local VALUE, LIST = {}, { 1, 2 }
  local SOURCE = { new = VALUE, [1] = "one" }
  local function has_new_pair(m) return m.new == VALUE end
  local function has_appended(m, key) return key == #m and m[key] == VALUE end
  local function is_translation(m, list) return list[2] == (m[2] or 0) end
  local function is_snapshot(m, result) return otom.equal(m, (otom.new(result))) end

  local calls = {
    { "a write that grows the map", function(m) m.new = VALUE end, has_new_pair },
    { "an edit that stores a first object", function(m) m[1] = VALUE end, function(m) return m[1] == VALUE end },
    { "add", function(m) return otom.add(m, "new", VALUE) end, has_new_pair },
    { "intern", function(m) return otom.intern(m, VALUE) end, has_appended },
    { "update", function(m) otom.update(m, SOURCE, otom.FIRST) end, has_new_pair },
    { "copy", otom.copy, is_snapshot },
    { "totable", otom.totable, is_snapshot },
    { "translate", function(m) return otom.translate(m, LIST, 0) end, is_translation },
  }
  local actions = {
    ["grows it"] = function(m)
      for i = 1, 3 * FULL do otom.intern(m, "v" .. i) end
    end,
    ["edits it"] = function(m) m.two, m[3] = -2, "three" end,
    ["clears it"] = otom.clear,
    ["freezes it"] = otom.freeze,
  }

  for _, case in ipairs(calls) do
    local name, call, holds = table.unpack(case)
    for effect, action in pairs(actions) do
      it(("that %s during %s corrupts nothing"):format(effect, name), function()
        for nth = 1, math.huge do
          local m = full_map()
          local was_interrupted, ok, result = interrupt(mode, nth, action, call, m)
          if not was_interrupted then return assert.is_true(nth > 1) end
          helpers.assert_in_step(m)
          if ok then
            assert.is_true(holds(m, result))
          else
            assert.matches("frozen", result)
            assert.is_true(action == otom.freeze and otom.equal(m, full_map()))
          end
        end
      end)
    end
  end
end)
