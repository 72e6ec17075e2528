-- Steers the collector in the same way on every Lua.
local dialect = require("spec.support.dialect")

local has_modes = dialect.has["generational collector"]

local collector = { MODES = { "incremental", has_modes and "generational" or nil } }

--- Switches to `mode`, and returns the previous one.
function collector.choose(mode)
  return has_modes and collectgarbage(mode) or "incremental"
end

local function set_parameters(parameters)
  local previous = {}
  for name, value in pairs(parameters) do
    previous[name] = dialect.minor == 3 and collectgarbage("set" .. name, value) or collectgarbage("param", name, value)
  end
  return function() set_parameters(previous) end
end

--- Takes away the incremental collector's pause, and makes a step cover about `bytes` of the heap,
--- or else a whole cycle. Returns a function that undoes this.
function collector.hurry(bytes)
  if dialect.minor == 3 then return set_parameters({ pause = 0, stepmul = bytes or 1 << 30 }) end
  if dialect.minor == 5 then
    return set_parameters({ pause = 0, stepmul = bytes and bytes // 400 or 0, stepsize = 1 << 15 })
  end
  collectgarbage("incremental", 1, 100, bytes and math.ceil(math.log(bytes / 100, 2)) or 33)
  return function() collectgarbage("incremental", 200, 100, 13) end
end

--- Runs `call(map)`, with `action(map)` in a finalizer at the collector's `nth` cycle inside it.
--- Returns whether there was such a cycle, and the results of `pcall`.
function collector.interrupt(mode, nth, action, call, map)
  local is_inside, outcome = false, nil
  local countdown = {}
  function countdown.__gc()
    if not is_inside then return end
    nth = nth - 1
    if nth > 0 then setmetatable({}, countdown) else outcome = { pcall(action, map) } end
  end
  local relax = mode == "incremental" and collector.hurry()
  -- Ends a cycle that is under way. Only a change of mode takes Lua 5.5 back to minor collections.
  collector.choose("incremental")
  if relax then collectgarbage("step") else collector.choose(mode) end
  collectgarbage("stop")
  setmetatable({}, countdown)
  is_inside = true
  collectgarbage("restart")
  local ok, result = pcall(call, map)
  is_inside = false
  if relax then relax() end
  assert(not outcome or outcome[1], outcome and outcome[2])
  return outcome ~= nil, ok, result
end

--- Returns the bytes in use after a full collection.
function collector.heap()
  collectgarbage()
  collectgarbage()
  return collectgarbage("count") * 1024
end

local function nest_calls(depth)
  if depth > 0 then nest_calls(depth - 1) end
end

--- Returns the bytes that `action` allocates, garbage included.
function collector.allocated(action)
  collectgarbage("stop")
  -- A collection frees Lua's spare records of calls, and making them again must not count against `action`.
  nest_calls(20)
  local before = collectgarbage("count")
  action()
  local after = collectgarbage("count")
  collectgarbage("restart")
  return (after - before) * 1024
end

--- Returns `watch(object)`, which returns its argument, a function that counts the watched objects
--- that survive a collection, and their weak set.
function collector.watcher()
  local watched = setmetatable({}, { __mode = "k" })
  local function watch(object)
    watched[object] = true
    return object
  end
  local function survivors()
    collector.heap()
    local count = 0
    for _ in pairs(watched) do count = count + 1 end
    return count
  end
  return watch, survivors, watched
end

return collector
