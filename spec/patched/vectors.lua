-- For a Lua that has vectors, which have no address, and matrices, which have one.
-- luacheck: read globals vec3 mat2
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_pairs, in_order = helpers.assert_pairs, helpers.in_order

local function marked(mark, contents)
  local file = assert(io.tmpfile())
  file:close()
  debug.setuservalue(file, contents)
  return debug.setmetatable(file, { [mark] = true })
end

-- A Lua that really has these types has functions that make them.
local function vector(x) return vec3 and vec3(x, 2, 3) or marked("is_vector") end
local function matrix(x) return mat2 and mat2(x) or marked("is_matrix", x) end

local REFUSAL = "cannot use a value that has no address, such as a vector, as a key or value"

local WRITES = {
  ["as a key"] = function(m, v) m[v] = "c" end,
  ["as a value"] = function(m, v) m[1] = v end,
  ["by set"] = function(m, v) otom.set(m, v, "a") end,
  ["by add"] = function(m, v) otom.add(m, 3, v) end,
  ["by intern"] = function(m, v) otom.intern(m, v) end,
  ["by insert"] = function(m, v) otom.insert(m, 1, v) end,
  ["as a key of an update"] = function(m, v) otom.update(m, { "x", "y", [v] = "z" }) end,
  ["as a value of an update"] = function(m, v) otom.update(m, { "x", "y", v }, otom.FIRST) end,
  ["as a key of a source"] = function(_, v) otom.new({ "x", [{}] = "y", [v] = "z" }) end,
  ["as a value of a source"] = function(_, v) otom.strict({ "x", "y", v }) end,
  ["from a factory"] = function(_, v) otom.new({ "x", v }, otom.LAST, ipairs) end,
  ["as the value of a member"] = function(_, v) otom.enum({ UP = v }) end,
}

helpers.in_every_cache_state("a vector", function(drive)
  for name, write in pairs(WRITES) do
    it("is refused " .. name, function()
      local m = drive(otom.new({ "a", "b" }))
      helpers.assert_raises(REFUSAL, write, m, vector(1))
      assert_pairs({ 1, "a", 2, "b" }, m)
    end)
  end

  it("reads as nil, even after the write of another", function()
    local m = drive(otom.new({ "a" }))
    pcall(otom.set, m, vector(1), "b")
    assert.is_nil(m[vector(4)])
    assert.is_nil(otom.position(m, vector(4)))
    assert.same({ "?" }, otom.translate(m, { vector(4) }, { default = "?" }))
  end)

  it("is refused where a matrix is a key of its own, as in a table", function()
    local one, other = matrix(1), matrix(2)
    local m = drive(otom.new({ one, 1, other, 2 }, nil, in_order))
    helpers.assert_raises(REFUSAL, WRITES["as a key"], m, vector(1))
    assert.same({ 1, 2, 2 }, { m[one], m[other], otom.size(m) })
  end)
end)

describe("two matrices with equal contents", function()
  it("are each visited once by otom.next and otom.prev", function()
    local one, other, long = matrix(1), matrix(1), ("x"):rep(100)
    assert.is_true(rawequal(one, other))
    for step, first in pairs({ [otom.next] = 1, [otom.prev] = 2 }) do
      local m, inverse = otom.new({ first == 1 and long or other, 1, first == 2 and long or other, 2 }, nil, in_order)
      -- A step that gives a long string is remembered, and here a matrix then takes the place of that string.
      assert.equal(long, (step(m)))
      inverse[first] = one
      local seen = {}
      for _, value in step, m do
        seen[#seen + 1] = value
        if #seen > 2 then break end
      end
      assert.same({ first, 3 - first }, seen)
    end
  end)
end)
