-- How otom tells strings apart: by their addresses, which is the fast way, or by their bytes.
local otom = require("otom")

local strings = {}

--- No result shows this. But an iterator holds the key that it gave last only if that is told by its bytes.
function strings.is_told_by_bytes(text)
  local m = otom.new({ [text] = 1 })
  local step = pairs(m)
  step(m)
  for number = 1, debug.getinfo(step, "u").nups do
    if select(2, debug.getupvalue(step, number)) == text then return true end
  end
  return false
end

return strings
