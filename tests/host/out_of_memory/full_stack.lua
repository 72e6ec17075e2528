-- A call may need more of Lua's stack than it is promised, and growing that is an allocation too.
-- Each sample call runs at every distance from the end of a stack that cannot grow.
-- `mod.rs` provides the globals.
-- luacheck: read globals starved grant_below open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local caches = require("spec.support.caches")
local cases = require("spec.samples.cases")

local OK = 0
-- A stack of so many values takes more than `LARGEST_OBJECT` bytes to grow, and nothing else in a sample does.
local STACK, LARGEST_OBJECT = 4000, 100000
local FARTHEST_NEEDED = 100

grant_below(LARGEST_OBJECT)

--- The extra arguments only take up the stack.
local function padded(call, ...) -- luacheck: ignore 212
  local status, was_starved = starved(0, math.maxinteger, call)
  return status, was_starved
end

local function on_a_large_stack(padding, call)
  table.unpack({}, 1, STACK)
  return padded(call, table.unpack({}, 1, padding))
end

--- Returns the status of `call` above `padding` values, and whether it lacked stack.
local function attempt(padding, call)
  -- The collector would shrink the stack before it is padded.
  collectgarbage("stop")
  local status, was_starved = coroutine.wrap(on_a_large_stack)(padding, call)
  collectgarbage("restart")
  return status, was_starved
end

--- The least padding above which no C function can even begin.
local function find_end_of_stack()
  for padding = STACK - FARTHEST_NEEDED, 2 * STACK do
    if select(2, attempt(padding, function() os.clock() end)) then return padding end
  end
  error("the stack never filled up")
end

local end_of_stack = find_end_of_stack()

local function check(case, state)
  local reference = case.make(cases.unwatched)
  local before = cases.describe(reference)
  pcall(case.run, reference, cases.given(reference))
  local after = cases.describe(reference)

  for distance = 0, FARTHEST_NEEDED do
    local m = caches.drive(case.make(cases.unwatched), state)
    local given = cases.given(m)
    local status, was_starved = attempt(end_of_stack - distance, function() case.run(m, given) end)
    local expected = status == OK and after or before
    assert(cases.examine(case, m, given) == expected, ("it was left half done, %d from the end"):format(distance))
    if not was_starved then return distance end
  end
  error("it never had enough stack")
end

local starved_calls = 0
for _, case in ipairs(cases.all()) do
  for _, state in ipairs(caches.STATES) do
    local ok, result = pcall(check, case, state)
    assert(ok, ("%s, %s: %s"):format(case.name, state, result))
    starved_calls = starved_calls + result
  end
end
assert(starved_calls > #cases.all(), "too few calls lacked stack")
print(starved_calls .. " calls lacked stack")
