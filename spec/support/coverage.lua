-- Finds the functions of otom that a test does not call.
local otom = require("otom")

local coverage = {}

--- Each function of the module and each metamethod of a proxy, by its name.
---@return table<string, function>
function coverage.functions()
  local functions = {}
  for _, holder in ipairs({ otom, debug.getmetatable((otom.new())) }) do
    for name, member in pairs(holder) do
      if type(member) == "function" then functions[name] = member end
    end
  end
  return functions
end

--- Runs `action`, and adds each function that it calls to the set `called`.
---@param called table<function, true>
---@param action function
function coverage.record_calls(called, action)
  debug.sethook(function() called[debug.getinfo(2, "f").func] = true end, "c")
  local ok, problem = pcall(action)
  debug.sethook()
  assert(ok, problem)
end

return coverage
