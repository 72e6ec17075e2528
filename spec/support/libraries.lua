-- Finds the libraries that some specs need, and that not every Lua or platform has.
local busted = require("busted")

local libraries = {}

--- Returns the library, or nil. Debian installs some pure-Lua ones only for 5.3, though they serve later versions too.
function libraries.find(name)
  local ok, library = pcall(require, name)
  if ok then return library end
  local path = package.searchpath(name, (package.path:gsub("5%.[45]", "5.3")))
  local chunk = path and loadfile(path)
  return chunk and chunk() or nil
end

--- As `describe`, but pending without the library, which `define` is given.
function libraries.describe_with(name, subject, define)
  local library = libraries.find(name)
  if not library then return busted.pending(("%s (%s has no %s here)"):format(subject, _VERSION, name)) end
  busted.describe(subject, function() define(library) end)
end

return libraries
