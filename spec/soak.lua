-- A long replay with loops open, caches coming and going, and finalizers that write in mid-call.
-- Usage: lua spec/soak.lua OPERATIONS [SEED]
local otom = require("otom")
local collector = require("spec.support.collector")
local replay = require("spec.replay.game")
local run_with_finalizers = require("spec.replay.finalizers")

local LARGEST_MAP = 2000000

local operations = assert(math.tointeger(tonumber(arg[1])), "usage: soak.lua OPERATIONS [SEED]")
local seed = math.tointeger(tonumber(arg[2])) or os.time()
print(("soak: %s, seed %d"):format(_VERSION, seed))

local function soak(mode, steps)
  local game = replay.new(seed)
  run_with_finalizers(game, mode, steps, 500)
  print(("soak: %s: %d operations, %d interrupted by a finalizer"):format(mode, steps, game.interruptions))
  for _, state in ipairs(replay.COUNTED) do
    local reached = game.reached[state]
    local line = "soak:   %s: %d operations, %d with loops open, %d interrupted"
    print(line:format(state, reached.operations, reached.with_loops, reached.interrupted))
  end
end

local function fill_with_tables(count)
  local forward, reverse = otom.new()
  for i = 1, count do forward[i] = { i } end
  collectgarbage()
  for i = 1, count do assert(forward[i][1] == i and reverse[forward[i]] == i, "a table was lost") end
  print(("soak: a map held %d tables"):format(count))
end

for _, mode in ipairs(collector.MODES) do soak(mode, operations // #collector.MODES) end
collector.choose(collector.MODES[#collector.MODES])
fill_with_tables(math.min(operations // 5, LARGEST_MAP))
