-- Prints whether otom tells short strings apart "by address", which is the fast way, or "by bytes".
local otom = require("otom")

--- No result shows this. But an iterator holds the key that it gave last only if that is told by its bytes.
local function is_told_by_bytes(text)
  local m = otom.new({ [text] = 1 })
  local step = pairs(m)
  step(m)
  for number = 1, debug.getinfo(step, "u").nups do
    if select(2, debug.getupvalue(step, number)) == text then return true end
  end
  return false
end

assert(is_told_by_bytes(("x"):rep(300)), "the way in which a string is told no longer shows")
local is_by_bytes = is_told_by_bytes("")
assert(is_told_by_bytes(("x"):rep(40)) == is_by_bytes, "short strings are told in two ways")
print(is_by_bytes and "by bytes" or "by address")
