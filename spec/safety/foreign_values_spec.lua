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

local TAKES_NO_MAP = { new = true, strict = true, enum = true, load = true, type = true }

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

  -- A host's new userdata can have the very bytes that a freed proxy has left at that address.
  it("a userdata with a proxy's bytes but not its metatable is no map", function()
    for _, other in ipairs({ false, {} }) do
      local impostor = debug.setmetatable(otom.new(), other or nil)
      assert.is_nil(otom.type(impostor))
      assert_raises(message(1, "size", "userdata"), function() otom.size(impostor) end)
    end
  end)

  it("a value whose __name is no string is named by its type", function()
    assert_raises(message(1, "size", "table"), function() otom.size(setmetatable({}, { __name = {} })) end)
  end)

  it("an iterator in mid-loop refuses a foreign userdata, and reads another map as that is", function()
    local m, inverse = otom.new({ 3, 1, 4, 2 })
    local step = pairs(m)
    step(m)
    assert.error_matches(function() step(io.stdout, 1) end, "otom expected")
    assert.same({ 4, 3 }, { step(inverse, 1) })
    assert.same({ 2, "b" }, { step(otom.new({ "a", "b" }), 1) })
    assert.same({ 2, 1 }, { step(m, 1) })
  end)
end)
