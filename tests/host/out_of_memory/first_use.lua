-- Some work is done only once in a Lua state, so only a new state can see it fail.
-- `mod.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local collector = require("spec.support.collector")

local OK, MEMORY_ERROR = 0, 4

--- Leaves the registry with no room for another key. Lua resizes a table only when it is full.
local function fill_registry()
  local registry = debug.getregistry()
  repeat
    local status = starved(0, math.maxinteger, rawset, registry, {}, true)
  until status ~= OK
end

--- Fails each allocation of `action` in turn, and calls `check` after each failure.
local function until_it_succeeds(action, check)
  for grants = 0, math.maxinteger do
    local status = starved(grants, math.maxinteger, action)
    if status == OK then return assert(grants > 2, "too few allocations failed") end
    assert(status == MEMORY_ERROR, "it raised another error")
    check()
  end
end

fill_registry()
until_it_succeeds(open_otom, fill_registry)
local otom = require("otom")

-- An update keeps something in the registry for the next, which must not fail after it has written.
local updated, source = otom.new(), { "a", "b" }
fill_registry()
until_it_succeeds(function() otom.update(updated, source) end, function()
  assert(otom.size(updated) == 0, "a failed update changed the map")
end)

-- An opening that failed halfway must not pass for a whole one, which lets abandoned loops go.
local watch, survivors = collector.watcher()
local ids = otom.inverse((otom.new({ watch({}), watch({}), watch({}) })))
local open = { pairs(ids) }
open[1](ids)
ids.other = 2
open[1] = nil
assert(survivors() == 2 and otom.size(ids) == 3, "an abandoned loop kept its key")
