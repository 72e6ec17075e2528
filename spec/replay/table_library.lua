-- The replay's work of many assignments: the table library, and the loops that people write in its place. No finalizer
-- writes meanwhile, since the model could not tell between which of the steps.
local otom = require("otom")
local values = require("spec.support.values")

local random, by_rank, same = math.random, values.by_rank, values.same

-- Beyond this length, `table.sort` may choose its pivots at random, and so order ties in its own way on each list.
local LONGEST_SORTED = 100

local function rotate(list, a, b, c)
  if a ~= b and b ~= c and a ~= c then list[a], list[b], list[c] = list[b], list[c], list[a] end
end

local function move_by_shifting(list, from, to)
  local item, step = list[from], from < to and 1 or -1
  for i = from, to - step, step do list[i] = list[i + step] end
  list[to] = item
end

local function rotate_by_two(list)
  local length, first, second = #list, list[1], list[2]
  for i = 1, length - 2 do list[i] = list[i + 2] end
  if length >= 2 then list[length - 1], list[length] = first, second end
end

local function insert_by_shifting(list, at, item)
  for i = #list, at, -1 do list[i + 1] = list[i] end
  list[at] = item
end

--- Each changes a list that has items, given three of its indexes and an item that it lacks.
---@type (fun(list: any, a: integer, b: integer, c: integer, item: any))[]
local CHANGES = {
  function(list, _, _, _, item) table.insert(list, item) end,
  function(list, a, _, _, item) table.insert(list, a, item) end,
  function(list, a, _, _, item) insert_by_shifting(list, a, item) end,
  function(list) table.remove(list) end,
  function(list, a) table.remove(list, a) end,
  function(list) if #list <= LONGEST_SORTED then table.sort(list, by_rank) end end,
  function(list, a, b) list[a], list[b] = list[b], list[a] end,
  rotate,
  rotate_by_two,
  move_by_shifting,
}

local function check_against(items, list)
  local inverse, place = otom.inverse(list), 0
  for index, item in pairs(list) do
    place = place + 1
    assert(index == place and same(item, items[place]), "the list differs from the table")
  end
  assert(place == #items and #list == #items, "the list and the table differ in length")
  place = 0
  for item, index in pairs(inverse) do
    place = place + 1
    assert(index == place and rawequal(item, items[place]), "the inverse differs from the table")
  end
  assert(place == #items, "the inverse and the table differ in length")
end

return function(define)
  define("table library", 8, function(self, map, model)
    local length = #map
    local function compare(action, ...)
      local ok, result = pcall(action, map, ...)
      local model_ok, model_result = pcall(action, model:as_list(length), ...)
      assert(ok == model_ok and (not ok or action == table.move or same(result, model_result)), "the outcomes differ")
    end
    local choice, position = random(8), math.max(1, length - random(0, 5))
    if choice <= 3 then
      compare(table.insert, position, self:draw(model.inverse))
    elseif choice <= 6 then
      compare(table.remove, position)
    elseif choice == 7 or length > 12 then
      compare(table.move, position, length, position + random(-2, 2))
    else
      compare(table.sort, by_rank)
    end
  end)

  -- Here a plain table is the judge, so this also checks that the model's rules keep a list in order.
  define("list beside a table", 3, function(self, map, model)
    if model.shared.is_strict or model.shared.frozen then return self:play("assign") end
    if self.list == model.inverse then map, model = otom.inverse(map), self.list end
    for _, name in ipairs({ "sort", "renumber" }) do
      local less = name == "sort" and by_rank or nil
      otom[name](map, less)
      model[name](model, less)
    end
    local items = model:values()
    for _ = 1, random(8) do
      local length, item = #items, self:draw(model.inverse)
      if item ~= item or model.inverse.by_key[item] then item = {} end
      local change, top = CHANGES[length == 0 and 1 or random(#CHANGES)], math.max(length, 1)
      local a, b, c = random(top), random(top), random(top)
      for _, list in ipairs({ items, map, model:as_list(length) }) do change(list, a, b, c, item) end
      check_against(items, map)
    end
    if self.list == model then self.last_item = #items end
  end)
end
