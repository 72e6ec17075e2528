local otom = require("otom")
local caches = require("spec.support.caches")
local assert_raises = require("spec.support.helpers").assert_raises

local metatable = debug.getmetatable(otom.new())

local FOREIGN = {
  { {}, "table" },
  { 42, "number" },
  { ("x"):rep(24), "string" },
  { print, "function" },
  { io.stdout, "FILE*" },
  { debug.upvalueid(assert_raises, 1), "light userdata" },
  { nil, "nil" },
}

local TAKES_NO_MAP = { new = true, strict = true, enum = true, type = true }

describe("in place of a map", function()
  local function message(position, name, got)
    return ("bad argument #%d to '%s' (otom expected, got %s)"):format(position, name, got)
  end

  local function assert_refuses_foreign_values(call)
    assert_raises(message(1, "call", "no value"), function() call() end)
    for _, case in ipairs(FOREIGN) do
      assert_raises(message(1, "call", case[2]), function() call(case[1], 1, 1) end)
    end
  end

  for name, call in pairs(otom) do
    if type(call) == "function" and not TAKES_NO_MAP[name] then
      it("otom." .. name .. " refuses any other value", function() assert_refuses_foreign_values(call) end)
    end
  end

  it("the error names the function and the argument", function()
    assert_raises(message(1, "size", "table"), function() otom.size({}) end)
    assert_raises(message(2, "equal", "FILE*"), function() otom.equal(otom.new(), io.stdout) end)
  end)

  for name, call in pairs(metatable) do
    if type(call) == "function" then
      it(name .. " refuses any other value", function() assert_refuses_foreign_values(call) end)
    end
  end

  it("the metamethods of a cached proxy refuse any other value", function()
    for _, call in pairs(debug.getmetatable((caches.drive(otom.new(), "one side cached")))) do
      if type(call) == "function" then assert_refuses_foreign_values(call) end
    end
  end)

  it("a borrowed metatable makes no map", function()
    local file = io.tmpfile()
    local own_metatable = getmetatable(file)
    for _, impostor in ipairs({ debug.setmetatable({}, metatable), debug.setmetatable(file, metatable) }) do
      assert.is_nil(otom.type(impostor))
      assert.error_matches(function() return impostor[1] end, "otom expected")
    end
    debug.setmetatable(file, own_metatable):close()
  end)
end)
