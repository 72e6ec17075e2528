-- Runs a replay with finalizers that write to the map in the middle of otom's calls.
local collector = require("spec.support.collector")

local random = math.random

--- Plays `steps` operations of `game` under the collector's `mode`. The collector moves only inside
--- otom's calls, so that none of its work is wasted on the replay's own allocations.
return function(game, mode, steps, check_every)
  local previous_mode = collector.choose(mode)
  -- A cycle takes a few steps, so that writes also meet a heap that is half marked.
  local relax = mode == "incremental" and collector.hurry(math.floor(collector.heap()) // 8)
  local interrupter = {}
  function interrupter.__gc()
    if not game.lets_collect then return end
    setmetatable({}, interrupter)
    -- Lua would turn an error here into a mere warning.
    local ok, problem = pcall(game.interrupt, game)
    if not ok then game.failure = game.failure or problem end
  end
  function game.lets_collect() return random(4) == 1 end

  collectgarbage("stop")
  setmetatable({}, interrupter)
  local ok, problem = pcall(game.run, game, steps, check_every)
  game.lets_collect = nil
  collectgarbage("restart")
  if relax then relax() end
  collector.choose(previous_mode)
  assert(ok, problem)
  assert(game.interruptions > 0, "no finalizer ran inside a call")
end
