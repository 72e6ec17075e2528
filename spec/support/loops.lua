-- Loops that stay open while a test does something else. Needs no busted.
local loops = {}

--- Takes the first step of a `for` over `pairs(m)`. Returns a function that takes the others, and
--- raises unless they give the keys that `m` had, where still present, with their current values.
--- It allows for no key that was deleted and added again.
function loops.pause(m)
  local keys = {}
  for key in pairs(m) do keys[#keys + 1] = key end
  local step = pairs(m)
  local key = step(m)
  return function()
    if key == nil then return end
    for i = 2, #keys do
      local value
      if m[keys[i]] ~= nil then
        key, value = step(m, key)
        assert(rawequal(key, keys[i]) and rawequal(value, m[key]), "a paused loop lost its place")
      end
    end
    assert(step(m, key) == nil, "a paused loop gave a key too many")
  end
end

--- Pauses a loop on each side. Returns a function that finishes both.
function loops.pause_both(m, inverse)
  local finish, finish_inverse = loops.pause(m), loops.pause(inverse)
  return function()
    finish()
    finish_inverse()
  end
end

return loops
