-- Saving a map and loading it again, with no serializer in between.
local otom = require("otom")
local common = require("bench.common")

local function save_lists(m) return { keys = otom.keys(m), values = otom.values(m) } end

--- This is what a script must do to make the same checks of the pairs, though it keeps nothing else.
local function restore_lists(saved)
  local keys, values = otom.strict(assert(saved.keys)), otom.strict(assert(saved.values))
  assert(otom.size(keys) == otom.size(values), "the lists differ in length")
  local m = otom.strict()
  for i = 1, otom.size(keys) do otom.add(m, keys[i], values[i]) end
  return otom.strict(m)
end

local saves = {
  WAYS = {
    { name = "otom", save = otom.save, load = otom.load },
    { name = "two lists", save = save_lists, load = restore_lists },
  },
}

---@type Workload
function saves.round_trip(case)
  local content = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
  local m = otom.strict(content.values)
  return function(way)
    local save, load, forward, reverse = way.save, way.load, nil, nil
    local time = common.time_passes(case.size, function() forward, reverse = load(save(m)) end)
    common.check(content, forward, reverse)
    return time
  end
end

return saves
