-- Fails each allocation of each operation in turn, in every state of the caches, with and without
-- open loops. `out_of_memory.rs` provides the globals.
-- luacheck: read globals starved open_otom collector_mode
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local loops = require("spec.support.loops")
local cases = require("spec.support.starved_cases")

local OK, RUNTIME_ERROR, MEMORY_ERROR = 0, 2, 4

local function name_of(value) return type(value) == "table" and value[1] or value end

local function index(side, key) return side[key] end

--- A read that gives nil where an enum has no member.
local function read_enum(side, key)
  local ok, result = pcall(index, side, key)
  assert(ok and result ~= nil or not ok and result:find("enum has no member"), "an enum let a read through")
  return ok and result or nil
end

--- The pairs in order and the lengths, as a string. It also reads what must be absent, since a
--- cache could hold a pair that the map does not.
local function describe(m, object)
  local inverse, lines = otom.inverse(m), {}
  for _, side in ipairs({ m, inverse }) do
    local expected, read = otom.totable(side), side == m and otom.type(m) == "frozen otom" and read_enum or index
    -- First, since reads may replace a cache that the failure left behind.
    for i, value in ipairs(otom.translate(side, cases.PROBES, false)) do
      assert(value == (expected[cases.PROBES[i]] or false), "a translation is stale")
    end
    for key, value in next, expected do assert(side[key] == value, "a read misses a pair") end
    for _, key in ipairs(cases.PROBES) do assert(read(side, key) == expected[key], "a read finds a stale pair") end
    assert(read(side, object) == expected[object], "a read finds a stale object")
  end
  for key, value in otom.next, m do
    assert(inverse[value] == key, "the sides are out of step")
    lines[#lines + 1] = name_of(key) .. "=" .. name_of(value)
  end
  assert(#lines == otom.size(m), "the size is wrong")
  return #m .. " " .. #inverse .. " " .. table.concat(lines, " ")
end

--- Leaves spare call frames and stack, so that what fails is otom's allocation and not a call's.
local function deepen(levels) return levels > 0 and deepen(levels - 1) + 1 or 0 end

local function no_loops() end

local counts = { memory_errors = 0, recoveries = 0 }

local ROOMY = "both sides cached, with room"

local function make(case, watch)
  return case.state == ROOMY and caches.outgrow(case.make(watch)) or case.make(watch)
end

local function prepare(case, watch)
  return caches.drive(make(case, watch), case.state == ROOMY and "both sides cached" or case.state)
end

--- Runs the operation once on a new map, with `failures` allocations failing after `grants`.
--- Returns whether any did, and the map.
local function attempt(case, expected, grants, failures, watch)
  local m, inverse = prepare(case, watch)
  local state = caches.state(m)
  local object = watch({ "object" })
  -- One pair of loops ends after a failure, and the other after the second try.
  local finish_early = case.has_loops and loops.pause_both(m, inverse) or no_loops
  local finish_late = case.has_loops and loops.pause_both(m, inverse) or no_loops
  assert(caches.state(m) == state, "the map left its state too soon")
  deepen(40)
  local status, was_starved = starved(grants, failures, case.run, m, object)
  assert(not (was_starved and case.promise == "allocates nothing"), "it allocated")
  if status == MEMORY_ERROR then
    assert(not case.promise, "it raised for memory")
    counts.memory_errors = counts.memory_errors + 1
    -- What a failure leaves behind must be safe for a write to find, as well as for a read.
    if failures == 2 and case.maps ~= cases.ENUMS then
      otom.update(m, { [0.25] = 0.25 })
      m[0.25] = nil
    end
    assert(describe(m, object) == expected.before, "a failed operation changed the map")
    finish_early()
    status = pcall(case.run, m, object) and OK or RUNTIME_ERROR
  elseif was_starved then
    counts.recoveries = counts.recoveries + 1
  end
  assert(status == expected.status and describe(m, object) == expected.after, "the outcome is wrong")
  finish_late()
  return was_starved, m
end

--- Not by `clear`, which would drop a cache that still held one.
local function evict_objects(m)
  for key, value in next, otom.totable(m) do
    if type(key) == "table" or type(value) == "table" then m[key] = nil end
  end
end

local function check(case)
  local watch, survivors = collector.watcher()
  local reference, object, used_maps = make(case, watch), { "object" }, {}
  local expected = { before = describe(reference, object) }
  local ok, problem = pcall(function() case.run(reference, object) end)
  expected.status = ok and OK or RUNTIME_ERROR
  expected.after = describe(reference, object)
  if case.refusal then
    assert(not ok and problem:find(case.refusal, 1, true), "it is not refused as it should be")
    assert(expected.after == expected.before, "a refusal changed the map")
  else
    assert(ok or case.may_refuse, problem)
  end
  evict_objects(reference)
  -- After one failure Lua collects and tries again, which tests that all is anchored. After two it raises.
  for _, failures in ipairs({ 1, 2, math.maxinteger }) do
    for grants = 0, math.maxinteger do
      local was_starved, m = attempt(case, expected, grants, failures, watch)
      evict_objects(m)
      used_maps[#used_maps + 1] = m
      if not was_starved then break end
    end
    local allocates = #used_maps > 1
    if not allocates then break end
  end
  assert(survivors() == 0, "an evicted object was not released")
end

collector.choose(collector_mode)
for _, state in ipairs({ ROOMY, table.unpack(caches.STATES) }) do
  for _, has_loops in ipairs({ false, true }) do
    counts.memory_errors, counts.recoveries = 0, 0
    local setting = ("%s, %s, %s"):format(collector_mode, state, has_loops and "loops open" or "no loops")
    for _, operation in ipairs(cases.OPERATIONS) do
      -- Only writes give a cache room, and an enum takes none.
      local maps = state == ROOMY and operation.traits.maps == cases.ENUMS and {} or operation.traits.maps
      for number, make_map in ipairs(maps) do
        local case = { run = operation.run, make = make_map, state = state, has_loops = has_loops }
        setmetatable(case, { __index = operation.traits })
        local ok, problem = pcall(check, case)
        assert(ok, ("%s on map %d, %s: %s"):format(operation.name, number, setting, problem))
      end
    end
    assert(counts.memory_errors > 0 and counts.recoveries > 0, "no allocation failed: " .. setting)
    print(("%s: %d memory errors, %d recoveries"):format(setting, counts.memory_errors, counts.recoveries))
  end
end
