-- Fails each allocation of each operation in turn. `out_of_memory.rs` provides the two globals.
-- luacheck: read globals starved open_otom
local otom = open_otom()

local OK, RUNTIME_ERROR, MEMORY_ERROR = 0, 2, 4
local LONG = ("x"):rep(100)
local SOURCE = { "a", "b", 30, [LONG] = "c", [0.5] = LONG }

local function numbered(count, name)
  local m = otom.new()
  for i = 1, count do m[i] = name(i) end
  return m
end

local function negated(i) return -i end
local function named(i) return "name" .. i end

-- 32 is a capacity, so each of these must move to take another pair.
local maps = {
  function() return numbered(0) end,
  function() return numbered(32, negated) end,
  function() return otom.inverse(numbered(32, named)) end,
  function()
    local m = numbered(32, named)
    for i = 5, 32 do m[i] = nil end
    return m
  end,
}

local operations = {
  insert = function(m) m[LONG] = "new" end,
  edit = function(m) m[1] = LONG end,
  set = function(m) otom.set(m, "key", "value") end,
  add = function(m) otom.add(m, 1, "value") end,
  intern = function(m) otom.intern(m, LONG) end,
  ["table.insert"] = function(m) table.insert(m, "last") end,
  update = function(m) otom.update(m, SOURCE) end,
  ["update with FIRST and a factory"] = function(m) otom.update(m, SOURCE, otom.FIRST, ipairs) end,
  ["update from the inverse"] = function(m) otom.update(m, otom.inverse(m), otom.LAST) end,
  ["update in conflict"] = function(m) otom.update(m, { taken = m[1] }) end,
  new = function() otom.new(SOURCE) end,
  ["new from a map"] = otom.new,
  copy = otom.copy,
  clear = otom.clear,
  totable = otom.totable,
  translate = function(m) otom.translate(m, SOURCE, 0) end,
  pairs = function(m) for key in pairs(m) do assert(m[key]) end end,
  tostring = tostring,
  type = otom.type,
  NaN = function(m) m[0 / 0] = 1 end,
  ["bad argument"] = function() otom.size(SOURCE) end,
  open = function() open_otom().new(SOURCE) end,
}

local function describe(m)
  local inverse, lines = otom.inverse(m), {}
  for key, value in pairs(m) do
    assert(m[key] == value and inverse[value] == key, "the sides are out of step")
    lines[#lines + 1] = ("%q=%q"):format(key, value)
  end
  assert(#lines == otom.size(m) and #lines == otom.size(otom.new(inverse)), "the size is wrong")
  return table.concat(lines, " ")
end

local memory_errors, recoveries = 0, 0

-- After one failure Lua collects and tries again, which tests that all is anchored. After two it raises.
local function check(operation, make, failures)
  local reference = make()
  local before = describe(reference)
  local usual_status = pcall(operation, reference) and OK or RUNTIME_ERROR
  local after = describe(reference)
  for grants = 0, math.maxinteger do
    local m = make()
    local status, was_starved = starved(grants, failures, operation, m)
    if status == MEMORY_ERROR then
      memory_errors = memory_errors + 1
      assert(describe(m) == before, "a failed operation changed the map")
      status = pcall(operation, m) and OK or RUNTIME_ERROR
    elseif was_starved then
      recoveries = recoveries + 1
    end
    assert(status == usual_status and describe(m) == after, "the outcome is wrong")
    if not was_starved then return end
  end
end

for _, mode in ipairs({ "incremental", "generational" }) do
  collectgarbage(mode)
  for name, operation in pairs(operations) do
    for number, make in ipairs(maps) do
      for _, failures in ipairs({ 1, 2, math.maxinteger }) do
        local ok, problem = pcall(check, operation, make, failures)
        assert(ok, ("%s on map %d, %s collector: %s"):format(name, number, mode, problem))
      end
    end
  end
end
assert(memory_errors > 0 and recoveries > 0, "no allocation failed")
print(("%d memory errors, %d recoveries"):format(memory_errors, recoveries))
