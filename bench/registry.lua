-- A registry of ids and names, which follows a plan of reads and writes drawn in advance.
local data = require("bench.data")

-- Not 1000: just under a power of two, a Lua table rehashes every few writes, which would flatter otom.
local registry = { SIZE = 1200 }

--- "replace" retires an id and adds a new one with a new name. "rename" gives an id a new name.
---@alias Action "find name"|"find id"|"replace"|"rename"

---@class Plan
---@field founders string[] the names of ids 1 to SIZE
---@field actions Action[]
---@field ids integer[] the id that each step reads, retires or renames
---@field names string[] the name that each step reads or adds
---@field survivors Pairs

---@return Action
function registry.read_by_id() return "find name" end

---@return Action
function registry.read_either_way() return math.random(2) == 1 and "find name" or "find id" end

---@param steps integer
---@param choose fun(step: integer): Action
---@return Plan
function registry.plan(steps, choose)
  local live = data.generate(data.shapes[1], registry.SIZE)
  local plan = { founders = data.as_table(live), actions = {}, ids = {}, names = {}, survivors = live }
  local last_id = registry.SIZE
  for step = 1, steps do
    local action, slot = choose(step), math.random(registry.SIZE)
    plan.actions[step], plan.ids[step] = action, live.keys[slot]
    if action == "replace" then
      last_id = last_id + 1
      live.keys[slot] = last_id
    end
    if action == "replace" or action == "rename" then live.values[slot] = "name" .. registry.SIZE + step end
    plan.names[step] = live.values[slot]
  end
  return plan
end

---@param steps integer
---@param percent number the share of steps that write
---@param write Action
---@param read fun(): Action
---@return Plan
function registry.random_plan(steps, percent, write, read)
  return registry.plan(steps, function() return math.random() * 100 < percent and write or read() end)
end

---@param survivors Pairs
local function check(name_of, id_of, survivors)
  local count = 0
  for _ in pairs(id_of) do count = count + 1 end
  assert(count == registry.SIZE, "wrong number of pairs")
  for i, id in ipairs(survivors.keys) do assert(name_of[id] == survivors.values[i], "wrong pair") end
end

---@param contender Contender
---@param plan Plan
function registry.run(contender, plan)
  local name_of, id_of = contender.new(plan.founders)
  local actions, ids, names = plan.actions, plan.ids, plan.names
  local last_id, is_bare = registry.SIZE, contender.is_bare
  for step = 1, #actions do
    local action, id, name = actions[step], ids[step], names[step]
    if action == "find name" then
      if name_of[id] ~= name then error("wrong name") end
    elseif action == "find id" then
      if id_of[name] ~= id then error("wrong id") end
    else
      if is_bare then id_of[name_of[id]] = nil end
      if action == "replace" then
        name_of[id] = nil
        last_id = last_id + 1
        id = last_id
      end
      name_of[id] = name
      if is_bare then id_of[name] = id end
    end
  end
  check(name_of, id_of, plan.survivors)
end

return registry
