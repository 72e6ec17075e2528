-- Builds otom.dll on Windows, for the Lua that runs this script. The rockspec calls it.
-- Usage: lua scripts/build-dll.lua LIBRARY   the file that C modules link to get this Lua

---@param problem string
local function stop(problem)
  io.stderr:write("otom: ", problem, "\n")
  os.exit(1)
end

local usual_name = "lua" .. _VERSION:gsub("%D", "")
local folder, file = (arg[1] or ""):match("^(.*)[/\\]([^/\\]+)$")
if not file then stop("give the path of Lua's library") end
-- As a linker names it: lua5.4.lib, lua5.4.dll and liblua5.4.dll.a are all lua5.4.
local name = file:match("^(.*)%.lib$") or file:gsub("^lib", ""):gsub("%.a$", ""):gsub("%.dll$", "")

-- mlua imports a DLL of the usual name by itself, which works with either of Rust's toolchains.
local settings = ('set "LUA_LIB=%s" & set "LUA_LIB_NAME=%s" & '):format(folder, name == usual_name and "" or name)
-- mlua does not notice when it first gets a name, so each name is built apart.
local target_dir = "target/dll/" .. name

local cargo = assert(io.popen("cargo --version"))
if not cargo:read("a"):find("^cargo") then stop("cargo is missing: install Rust from https://rustup.rs") end
cargo:close()
local build = "cargo rustc --locked --release --lib --crate-type cdylib --message-format=json-render-diagnostics"
  .. " --no-default-features --features module," .. usual_name
cargo = assert(io.popen(('%s%s --target-dir "%s"'):format(settings, build, target_dir)))
-- Cargo names the file that it has built, in JSON, where each backslash is doubled.
local built_path = cargo:read("a"):match('"([^"]*otom%.dll)"')
if not (cargo:close() and built_path) then stop("cargo could not build otom.dll (see docs/platforms.md)") end

-- Cargo spells that name in UTF-8, which `io.open` would read in the ANSI code page. So this leaves out the
-- path of the checkout, which may have any character in it.
local within_target_dir = built_path:gsub("\\\\", "/"):match(".*/target/dll/[^/]+(/.*)")
local built = assert(io.open(target_dir .. within_target_dir, "rb"))
-- The copy gets its name only once it is whole, which on a full disk it may never be.
local copy = assert(io.open("otom.dll.part", "wb"))
assert(copy:write(assert(built:read("a"))))
assert(copy:close())
built:close()
os.remove("otom.dll")
assert(os.rename("otom.dll.part", "otom.dll"))

local open, problem = package.loadlib(".\\otom.dll", "luaopen_otom")
if not open then
  stop(("otom.dll does not load in this %d-bit %s (see docs/platforms.md): %s")
    :format(8 * string.packsize("T"), _VERSION, problem))
end
open()
