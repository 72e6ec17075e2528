-- busted, or a stand-in where it does not load, on whichever interpreter runs this file.
-- `--stand-in`, as the first argument, chooses the stand-in anyway. busted keeps a record of each test, which each
-- full collection must mark. So the stand-in is several times as fast, and suits valgrind and slow builds.

--- Adds the paths of the system's Lua 5.4, for which `make setup` installs the test libraries.
--- Its pure-Lua modules serve any version, and Debian keeps those for 5.3 beside them.
local function borrow_libraries()
  local system_lua = assert(io.popen(
    [[lua=$(scripts/find-lua.sh interpreter) && "$lua" -e 'print(package.path) print(package.cpath)']]))
  local path, cpath = system_lua:read("l", "l")
  system_lua:close()
  if not cpath then return end
  local version = _VERSION:match("%d+%.%d+")
  package.path = package.path .. ";" .. path:gsub("5%.4", version) .. ";" .. path
  package.cpath = package.cpath .. ";" .. cpath:gsub("5%.4", version)
end

if not require("spec.support.system").is_windows then borrow_libraries() end
if not package.searchpath("luassert", package.path) then
  io.stderr:write("busted is missing: run `make setup`\n")
  os.exit(1)
end

if arg[1] == "--stand-in" then
  table.remove(arg, 1)
  return require("spec.support.busted_stand_in").main(arg)
end

local loaded, runner = pcall(require, "busted.runner")
if loaded then
  table.insert(arg, 1, "--ignore-lua")
  runner({ standalone = false })
else
  print(("busted does not load in %s, so a stand-in runs the specs"):format(_VERSION))
  require("spec.support.busted_stand_in").main(arg)
end
