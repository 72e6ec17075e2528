-- Runs each Lua example. What it prints must match its `-->` comments, with spaces for tabs.
-- An example may end by raising, with the comment `--> error: ` and the message.
local manual = require("spec.project.manual")
local system = require("spec.support.system")

local examples = {}
for _, path in ipairs({ "README.md", table.unpack(system.list_files("docs", ".md")) }) do
  for _, example in ipairs(manual.examples(path)) do examples[#examples + 1] = example end
end

describe("the manual", function()
  it("has examples", function() assert.is_true(#examples > 0) end)

  for _, example in ipairs(examples) do
    it("is right at " .. example.name, function()
      local expected = {}
      for line in example.code:gmatch("%-%-> ([^\n]*)") do expected[#expected + 1] = line end
      assert.is_true(#expected > 0)
      assert.same(expected, (manual.run(example)))
    end)
  end
end)
