-- What Unix and Windows differ in, as far as the specs care.
local is_windows = package.config:sub(1, 1) == "\\"
local extension = is_windows and ".dll" or ".so"

local system = { is_windows = is_windows, module = "otom" .. extension, cpath = "./?" .. extension }

---@param word string on Windows, one line with neither `"` nor `%`
---@return string
local function quote(word)
  if not is_windows then return "'" .. word:gsub("'", [['\'']]) .. "'" end
  assert(not word:find('[\n"%%]'), "cmd.exe cannot pass this on: " .. word)
  return '"' .. word .. '"'
end

--- Rewrites Lua code in the characters that `quote` takes.
---@param code string
---@return string
local function on_one_line(code)
  local escaped = code:gsub("[^%w ]", function(character) return ("\\%03d"):format(character:byte()) end)
  return ("assert(load('%s', '=(command line)'))()"):format(escaped)
end

---@param command string
---@return string output, integer status
local function run(command)
  -- cmd.exe drops the outermost quotes.
  local process = assert(io.popen(is_windows and '"' .. command .. '"' or command))
  return process:read("a"), select(3, process:close())
end

--- Runs this interpreter in a new process, where `require` looks only in the checkout.
---@param ... string its arguments
---@return string output, integer status
function system.run_lua(...)
  local first = 0
  while arg[first - 1] do first = first - 1 end
  local words = { arg[first], "-e", ("package.path, package.cpath = './?.lua', %q"):format(system.cpath), ... }
  local quoted = {}
  for i, word in ipairs(words) do
    quoted[i] = quote(is_windows and words[i - 1] == "-e" and on_one_line(word) or word)
  end
  return run(table.concat(quoted, " ") .. " 2>&1")
end

--- Lists the files whose names end in `suffix`, at any depth. The paths are sorted, and use `/`.
---@param root string a folder, or one Lua file of any name
---@param suffix string
---@return string[]
function system.list_files(root, suffix)
  if root:find("%.lua$") then return { root } end
  local listing, status
  if is_windows then
    listing, status = run("dir /b /s " .. quote(root:gsub("/", "\\") .. "\\*" .. suffix))
    local here = run("cd"):gsub("\n", "\\"):gsub("%p", "%%%0")
    listing = listing:gsub(here, ""):gsub("\\", "/")
  else
    listing, status = run(("find %s -name %s"):format(quote(root), quote("*" .. suffix)))
  end
  assert(status == 0, "cannot list " .. root)
  local paths = {}
  for path in listing:gmatch("[^\n]+") do paths[#paths + 1] = path end
  table.sort(paths)
  return paths
end

--- As `os.tmpname`, which with an old C library on Windows names a file in the drive's root.
---@return string
function system.temporary_path()
  local path = os.tmpname()
  return path:find("^\\[^\\]*$") and os.getenv("TEMP") .. path or path
end

return system
