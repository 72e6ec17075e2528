-- Lua 5.5 must allocate to intern a short string from a file, but only if no equal string exists.
-- So these texts appear in no source, not even as a name, and are collected before each call.
-- `out_of_memory.rs` provides the globals.
-- luacheck: read globals starved open_otom
package.path, package.preload.otom = "./?.lua", open_otom
local otom = require("otom")
local uninterned = require("spec.support.dialect").uninterned

local OK, MEMORY_ERROR = 0, 4

local function text() return ("z"):rep(13) end

local function deepen(levels) return levels > 0 and deepen(levels - 1) + 1 or 0 end

--- Returns the status of `call(m, string)`, and whether an allocation failed.
local function with_unseen(grants, failures, call, m)
  local unseen = uninterned(text())
  collectgarbage()
  -- This leaves spare call frames, so that what fails is otom's allocation and not a call's.
  deepen(10)
  return starved(grants, failures, call, m, unseen)
end

for name, write in pairs({
  ["a key"] = function(m, unseen) m[unseen] = "b" end,
  ["a value"] = function(m, unseen) otom.inverse(m).b = unseen end,
  ["a key for otom.set"] = function(m, unseen) otom.set(m, unseen, "b") end,
  ["a value for otom.set"] = function(m, unseen) otom.set(otom.inverse(m), "b", unseen) end,
}) do
  -- Two failures make one allocation raise, and let the next succeed.
  for _, failures in ipairs({ 2, math.maxinteger }) do
    for grants = 0, math.maxinteger do
      local m = otom.new({ k = "a" })
      local status, was_starved = with_unseen(grants, failures, write, m)
      assert(status == OK or status == MEMORY_ERROR, name .. " raised another error")
      assert(otom.size(m) == (status == OK and 2 or 1), name .. " was lost or left behind")
      assert(m[text()] == (status == OK and "b" or nil), name .. " is not found by its text")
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
