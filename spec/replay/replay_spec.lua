local helpers = require("spec.support.helpers")
local replay = require("spec.replay.game")
local run_with_finalizers = require("spec.replay.finalizers")

describe("a random replay", function()
  for seed = 1, 4 do
    it(("agrees with the model after each step, for seed %d"):format(seed), function()
      assert.has_no.errors(function() replay.new(seed):run(3000, 1) end)
    end)
  end
end)

helpers.under_both_collectors("a random replay", function(mode)
  it("agrees with the model while finalizers write, in every state of the caches", function()
    local game = replay.new(5)
    run_with_finalizers(game, mode, 10000, 20)
    for state, reached in pairs(game.reached) do assert.is_true(reached.interrupted > 0, state) end
  end)
end)
