-- Runs each Lua example. What it prints must match its `-->` comments, with spaces for tabs.
local read_file = require("spec.support.helpers").read_file
local system = require("spec.support.system")

local examples = {}
for _, path in ipairs({ "README.md", table.unpack(system.list_files("docs", ".md")) }) do
  local text = read_file(path)
  for at, code in text:gmatch("()```lua\n(.-)```") do
    local _, line = text:sub(1, at):gsub("\n", "")
    examples[#examples + 1] = { name = ("%s:%d"):format(path, line + 1), code = code }
  end
end

describe("the manual", function()
  it("has examples", function() assert.is_true(#examples > 0) end)

  for _, example in ipairs(examples) do
    it("is right at " .. example.name, function()
      local expected, printed = {}, {}
      for line in example.code:gmatch("%-%-> ([^\n]*)") do expected[#expected + 1] = line end
      local function record(...)
        local items = table.pack(...)
        for i = 1, items.n do items[i] = tostring(items[i]) end
        printed[#printed + 1] = table.concat(items, " ")
      end
      local environment = setmetatable({ print = record, otom = require("otom") }, { __index = _G })
      assert(load(example.code, "=" .. example.name, "t", environment))()
      assert.is_true(#expected > 0)
      assert.same(expected, printed)
    end)
  end
end)
