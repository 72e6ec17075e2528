-- Finds the Lua examples in the manual, and runs them.
local read_file = require("spec.support.helpers").read_file

local manual = {}

---@class Manual.Example
---@field name string the page and the line at which it starts
---@field code string

---@param path string
---@return Manual.Example[]
function manual.examples(path)
  local text, examples = read_file(path), {}
  for at, code in text:gmatch("()```lua\n(.-)```") do
    local _, line = text:sub(1, at):gsub("\n", "")
    examples[#examples + 1] = { name = ("%s:%d"):format(path, line + 1), code = code }
  end
  return examples
end

--- The one example of a page that has `text` in it.
---@param path string
---@param text string
---@return Manual.Example
function manual.example_with(path, text)
  local found
  for _, example in ipairs(manual.examples(path)) do
    if example.code:find(text, 1, true) then
      assert(not found, ("two examples in %s have %s"):format(path, text))
      found = example
    end
  end
  return found or error(("no example in %s has %s"):format(path, text))
end

--- Runs an example until it ends or raises.
---@param example Manual.Example
---@return string[] printed its lines, with spaces for tabs, and last `error: ` and the message if it raised
---@return table globals those that it set
function manual.run(example)
  local printed = {}
  local function record(...)
    local items = table.pack(...)
    for i = 1, items.n do items[i] = tostring(items[i]) end
    printed[#printed + 1] = table.concat(items, " ")
  end
  local globals = setmetatable({ print = record, otom = require("otom") }, { __index = _G })
  local ok, problem = pcall(assert(load(example.code, "=" .. example.name, "t", globals)))
  if not ok then printed[#printed + 1] = "error: " .. problem:gsub("^%S+:%d+: ", "") end
  return printed, globals
end

--- As `run`, but the example's outermost locals become globals, so that a spec can reach them.
---@param example Manual.Example
---@param old string? text of the example, to be replaced once
---@param new string?
---@return table variables, string[] printed
function manual.open(example, old, new)
  local code = ("\n" .. example.code):gsub("\nlocal ", "\n"):sub(2)
  if old then
    local from, to = code:find(old, 1, true)
    assert(from, ("%s lacks %s"):format(example.name, old))
    code = code:sub(1, from - 1) .. new .. code:sub(to + 1)
  end
  local printed, variables = manual.run({ name = example.name, code = code })
  return variables, printed
end

return manual
