-- A long replay with the collector always at work and finalizers that write in mid-call.
-- Usage: lua spec/soak.lua OPERATIONS [SEED]
local otom = require("otom")
local replay = require("spec.support.replay")

local operations = assert(math.tointeger(tonumber(arg[1])), "usage: soak.lua OPERATIONS [SEED]")
local seed = math.tointeger(tonumber(arg[2])) or os.time()
print(("soak: seed %d"):format(seed))

local function soak(...)
  local mode = ...
  collectgarbage(...)
  local game = replay.new(seed)
  local failure
  local interrupter = {
    __gc = function()
      -- Lua would turn an error here into a mere warning.
      local ok, problem = pcall(game.interrupt, game)
      if not ok then failure = failure or problem end
    end,
  }
  function game.before_call()
    assert(not failure, failure)
    if math.random(8) == 1 then
      setmetatable({}, interrupter)
      -- Makes the next allocation a step of the collector.
      if math.random(2) == 1 then collectgarbage("restart") end
    end
  end
  game:run(operations // 2, 50)
  assert(not failure, failure)
  assert(game.interruptions > 0, "no finalizer ran inside a call")
  print(("soak: %s: %d operations, %d interrupted by a finalizer"):format(mode, operations // 2, game.interruptions))
end

local function fill_with_tables(count)
  local forward, reverse = otom.new()
  for i = 1, count do forward[i] = { i } end
  collectgarbage()
  for i = 1, count do assert(forward[i][1] == i and reverse[forward[i]] == i, "a table was lost") end
  print(("soak: a map held %d tables"):format(count))
end

soak("incremental", 100, 400, 13)
soak("generational", 1, 50)
fill_with_tables(operations // 5)
