-- All that the tests know of caches: how to see one, and how to bring one about. They watch for a
-- state and count on no threshold, so the policy can be tuned.
local otom = require("otom")
local dialect = require("spec.support.dialect")

local CACHE_SLOT = 7
local PATIENCE = 1000000

local metatable_of, user_value = debug.getmetatable, debug.getuservalue

local caches = {
  STATES = { "uncached", "one side cached", "both sides cached", "on probation" },
  MOST_PAIRS = 131072,
}

--- The table from which the VM serves this side, if it does.
function caches.served_from(m)
  local index = metatable_of(m).__index
  return type(index) == "table" and index or nil
end

function caches.is_kept(m)
  if dialect.minor > 3 then return user_value(m, CACHE_SLOT) ~= nil end
  return user_value(m)[CACHE_SLOT] ~= nil
end

local served_from, is_kept = caches.served_from, caches.is_kept

local function is_on_probation(m) return is_kept(m) and not served_from(m) end

--- Which of `STATES` the map is in.
function caches.state(m)
  local inverse = otom.inverse(m)
  local here, there = is_kept(m), is_kept(inverse)
  if here and not served_from(m) or there and not served_from(inverse) then return "on probation" end
  return here and there and "both sides cached" or (here or there) and "one side cached" or "uncached"
end

--- Reads until the VM serves this side. Returns the number of reads.
function caches.warm(m)
  for reads = 0, PATIENCE do
    if served_from(m) then return reads end
    local _ = m[1]
  end
  error("reads earn no cache")
end

--- Rewrites the first pair until `is_done(m)`. An empty map borrows one.
local function wear(m, is_done)
  if otom.size(m) == 0 then
    m[1] = 1
    wear(m, is_done)
    m[1] = nil
    return
  end
  local _, key = otom.next(otom.inverse(m))
  local _, value = otom.next(m)
  for _ = 1, PATIENCE do
    if is_done(m) then return end
    m[key] = value
  end
  error("writes wear out no cache")
end

local function is_uncached(m) return not (is_kept(m) or is_kept(otom.inverse(m))) end

--- Brings the map into `state`. Where the sides differ, `m` is the one that has the cache.
function caches.drive(m, state)
  local inverse = otom.inverse(m)
  if state == "uncached" or state == "one side cached" then
    if not is_uncached(m) then wear(m, is_uncached) end
  else
    caches.warm(inverse)
  end
  if state ~= "uncached" then caches.warm(m) end
  if state == "on probation" then wear(m, is_on_probation) end
  assert(caches.state(m) == state, "the map did not become " .. state)
  return m, inverse
end

return caches
