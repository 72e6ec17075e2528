local coverage = require("spec.support.coverage")
local helpers = require("spec.support.helpers")
local replay = require("spec.replay.game")
local run_with_finalizers = require("spec.replay.finalizers")

describe("a random replay", function()
  for seed = 1, 4 do
    it(("agrees with the model after each step, for seed %d"):format(seed), function()
      assert.has_no.errors(function() replay.new(seed):run(3000, 1) end)
    end)
  end

  it("calls every function", function()
    -- The rarest operation, a freeze, comes about once in 4,000 steps.
    local MOST_STEPS, STEPS_PER_LOOK = 60000, 500
    local game, called, missing = replay.new(6), {}, coverage.functions()
    for _ = 1, MOST_STEPS // STEPS_PER_LOOK do
      coverage.record_calls(called, function()
        for step = 1, STEPS_PER_LOOK do game:step(step == 1) end
      end)
      for name, subject in pairs(missing) do
        if called[subject] then missing[name] = nil end
      end
      if not next(missing) then return end
    end
    error(("the replay never calls %s: define an operation for it in spec/replay/calls.lua, and say what it does in "
      .. "spec/replay/model.lua"):format((next(missing))))
  end)
end)

helpers.under_both_collectors("a random replay", function(mode)
  it("agrees with the model while finalizers write, in every state of the caches", function()
    local game = replay.new(5)
    run_with_finalizers(game, mode, 10000, 20)
    for state, reached in pairs(game.reached) do assert.is_true(reached.interrupted > 0, state) end
  end)
end)
