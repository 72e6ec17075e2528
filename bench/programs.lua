-- Whole programs. Each builds its own map, and uses only what the original offers.
local common = require("bench.common")

local STEPS = 500000

---@type table<string, Workload>
local programs = {}

--- Makes a sample of a program, which checks its own results.
---@param program fun(contender: Contender)
---@return fun(contender: Contender): number
local function per_step(program)
  return function(contender)
    return common.time(STEPS, function() program(contender) end)
  end
end

function programs.lookups(case)
  local names = common.list(case.size, common.name)
  local ids = common.list(STEPS, function() return math.random(case.size) end)
  return per_step(function(contender)
    local name_of, id_of = contender.new(names)
    for i = 1, #ids do
      local id = ids[i]
      if id_of[name_of[id]] ~= id then error("wrong pair") end
    end
  end)
end

--- Most words are rare, as in prose, so new ones come until the end.
function programs.vocabulary(case)
  local text = common.list(STEPS, function() return common.name(common.skewed_rank(case.size)) end)
  return per_step(function(contender)
    local word_of, id_of = contender.new()
    local encoded, is_bare = {}, contender.is_bare
    for i = 1, #text do
      local word = text[i]
      local id = id_of[word]
      if not id then
        id = #word_of + 1
        word_of[id] = word
        if is_bare then id_of[word] = id end
      end
      encoded[i] = id
    end
    for i = 1, #encoded do
      if word_of[encoded[i]] ~= text[i] then error("the round trip changed the text") end
    end
  end)
end

--- Numbers the columns of one small record after another.
function programs.small_maps(case)
  local size = case.size
  local headers = common.list(100, function(first)
    return common.list(size, function(i) return common.name(first + i) end)
  end)
  return per_step(function(contender)
    for i = 1, STEPS // (3 * size) do
      local name_of, column_of = contender.new(headers[i % #headers + 1])
      for column = 1, size do
        if column_of[name_of[column]] ~= column then error("wrong pair") end
      end
    end
  end)
end

--- Reads ids and names both ways, and writes in `case.percent` of the steps. If `case.write` is "rename", an id
--- gets a new name. If it is "replace", the id is retired too, and the name comes with a new one.
function programs.registry(case)
  local founders = common.list(case.size, common.name)
  local live = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
  local actions, ids, new_ids, names = {}, {}, {}, {}
  local last_id = case.size
  for step = 1, STEPS do
    local slot = math.random(case.size)
    ids[step] = live.keys[slot]
    if math.random(100) <= case.percent then
      actions[step] = case.write
      live.values[slot] = common.name(case.size + step)
    else
      actions[step] = math.random(2) == 1 and "find name" or "find id"
    end
    if actions[step] == "replace" then
      last_id = last_id + 1
      live.keys[slot] = last_id
    end
    new_ids[step], names[step] = live.keys[slot], live.values[slot]
  end
  return per_step(function(contender)
    local name_of, id_of = contender.new(founders)
    local is_bare = contender.is_bare
    for step = 1, STEPS do
      local action, id, name = actions[step], ids[step], names[step]
      if action == "find name" then
        if name_of[id] ~= name then error("wrong name") end
      elseif action == "find id" then
        if id_of[name] ~= id then error("wrong id") end
      else
        if is_bare then id_of[name_of[id]] = nil end
        if action == "replace" then name_of[id] = nil end
        name_of[new_ids[step]] = name
        if is_bare then id_of[name] = new_ids[step] end
      end
    end
    common.check(live, name_of, id_of)
  end)
end

return programs
