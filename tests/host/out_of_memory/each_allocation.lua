-- Fails each allocation of each sample call in turn, in every state of the caches, with and without
-- open loops. `mod.rs` provides the globals.
-- luacheck: read globals starved open_otom collector_mode
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local loops = require("spec.support.loops")
local cases = require("spec.samples.cases")
local maps = require("spec.samples.maps")

local OK, MEMORY_ERROR = 0, 4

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

--- Runs the case once on a new map, with `failures` allocations failing after `grants`.
--- Returns whether any did, and the map.
local function attempt(case, expected, grants, failures, watch)
  local m, inverse = prepare(case, watch)
  local state = caches.state(m)
  local given = cases.given(m, watch({ "object" }))
  -- One pair of loops ends after a failure, and the other after the second try.
  local finish_early = case.has_loops and loops.pause_both(m, inverse) or no_loops
  local finish_late = case.has_loops and loops.pause_both(m, inverse) or no_loops
  assert(caches.state(m) == state, "the map left its state too soon")
  local first, second
  local function run() first, second = case.run(m, given) end
  deepen(40)
  local status, was_starved = starved(grants, failures, run)
  assert(not (was_starved and case.promise == "allocates nothing"), "it allocated")
  local ok = status == OK
  if status == MEMORY_ERROR then
    assert(not case.promise, "it raised for memory")
    counts.memory_errors = counts.memory_errors + 1
    -- What a failure leaves behind must be safe for a write to find, as well as for a read.
    -- An enum would refuse this write, and it would end a kept place.
    if failures == 2 and case.maps ~= maps.ENUMS and case.maps ~= maps.KEPT_PLACE then
      otom.update(m, { [0.25] = 0.25 })
      m[0.25] = nil
    end
    assert(cases.examine(case, m, given) == expected.before, "a failed call changed the map")
    finish_early()
    ok = pcall(run)
  elseif was_starved then
    counts.recoveries = counts.recoveries + 1
  end
  assert(ok == expected.ok and cases.examine(case, m, given) == expected.after, "the outcome is wrong")
  assert(not ok or cases.describe_results(ok, first, second) == expected.results, "the results are wrong")
  finish_late()
  return was_starved, m
end

--- Not by `clear`, which would drop a cache that still held one.
local function evict_objects(m)
  for key, value in next, otom.totable(m) do
    if type(key) == "table" or type(value) == "table" then m[key] = nil end
  end
end

--- What the case does with memory to spare.
local function expected_of(case, watch)
  local m = make(case, watch)
  local given = cases.given(m)
  local expected = { before = cases.examine(case, m, given) }
  local ok, first, second = pcall(case.run, m, given)
  expected.ok, expected.results = ok, cases.describe_results(ok, first, second)
  expected.after = cases.examine(case, m, given)
  if case.refusal then
    assert(not ok and first:find(case.refusal, 1, true), "it is not refused as it should be")
    assert(expected.after == expected.before, "a refusal changed the map")
  else
    assert(ok or case.may_refuse, first)
  end
  return expected
end

local function check(case)
  local watch, survivors = collector.watcher()
  local expected = expected_of(case, watch)
  -- These stay alive to the end, so that an object which one of them still held would survive.
  local used_maps = {} -- luacheck: ignore 241
  local allocates = false
  -- After one failure Lua collects and tries again, which tests that all is anchored. After two it raises.
  for _, failures in ipairs({ 1, 2, math.maxinteger }) do
    for grants = 0, math.maxinteger do
      local was_starved, m = attempt(case, expected, grants, failures, watch)
      -- A frozen map cannot let go of its objects.
      if otom.type(m) == "otom" then
        evict_objects(m)
        used_maps[#used_maps + 1] = m
      end
      allocates = allocates or was_starved
      if not was_starved then break end
    end
    if not allocates then break end
  end
  assert(survivors() == 0, "an evicted object was not released")
end

local all_cases = cases.all()
local opening = { "and a first map", function() open_otom().new({ "a", 30, [maps.LONG] = 0.5 }) end }
for _, case in ipairs(cases.of("luaopen_otom", opening)) do all_cases[#all_cases + 1] = case end

collector.choose(collector_mode)
for _, state in ipairs({ ROOMY, table.unpack(caches.STATES) }) do
  for _, has_loops in ipairs({ false, true }) do
    counts.memory_errors, counts.recoveries = 0, 0
    local setting = ("%s, %s, %s"):format(collector_mode, state, has_loops and "loops open" or "no loops")
    for _, case in ipairs(all_cases) do
      -- Only writes give a cache room, and an enum takes none.
      if state ~= ROOMY or case.maps ~= maps.ENUMS then
        local ok, problem = pcall(check, setmetatable({ state = state, has_loops = has_loops }, { __index = case }))
        assert(ok, ("%s, %s: %s"):format(case.name, setting, problem))
      end
    end
    assert(counts.memory_errors > 0 and counts.recoveries > 0, "no allocation failed: " .. setting)
    print(("%s: %d memory errors, %d recoveries"):format(setting, counts.memory_errors, counts.recoveries))
  end
end
