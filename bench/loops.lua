-- Times loops that are left early, and the writes that follow while such a loop still seems open.
local otom = require("otom")
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

local SIZE, LOOPS = 1000, 100000
local LARGE, LARGE_SWAPS = 1000000, 400000

---@class Swaps
---@field items string[] the list before them
---@field firsts integer[]
---@field seconds integer[]
---@field result string[] the list after them

---@param size integer
---@param count integer
---@return Swaps
local function draw_swaps(size, count)
  local items = data.generate(data.shapes[1], size).values
  local function draw() return math.random(size) end
  local firsts, seconds, result = data.list(count, draw), data.list(count, draw), table.move(items, 1, size, 1, {})
  for i, a in ipairs(firsts) do result[a], result[seconds[i]] = result[seconds[i]], result[a] end
  return { items = items, firsts = firsts, seconds = seconds, result = result }
end

---@param expected string[]
local function check(list, index_of, expected)
  for i = 1, #expected, math.max(1, #expected // 10000) do
    assert(list[i] == expected[i] and index_of[expected[i]] == i, "wrong pair")
  end
end

---@param map any
---@return any key
local function first_key(map)
  for key in pairs(map) do return key end -- luacheck: ignore 512
end

local add_row = measure.comparison("Nanoseconds per loop", contenders)
for _, is_swapping in ipairs({ false, true }) do
  local label = ("loops: left at once%s, %d pairs"):format(is_swapping and ", then a swap" or "", SIZE)
  if measure.wants(label) then
    local swaps = draw_swaps(SIZE, is_swapping and LOOPS or 0)
    local firsts, seconds = swaps.firsts, swaps.seconds
    add_row(label, measure.medians(contenders, 11, function(contender)
      local list, index_of = contender.new(swaps.items)
      local is_bare, keys = contender.is_bare, 0
      local time = measure.time(function()
        for i = 1, LOOPS do
          for _ in pairs(list) do -- luacheck: ignore 512
            keys = keys + 1
            break
          end
          if is_swapping then
            local a, b = firsts[i], seconds[i]
            list[a], list[b] = list[b], list[a]
            if is_bare then index_of[list[a]], index_of[list[b]] = a, b end
          end
        end
      end)
      assert(keys == LOOPS, "wrong number of keys")
      check(list, index_of, swaps.result)
      return time / LOOPS
    end))
  end
end

--- Stops the collector, which would find the loop abandoned at a time that differs from run to run.
---@param swaps Swaps
---@param looped "none"|"keys"|"values" the side of the loop that is abandoned first
---@return number milliseconds
---@return number megabytes added
local function swap_all(swaps, looped)
  local list, index_of = otom.new(swaps.items)
  local firsts, seconds, kilobytes = swaps.firsts, swaps.seconds, nil
  local time = measure.time(function()
    collectgarbage("stop")
    local before = collectgarbage("count")
    if looped ~= "none" then assert(first_key(looped == "keys" and list or index_of), "a key is missing") end
    for i = 1, #firsts do
      local a, b = firsts[i], seconds[i]
      list[a], list[b] = list[b], list[a]
    end
    kilobytes = collectgarbage("count") - before
    collectgarbage("restart")
  end)
  check(list, index_of, swaps.result)
  return time / 1e6, kilobytes * 1024 / 1e6
end

local label = ("loops: %d swaps in %d pairs"):format(LARGE_SWAPS, LARGE)
if measure.wants(label .. ", ms") or measure.wants(label .. ", MB added") then
  local swaps, sides, megabytes = draw_swaps(LARGE, LARGE_SWAPS), { "none", "keys", "values" }, {}
  local milliseconds = measure.medians(sides, 3, function(looped)
    local time, added = swap_all(swaps, looped)
    megabytes[looped] = added
    return time
  end)
  local add_large_row = measure.table("otom, after one abandoned loop over", sides)
  add_large_row(label .. ", ms", milliseconds)
  add_large_row(label .. ", MB added", { megabytes.none, megabytes.keys, megabytes.values })
end
