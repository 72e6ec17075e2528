-- Interrupts each sample with a finalizer that uses the map, at each turn of the collector in the call.
-- Usage: lua spec/samples/interrupt.lua incremental|generational
local otom = require("otom")
local caches = require("spec.support.caches")
local cases = require("spec.samples.cases")
local collector = require("spec.support.collector")
local loops = require("spec.support.loops")
local FULL = require("spec.samples.maps").FULL

local mode = arg[1]

local ADVICE = "That is right for neither order of the two. Make each object before the first look at the map, "
  .. "or see `has_steps` and `stopped_by_write` in spec/samples/calls.lua."

local function grow(m)
  for i = 1, 3 * FULL do otom.add(m, #m + 1, "v" .. i) end
end

local function edit(m)
  otom.set(m, "two", -2)
  otom.update(m, { [3] = "three" })
end

local function insert_item(m) otom.insert(m, math.min(5, #m + 1), "fifth") end

local function reverse_and_grow(m)
  local keys = otom.keys(m)
  for i = 1, #keys // 2 do otom.swap(m, keys[i], keys[#keys + 1 - i]) end
  grow(m)
end

--- A cache that comes or goes in mid-call must not be missed by the rest of the call.
local function flip_caches(m) caches.drive(m, caches.served_from(m) and "uncached" or "both sides cached") end

---@class Setting
---@field name string
---@field action fun(m: any) what the finalizer does
---@field state? string the state of the caches. If it is given, a loop is open on each side too.

---@type Setting[]
local SETTINGS = {
  { name = "grows the map", action = grow },
  { name = "edits the map", action = edit },
  { name = "clears the map", action = otom.clear },
  { name = "freezes the map", action = otom.freeze },
}
for _, state in ipairs(caches.STATES) do
  table.insert(SETTINGS, { name = "reverses and grows the map, " .. state, action = reverse_and_grow, state = state })
  table.insert(SETTINGS, { name = "inserts an item, " .. state, action = insert_item, state = state })
  table.insert(SETTINGS, { name = "flips the caches, " .. state, action = flip_caches, state = state })
end

local function nothing() end

--- What a case gives when nothing interrupts it.
---@class Ending
---@field results string
---@field map string

---@param case Case
---@param before fun(m: any) runs just before the call
---@param after fun(m: any) runs just after it
---@return Ending
local function undisturbed(case, before, after)
  local m = case.make(cases.unwatched)
  local given = cases.given(m)
  -- An enum refuses a finalizer's writes.
  pcall(before, m)
  local ok, first, second = pcall(case.run, m, given)
  pcall(after, m)
  return { results = cases.describe_results(ok, first, second), map = cases.describe(m) }
end

--- Returns a function that tells whether an ending is right, given what the finalizer has found in the map. If it
--- found the map as it was, then it came before the call. For a call that changes nothing, either order is right.
---@param case Case
---@param action fun(m: any)
---@return fun(found: string, ending: Ending): boolean
local function judge_for(case, action)
  local no_call = { make = case.make, run = nothing }
  local orders = {
    { found = undisturbed(no_call, nothing, nothing).map, ending = undisturbed(case, action, nothing) },
    { found = undisturbed(case, nothing, nothing).map, ending = undisturbed(case, nothing, action) },
  }
  local action_alone = undisturbed(no_call, action, nothing)
  return function(found, ending)
    for _, order in ipairs(orders) do
      if found == order.found and ending.results == order.ending.results and ending.map == order.ending.map then
        return true
      end
    end
    local was_stopped = case.stopped_by_write and ending.results:find(case.stopped_by_write, 1, true)
    return was_stopped and ending.map == action_alone.map
  end
end

--- Runs the case with a finalizer at the collector's `nth` turn, if it has so many.
---@param case Case
---@param setting Setting
---@param nth integer
---@return string? found the map as the finalizer found it
---@return Ending? ending
local function interrupted(case, setting, nth)
  local m = case.make(cases.unwatched)
  local given = cases.given(m)
  local finish_loops = setting.state and loops.pause_both(caches.drive(m, setting.state)) or nothing
  local found, first, second
  local function finalizer()
    found = cases.describe(m)
    pcall(setting.action, m)
  end
  local function call() first, second = case.run(m, given) end
  local was_interrupted, ok, problem = collector.interrupt(mode, nth, finalizer, call)
  if not was_interrupted then return nil end
  finish_loops()
  return found, { results = cases.describe_results(ok, problem or first, second), map = cases.examine(case, m, given) }
end

---@param case Case
---@param setting Setting
---@return integer interruptions
local function check(case, setting)
  local is_right
  for nth = 1, math.huge do
    local found, ending = interrupted(case, setting, nth)
    if not ending then return nth - 1 end
    is_right = is_right or judge_for(case, setting.action)
    local is_sound = case.has_steps and not ending.results:find("internal error") or is_right(found, ending)
    assert(is_sound, ("at turn %d, the call gave %s and left %s. %s"):format(nth, ending.results, ending.map, ADVICE))
  end
end

collector.choose(mode)
local total = 0
for _, case in ipairs(cases.all()) do
  for _, setting in ipairs(SETTINGS) do
    local ok, result = pcall(check, case, setting)
    assert(ok, ("%s, with a finalizer that %s: %s"):format(case.name, setting.name, result))
    total = total + result
  end
end
print(total .. " interruptions")
