local replay = require("spec.support.replay")

describe("a random replay", function()
  for seed = 1, 4 do
    it(("agrees with the model after each step, for seed %d"):format(seed), function()
      assert.has_no.errors(function() replay.new(seed):run(3000, 1) end)
    end)
  end
end)
