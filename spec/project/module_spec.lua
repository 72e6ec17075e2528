local otom = require("otom")
local read = require("spec.support.helpers").read_file

local function sorted_keys(t)
  local keys = {}
  for key in pairs(t) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

local open_again = package.preload.otom

describe("the module", function()
  it("is a plain table and sets no global", function()
    local globals = sorted_keys(_G)
    local module = open_again()
    assert.equal("table", type(module))
    assert.is_nil(getmetatable(module))
    assert.same(globals, sorted_keys(_G))
  end)

  it("has the version of Cargo.toml", function()
    assert.equal(read("Cargo.toml"):match('\nversion = "(.-)"'), otom._VERSION)
  end)

  it("can be loaded twice, and each copy takes the other's maps", function()
    local again, long = open_again(), ("x"):rep(100)
    local ours, theirs = otom.new({ [long] = 1 }), again.new()
    assert.are_not.equal(otom, again)
    again.update(theirs, ours)
    assert.equal(1, theirs[long])
    assert.is_true(otom.equal(ours, theirs))
    assert.is_true(again.equal(theirs, (again.copy(ours))))
  end)
end)
