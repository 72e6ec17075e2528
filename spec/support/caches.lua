-- All that the tests know of caches: how to see one, and how to bring one about. They watch for a
-- state and count on no threshold, so the policy can be tuned.
local otom = require("otom")
local dialect = require("spec.support.dialect")

local ANCHORS_SLOTS = { 3, 4 }
local PATIENCE = 4000000

local metatable_of, user_value = debug.getmetatable, debug.getuservalue

local caches = {
  -- Any map can be driven into these.
  STATES = { "uncached", "one side cached", "both sides cached" },
  -- The state of a map in which a side is served from the anchors of its values.
  LIST = "served as a list",
  MOST_HASHED = 262144,
}
caches.ALL_STATES = { caches.LIST, table.unpack(caches.STATES) }

--- The table from which the VM serves this side, if it does.
function caches.served_from(m)
  local index = metatable_of(m).__index
  return type(index) == "table" and index or nil
end

local served_from = caches.served_from

local function held_at(m, slot)
  if dialect.minor == 3 then return user_value(m)[slot] end
  return (user_value(m, slot))
end

function caches.is_list(m)
  local cache = served_from(m)
  for _, slot in ipairs(cache and ANCHORS_SLOTS or {}) do
    if rawequal(cache, held_at(m, slot)) then return true end
  end
  return false
end

--- Which of `ALL_STATES` the map is in.
function caches.state(m)
  local inverse = otom.inverse(m)
  if caches.is_list(m) or caches.is_list(inverse) then return caches.LIST end
  local here, there = served_from(m), served_from(inverse)
  return here and there and "both sides cached" or (here or there) and "one side cached" or "uncached"
end

--- Reads until the VM serves this side. Returns the number of reads.
function caches.warm(m)
  -- An enum raises for a key that it lacks.
  local key = otom.type(m) == "frozen otom" and otom.next(m) or 1
  for reads = 0, PATIENCE do
    if served_from(m) then return reads end
    local _ = m[key]
  end
  error("reads earn no cache")
end

--- Rewrites the first pair until neither side has a cache. An empty map borrows one, which uses up no id.
local function wear_out(m)
  if not (served_from(m) or served_from(otom.inverse(m))) then return end
  if otom.size(m) == 0 then
    m[0.5] = 0.5
    wear_out(m)
    m[0.5] = nil
    return
  end
  local _, key = otom.next(otom.inverse(m))
  local _, value = otom.next(m)
  for _ = 1, PATIENCE do
    if not (served_from(m) or served_from(otom.inverse(m))) then return end
    m[key] = value
  end
  error("writes wear out no cache")
end

--- Brings the map into `state`, though a side whose pairs make a list is served as one. Where the
--- sides differ, `m` is the one that has the cache.
function caches.drive(m, state)
  local inverse = otom.inverse(m)
  if state == "both sides cached" then caches.warm(inverse) else wear_out(m) end
  if state ~= "uncached" then caches.warm(m) end
  local reached = caches.state(m)
  assert(reached == state or reached == caches.LIST and state ~= "uncached", "the map did not become " .. state)
  assert(state ~= caches.LIST or caches.is_list(m), "the map is no list")
  return m, inverse
end

--- Gives both sides a cache with room for new keys, as a side gets once it has outgrown one.
function caches.outgrow(m)
  local inverse = otom.inverse(m)
  caches.drive(m, "both sides cached")
  local first, other, guests = served_from(m), served_from(inverse), 0
  while served_from(m) == first or served_from(inverse) == other do
    guests = guests + 1
    m[guests + 0.125] = guests + 0.125
    m[guests + 0.125] = nil
  end
  return caches.drive(m, "both sides cached")
end

return caches
