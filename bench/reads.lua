-- Reads and loops, and what the read cache costs in memory and in pauses.
local common = require("bench.common")

---@type table<string, Workload>
local reads = {}

---@param keys any[]
local function read_all(map, keys)
  for i = 1, #keys do
    if not map[keys[i]] then error("a key is missing") end
  end
end

--- Reads a map that has been read often. It reads each key in turn, or just `case.hot` of them at random.
function reads.steady(case)
  local content = common.shuffled_pairs(case)
  local wanted = common.shuffled_pairs(case)[case.by_value and "values" or "keys"]
  if case.hot then
    wanted = common.list(case.size, function() return content.keys[math.random(case.hot)] end)
  end
  local sides = {}
  return function(contender)
    if not sides[contender] then
      local forward, reverse = common.filled(contender, content)
      common.check(content, forward, reverse)
      sides[contender] = case.by_value and reverse or forward
      for _ = 1, case.warm_up or common.READS_TO_CACHE do read_all(sides[contender], wanted) end
    end
    local side = sides[contender]
    return common.time_passes(case.size, function() read_all(side, wanted) end)
  end
end

--- Times each of the first `case.passes` passes over a new map, and gives the slowest.
function reads.worst_pass(case)
  local content = common.shuffled_pairs(case)
  local wanted = common.list(case.size, function() return content.keys[math.random(case.size)] end)
  return function(contender)
    local forward, reverse = common.filled(contender, content)
    local times = common.list(case.passes, function()
      return common.time(case.size, function() read_all(forward, wanted) end)
    end)
    common.check(content, forward, reverse)
    return math.max(table.unpack(times))
  end
end

--- Reads `case.maps` new maps by id, each as often as it has pairs, and at random. Each map is filled one by one,
--- since `otom.new` would put the ids in order. Together the maps are too large for the processor's caches.
function reads.first_by_id(case)
  local content = common.shuffled_pairs(case)
  local wanted = common.shuffled_pairs(case).keys
  return function(contender)
    local by_id = common.list(case.maps, function() return (common.filled(contender, content)) end)
    return common.time(case.maps * case.size, function()
      for _, map in ipairs(by_id) do read_all(map, wanted) end
    end)
  end
end

--- Misses once for each pair, which earns no cache, after each key has had `case.rewrites` new values.
function reads.misses(case)
  local contents = common.list(1 + case.rewrites, function() return common.shuffled_pairs(case) end)
  local absent = common.list(case.size, case.value)
  return function(contender)
    local forward, reverse = contender.new()
    for _, content in ipairs(contents) do common.assign(contender, content, forward, reverse) end
    local time = common.time(case.size, function()
      for i = 1, #absent do
        if reverse[absent[i]] then error("an absent value was found") end
      end
    end)
    common.check(contents[#contents], forward, reverse)
    return time
  end
end

--- Loops with `pairs`, or in otom with `case.iterator`. If `case.disturbed`, the first step exchanges two values
--- and exchanges them back. That evicts a key for a moment, so otom can no longer just follow the order.
function reads.loop(case)
  local content = common.shuffled_pairs(case)
  local a, b = content.keys[1], content.keys[2]
  return function(contender)
    local forward, reverse = common.filled(contender, content)
    local side = case.by_value and reverse or forward
    local iterator = contender.is_otom and case.iterator
    local factory = iterator and function(map) return iterator, map end or pairs
    local disturbed_step = case.disturbed and 1
    local time = common.time_passes(case.size, function()
      local count = 0
      for _, _ in factory(side) do
        count = count + 1
        if count == disturbed_step then
          for _ = 1, 2 do forward[a], forward[b] = forward[b], forward[a] end
        end
      end
      assert(count == case.size, "wrong number of steps")
    end)
    common.check(content, forward, reverse)
    return time
  end
end

--- Finds the slowest single read in milliseconds, which is the one that builds the cache.
function reads.pause(case)
  -- The clock costs more than a read, and this many reads take too little time to show beside a pause.
  local READS_PER_TICK = 32
  return function(contender)
    -- The strings are new each time, since Lua hashes a long one only for the first table that takes it.
    local content = common.shuffled_pairs(case)
    local map, keys = common.filled(contender, content), content.keys
    collectgarbage()
    local longest, before = 0, os.clock()
    for i = 1, common.READS_TO_CACHE * case.size do
      if not map[keys[i % case.size + 1]] then error("a key is missing") end
      if i % READS_PER_TICK == 0 then
        local after = os.clock()
        longest = math.max(longest, after - before)
        before = after
      end
    end
    return longest * 1e3
  end
end

--- Collects until nothing more goes, as Lua shrinks its table of strings only by half each time.
---@return number bytes in use
local function heap()
  local kilobytes
  repeat
    kilobytes = collectgarbage("count")
    collectgarbage()
    collectgarbage()
  until collectgarbage("count") >= kilobytes
  return collectgarbage("count") * 1024
end

--- Weighs a map without its strings. It is made from a list if `case.is_list`, and then read if `case.is_read`.
function reads.bytes(case)
  local content = common.shuffled_pairs(case)
  local list = case.is_list and common.list(case.size, common.name) or nil
  return function(contender)
    local before = heap()
    local forward, reverse = contender.new(list)
    if not list then common.assign(contender, content, forward, reverse) end
    for _ = 1, case.is_read and common.READS_TO_CACHE or 0 do
      read_all(forward, content.keys)
      read_all(reverse, content.values)
    end
    local bytes = heap() - before
    common.check(content, forward, reverse)
    return bytes / case.size
  end
end

return reads
