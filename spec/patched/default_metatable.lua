-- For a Lua that gives each new table a default metatable, which a script can change.
local otom = require("otom")
local caches = require("spec.support.caches")
local helpers = require("spec.support.helpers")

-- The stand-in must be given its default. A Lua that really has one has given it to this table.
local default = getmetatable({}) or {}

describe("with a default metatable,", function()
  before_each(function() debug.getregistry()[-1] = default end)
  after_each(function() debug.getregistry()[-1], default.__index = nil, nil end)

  it("a side that has a cache gets no keys from it", function()
    default.__index = table
    for _, source in ipairs({ { 7, 8 }, { "a", "b" } }) do
      local m = otom.new(source)
      caches.warm(m)
      assert.is_nil(m.concat)
    end
  end)

  -- This runs in a process of its own, since it would empty the tables of busted too.
  it("a map keeps its objects, even if that metatable is weak", function()
    assert.same({ "table", 0 }, { helpers.run_lua("-e", [[
      local default = getmetatable({}) or {}
      debug.getregistry()[-1] = default
      local m, write = require("otom").new(), io.write
      m[1] = {}
      default.__mode = "v"
      collectgarbage()
      write(type(m[1]))
    ]]) })
  end)

  it("the tables that a script is given have it, and those of a map do not", function()
    local m = otom.new({ "a" })
    for _, given in ipairs({ otom.keys(m), otom.values(m), otom.totable(m), otom.translate(m, { 1 }) }) do
      assert.equal(default, getmetatable(given))
    end
    caches.warm(m)
    assert.is_nil(getmetatable(caches.served_from(m)))
  end)
end)
