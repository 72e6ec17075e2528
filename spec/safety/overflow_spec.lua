local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")

-- Lua lends such a handler a little more stack. Past that, a call fails with a status of its own.
describe("in the handler of a C stack overflow", function()
  local function overflow() return (("x"):gsub(".", overflow)) end

  it("a read does without a cache where there is no room to build one", function()
    local function read_often()
      local m = otom.new({ "a" })
      for _ = 1, 100 do local _ = m[1] end
      return m
    end
    local _, m = xpcall(overflow, function() return helpers.at_deepest_call(read_often) end)
    assert.equal("uncached", caches.state(m))
    assert.equal("a", m[1])
  end)
end)
