-- Makes `require` load this checkout's module, even where the original's otom.lua is installed,
-- and stops if that file is not what the sources would build for this Lua.

if _VERSION < "Lua 5.3" then
  io.stderr:write(("otom does not support %s: run `make setup build` first\n"):format(_VERSION))
  os.exit(1)
end

local system = require("spec.support.system")

---@param problem string
local function stop(problem)
  local version = _VERSION:match("5%.[35]")
  local variable = version and " LUA_VERSION=" .. version or ""
  local remedy = system.is_windows and "luarocks make" or "make build" .. variable
  io.stderr:write(("%s %s: run `%s` first\n"):format(system.module, problem, remedy))
  os.exit(1)
end

local module = io.open(system.module) or stop("is not built")
module:close()

-- Windows has no command that compares the ages of files.
if not system.is_windows then
  local newer_sources = assert(io.popen("find Cargo.toml Cargo.lock src -newer otom.so"))
  if newer_sources:read("a") ~= "" then stop("is older than its sources") end
  newer_sources:close()
end

local open, problem = package.loadlib("./" .. system.module, "luaopen_otom")
if open then problem = select(2, pcall(open)) end
if type(problem) == "string" then stop(("does not load in %s (%s)"):format(_VERSION, problem)) end

package.preload.otom = open
