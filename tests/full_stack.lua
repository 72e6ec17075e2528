-- A call may need more of Lua's stack than it is promised, and growing that is an allocation too.
-- Each write runs at every distance from the end of a stack, with no memory to spare.
-- `out_of_memory.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local caches = require("spec.support.caches")
local lists = require("spec.support.lists")

local OK, MEMORY_ERROR = 0, 4
-- More than a new coroutine's stack holds before and after it has first grown.
local MOST_PADDING = 100
local LONG = ("x"):rep(100)

local function make(state)
  local m = otom.new({ "a", "b", "c", LONG, "e" })
  m[LONG] = "f"
  return caches.drive(m, state)
end

local function describe(m)
  local inverse, items = otom.inverse(m), lists.flatten(m)
  for _, probe in ipairs({ 1, 2, 3, 4, 5, 6, "a", "b", "c", "e", "f", "new", LONG }) do
    items[#items + 1] = ("%s/%s"):format(m[probe], inverse[probe])
  end
  return table.concat(items, " ")
end

--- The extra arguments only take up the stack.
local function padded(grants, write, ...) -- luacheck: ignore 212
  return (starved(grants, math.maxinteger, table.unpack(write)))
end

local function attempt(padding, grants, write)
  return coroutine.wrap(padded)(grants, write, table.unpack({}, 1, padding))
end

for name, case in pairs({
  set = { otom.set, 1, LONG },
  update = { otom.update, { "b", LONG, [LONG] = "new" }, otom.LAST },
  -- Reading a map takes less stack than reading a table, so here the last steps need the most.
  ["update from a map"] = { otom.update, otom.new({ "b", [LONG] = "new" }), otom.LAST },
  insert = { otom.insert, 1, "new" },
  remove = { otom.remove, 1 },
  swap = { otom.swap, 1, LONG },
  renumber = { otom.renumber, 2 },
  clear = { otom.clear },
}) do
  local function write_to(m) return { case[1], m, table.unpack(case, 2) } end
  local reference = make("uncached")
  local before = describe(reference)
  assert(pcall(table.unpack(write_to(reference))))
  local after = describe(reference)

  for _, state in ipairs(caches.STATES) do
    for padding = 0, MOST_PADDING do
      for grants = 0, math.maxinteger do
        local m = make(state)
        local status = attempt(padding, grants, write_to(m))
        local expected = status == OK and after or status == MEMORY_ERROR and before
        assert(describe(m) == expected, ("%s, %s, above %d values, was left half done"):format(name, state, padding))
        if status == OK then break end
      end
    end
  end
end
