-- A plain table is read in runs of pairs that skip most of a write, but they may skip no refusal.
local otom = require("otom")

describe("NaN in a plain table", function()
  for name, item in pairs({ numbers = math.sqrt, strings = tostring }) do
    it("is refused at any place among " .. name, function()
      for place = 1, 20 do
        local source = {}
        for i = 1, 20 do source[i + 0.5] = i == place and 0 / 0 or item(i) end
        assert.error_matches(function() otom.new(source) end, "NaN")
      end
    end)
  end
end)
