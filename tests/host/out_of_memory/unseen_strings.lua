-- Lua 5.5 must allocate to intern a short string from a file, but only if no equal string exists.
-- So these texts appear in no source, not even as a name, and are collected before each call.
-- `mod.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local dialect = require("spec.support.dialect")

local OK, RUNTIME_ERROR, MEMORY_ERROR = 0, 2, 4

local function text() return ("z"):rep(13) end

local function deepen(levels) return levels > 0 and deepen(levels - 1) + 1 or 0 end

--- Returns the status of `call(m, string)`, and whether an allocation failed.
local function with_unseen(grants, failures, call, m)
  local unseen = dialect.uninterned(text())
  collectgarbage()
  -- This leaves spare call frames, so that what fails is otom's allocation and not a call's.
  deepen(10)
  return starved(grants, failures, call, m, unseen)
end

for name, write in pairs({
  ["a key"] = function(m, unseen) m[unseen] = 1 end,
  ["a value"] = function(m, unseen) otom.inverse(m)[1] = unseen end,
  ["a key for otom.set"] = function(m, unseen) otom.set(m, unseen, 1) end,
  ["a value for otom.set"] = function(m, unseen) otom.set(otom.inverse(m), 1, unseen) end,
  ["a value for otom.intern"] = function(m, unseen) otom.intern(otom.inverse(m), unseen) end,
  ["a value for otom.insert"] = function(m, unseen) otom.insert(otom.inverse(m), unseen) end,
}) do
  -- Two failures make one allocation raise, and let the next succeed.
  for _, failures in ipairs({ 2, math.maxinteger }) do
    for grants = 0, math.maxinteger do
      local m = otom.new({ k = 0 })
      local status, was_starved = with_unseen(grants, failures, write, m)
      assert(status == OK or status == MEMORY_ERROR, name .. " raised another error")
      assert(otom.size(m) == (status == OK and 2 or 1), name .. " was lost or left behind")
      assert(m[text()] == (status == OK and 1 or nil), name .. " is not found by its text")
      if not was_starved then break end
    end
  end
end

for name, call in pairs({
  ["a read"] = function(m, unseen) assert(m[unseen] == nil) end,
  ["otom.position"] = function(m, unseen) assert(otom.position(m, unseen) == nil) end,
  ["a delete by key"] = function(m, unseen) m[unseen] = nil end,
  ["a delete by value"] = function(m, unseen) m[nil] = unseen end,
}) do
  local m = otom.new({ k = "a" })
  assert(with_unseen(0, math.maxinteger, call, m) == OK, name .. " failed for lack of memory")
  assert(otom.size(m) == 1, name .. " changed the map")
end

-- These calls refuse a key that is absent, and must say so even if they could not intern it.
-- On an older Lua the allocation that failed would be that of the message.
if dialect.has["uninterned short strings"] then
  local map = otom.new({ k = "a" })
  for name, call in pairs({
    ["otom.next"] = otom.next,
    ["otom.prev"] = otom.prev,
    ["an iterator"] = pairs(map),
    ["otom.swap of the first key"] = function(m, unseen) otom.swap(m, unseen, "k") end,
    ["otom.swap of the second key"] = function(m, unseen) otom.swap(m, "k", unseen) end,
  }) do
    assert(with_unseen(0, 2, call, map) == RUNTIME_ERROR, name .. " failed for lack of memory")
  end
end

-- A translation needs memory for its result, but none for an item.
for name, list in pairs({ ["a plain list"] = { false }, ["a list with a metatable"] = setmetatable({ false }, {}) }) do
  local m, options = otom.new({ k = "a" }), { default = 0 }
  --- The fewest allocations with which `item`, or else the unseen string, can be translated.
  local function allocations_for(item)
    local function translate(_, unseen)
      list[1] = item or unseen
      assert(otom.translate(m, list, options)[1] == 0)
    end
    for grants = 0, math.maxinteger do
      local status = with_unseen(grants, math.maxinteger, translate, m)
      if status == OK then return grants end
      assert(status == MEMORY_ERROR, name .. " raised another error")
    end
  end
  assert(allocations_for(nil) <= allocations_for("absent"), name .. " needed memory for an item")
end
