-- Whole loops with an empty body, which shows all that a loop itself costs.
local otom = require("otom")
local common = require("bench.common")

--- Each runs so many `passes` over a map.
---@type table<string, fun(map: any, passes: integer)>
local forms = {}

function forms.pairs(map, passes)
  for _ = 1, passes do
    for _, _ in pairs(map) do end
  end
end

function forms.next(map, passes)
  for _ = 1, passes do
    for _, _ in otom.next, map do end
  end
end

function forms.ipairs(map, passes)
  for _ = 1, passes do
    for _, _ in ipairs(map) do end
  end
end

function forms.indexes(map, passes)
  for _ = 1, passes do
    for i = 1, #map do local _ = map[i] end
  end
end

local loops = {}

--- Loops over a list of names if `case.is_list`, and otherwise over a map from names to ids. otom's loop has the
--- form that `case.form` names, while the others always use `pairs`.
---@type Workload
function loops.whole(case)
  local content = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
  local passes = common.OPERATIONS // case.size
  return function(contender)
    local name_of, id_of = contender.new(content.values)
    local form = forms[contender.is_otom and case.form or "pairs"]
    local time = common.time(passes * case.size, function() form(case.is_list and name_of or id_of, passes) end)
    common.check(content, name_of, id_of)
    return time
  end
end

return loops
