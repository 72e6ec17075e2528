-- Hosts that set up their globals in their own way before they load otom.
local run_lua = require("spec.support.helpers").run_lua

local function assert_prints(expected, script) assert.same({ expected, 0 }, { run_lua("-e", script) }) end

describe("a host's own pairs, written in C,", function()
  it("decides what is read when it is the factory", function()
    assert_prints("1 0 1", [[
      pairs = ipairs
      local otom = require("otom")
      local m = otom.new()
      otom.update(m, { "a", b = 2 }, nil, pairs)
      io.write(otom.size(otom.new({ "a", b = 2 }, nil, pairs)), " ", otom.size(otom.new({ b = 2 }, nil, pairs)))
      io.write(" ", otom.size(m))
    ]])
  end)

  it("is called when it is a closure", function()
    assert_prints("host", [[
      pairs = coroutine.wrap(function() return next, { "host" } end)
      io.write(require("otom").new({ "table" }, nil, pairs)[1])
    ]])
  end)

  it("gets a source that is no table", function()
    assert_prints("98", [[
      pairs = utf8.codes
      io.write(require("otom").new("ab", nil, pairs)[2])
    ]])
  end)

  it("is not the default factory", function()
    assert_prints("2", [[
      pairs = ipairs
      io.write(require("otom").new({ "a", b = 2 }).b)
    ]])
  end)
end)

describe("otom, opened before the standard library,", function()
  local OPEN_FIRST = [[
    local open, next, hidden = package.loadlib(package.searchpath("otom", package.cpath), "luaopen_otom"), next, {}
    for _, place in ipairs({ package.loaded, _G }) do
      hidden[place] = {}
      for name, value in next, place do hidden[place][name], place[name] = value, nil end
    end
    local otom = open()
    local function open_libraries()
      for place, names in next, hidden do
        for name, value in next, names do place[name] = value end
      end
    end
  ]]

  it("gives an empty map for pairs and ipairs with no source", function()
    assert_prints("0 0", OPEN_FIRST .. [[
      open_libraries()
      io.write(otom.size(otom.new(nil, nil, pairs)), " ", otom.size(otom.new(nil, nil, ipairs)))
    ]])
  end)

  it("sorts, steps and makes views without it", function()
    assert_prints("a2", OPEN_FIRST .. [[
      local _, positions = otom.view(otom.new({ "b", "a" }))
      otom.sort(positions)
      local key, value = otom.next(positions)
      open_libraries()
      io.write(key, value)
    ]])
  end)
end)

describe("loading otom", function()
  it("leaves the collector running, or stopped", function()
    assert_prints("true", [[require("otom") io.write(tostring(collectgarbage("isrunning")))]])
    assert_prints("false", [[collectgarbage("stop") require("otom") io.write(tostring(collectgarbage("isrunning")))]])
  end)
end)

describe("a state that closes", function()
  -- Before 5.4.4, a collection inside a finalizer runs the later ones, and one of those unloads libraries.
  it("leaves the library loaded for the finalizers that follow", function()
    assert_prints("a", [[
      local m = require("otom").new({ "a" })
      collectgarbage() collectgarbage("stop")
      keep = setmetatable({}, { __gc = function() collectgarbage() io.write(m[1]) end })
    ]])
  end)
end)
