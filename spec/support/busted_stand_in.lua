-- As much of busted as the specs use, over the real luassert. Like busted, it runs the body of a
-- block before the tests in it, and gives each file the globals and modules that the first had.
local system = require("spec.support.system")

local busted = {}

---@class StandIn.Block
---@field name string
---@field parent StandIn.Block?
---@field children function[] each runs one test or one inner block
---@field setup function[]
---@field teardown function[]
---@field before_each function[]
---@field after_each function[]

---@type StandIn.Block
local block
local is_in_test = false
local counts = { passed = 0, failed = 0, skipped = 0 }
local Skip = { __tostring = function(skip) return skip.reason end }

---@param outcome "failed"|"skipped"
---@param name string
---@param detail any
local function report(outcome, name, detail)
  counts[outcome] = counts[outcome] + 1
  print(("%s:%s%s"):format(outcome, name, detail and "\n  " .. tostring(detail) or ""))
end

---@param name string
---@param actions function[]
---@return boolean completed
local function attempt(name, actions)
  for _, action in ipairs(actions) do
    local ok, problem = xpcall(action, debug.traceback)
    if not ok then
      report(getmetatable(problem) == Skip and "skipped" or "failed", name, problem)
      return false
    end
  end
  return true
end

---@param name string
---@param scope StandIn.Block?
---@return boolean ready
local function run_before_each(name, scope)
  return not scope or run_before_each(name, scope.parent) and attempt(name, scope.before_each)
end

---@param name string
---@param body function
local function run_test(name, body)
  is_in_test = true
  local passed = run_before_each(name, block) and attempt(name, { body })
  is_in_test = false
  local scope = block
  while scope do
    passed = attempt(name, scope.after_each) and passed
    scope = scope.parent
  end
  if passed then counts.passed = counts.passed + 1 end
end

---@param name string
---@param body function
local function run_block(name, body)
  block = { name = name, parent = block, children = {}, setup = {}, teardown = {}, before_each = {}, after_each = {} }
  if attempt(name, { body }) and attempt(name, block.setup) then attempt(name, block.children) end
  attempt(name, block.teardown)
  block = block.parent
end

---@param t table
---@return function restore
local function snapshot(t)
  local saved = {}
  for key, value in pairs(t) do saved[key] = value end
  return function()
    for key in pairs(t) do t[key] = saved[key] end
    for key, value in pairs(saved) do t[key] = value end
  end
end

---@param name string
---@param body function
local function run_insulated(name, body)
  local restore_globals, restore_modules = snapshot(_G), snapshot(package.loaded)
  run_block(name, body)
  restore_globals()
  restore_modules()
end

---@param run fun(name: string, body: function)
---@return fun(name: string, body: function)
local function deferred(run)
  return function(name, body)
    table.insert(block.children, function() run(block.name .. " " .. name, body) end)
  end
end

busted.it = deferred(run_test)
busted.describe = deferred(run_block)
busted.expose = busted.describe

for _, hook in ipairs({ "setup", "teardown", "before_each", "after_each" }) do
  busted[hook] = function(action) table.insert(block[hook], action) end
end

---@param reason string? in a test, why it stops; elsewhere, the name of a test that does not run
function busted.pending(reason)
  if is_in_test then error(setmetatable({ reason = reason or "pending" }, Skip)) end
  report("skipped", block.name .. " " .. reason)
end

--- Runs the specs and exits.
---@param arguments string[] `[--helper=FILE] [FILE OR FOLDER]...`
local function main(arguments)
  local helper, roots = "spec/support/preload.lua", {}
  for _, argument in ipairs(arguments) do
    local given = argument:match("^%-%-helper=(.*)")
    if given then helper = given else roots[#roots + 1] = argument end
  end
  roots[1] = roots[1] or "spec"
  local paths = {}
  for _, root in ipairs(roots) do
    for _, path in ipairs(system.list_files(root, "_spec.lua")) do paths[#paths + 1] = path end
  end

  dofile(helper)
  busted.assert = require("luassert")
  package.loaded.busted = busted
  for name, value in pairs(busted) do _G[name] = value end
  for _, path in ipairs(paths) do
    run_insulated(" " .. path, function() dofile(path) end)
  end

  print(("%d passed, %d failed, %d skipped"):format(counts.passed, counts.failed, counts.skipped))
  os.exit(counts.passed > 0 and counts.failed == 0, true)
end

return { main = main }
