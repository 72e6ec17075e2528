-- Times the moves in a list that knows each item's index, against the original and two bare tables.
local otom = require("otom")
local contenders = require("bench.contenders")
local data = require("bench.data")
local measure = require("bench.measure")

--- Draws its input for a list of `items`, and changes `items` to what the work must leave.
---@alias ListPreparation fun(items: string[], count: integer): fun(contender: Contender, list: any, index_of: any)

--- The rivals swap in line, as a call would cost them a good part of the swap.
---@type ListPreparation
local function swapping(items, count)
  local function draw() return math.random(#items) end
  local firsts, seconds = data.list(count, draw), data.list(count, draw)
  for i, a in ipairs(firsts) do items[a], items[seconds[i]] = items[seconds[i]], items[a] end
  return function(contender, list, index_of)
    if contender.name == "otom" then
      local swap = otom.swap
      for i = 1, count do swap(list, firsts[i], seconds[i]) end
    elseif contender.is_bare then
      for i = 1, count do
        local a, b = firsts[i], seconds[i]
        local first, second = list[a], list[b]
        list[a], list[b], index_of[first], index_of[second] = second, first, b, a
      end
    else
      for i = 1, count do
        local a, b = firsts[i], seconds[i]
        list[a], list[b] = list[b], list[a]
      end
    end
  end
end

--- Finds an item by its name, and moves it to the front and the back in turn.
---@type ListPreparation
local function moving(items, count)
  local ends = data.list(count, function(i) return i % 2 == 1 and 1 or #items end)
  local moved = data.list(count, function(i)
    local item = table.remove(items, math.random(#items))
    table.insert(items, ends[i], item)
    return item
  end)
  return function(contender, list, index_of)
    local functions = contender.list_functions(index_of)
    local insert, remove = functions.insert, functions.remove
    for i = 1, count do insert(list, ends[i], remove(list, index_of[moved[i]])) end
  end
end

--- The original is quicker if it sorts a plain copy and writes that back, as each item then moves once.
---@param original_copies boolean
---@return ListPreparation
local function sorting(original_copies)
  return function(items)
    table.sort(items)
    return function(contender, list, index_of)
      if contender.name == "otom" then
        otom.sort(index_of)
        otom.renumber(list)
      elseif contender.is_bare then
        table.sort(list)
        for i = 1, #list do index_of[list[i]] = i end
      elseif original_copies then
        local copy = table.move(list, 1, #list, 1, {})
        table.sort(copy)
        table.move(copy, 1, #copy, 1, list)
      else
        table.sort(list)
      end
    end
  end
end

--- Each has a title, a preparation, a size, and the number of swaps, moves or sorted items in a sample.
---@type { [1]: string, [2]: ListPreparation, [3]: integer, [4]: integer }[]
local workloads = {
  { "swap", swapping, 1000, 200000 },
  { "remove, and insert at an end", moving, 20, 20000 },
  { "remove, and insert at an end", moving, 1000, 500 },
  { "sort", sorting(false), 30000, 30000 },
  { "sort, the original in a copy", sorting(true), 30000, 30000 },
}

local add_row = measure.comparison_with_each("Nanoseconds per swap, move or sorted item", contenders)
for _, workload in ipairs(workloads) do
  local title, prepare, size, operations = table.unpack(workload)
  local label = ("lists: %s, %d items"):format(title, size)
  if measure.wants(label) then
    local items = data.shuffled(data.generate(data.shapes[1], size)).values
    local expected = table.move(items, 1, size, 1, {})
    local work = prepare(expected, operations)
    add_row(label, measure.medians(contenders, 11, function(contender)
      local list, index_of = contender.new(items)
      local time = measure.time(function() work(contender, list, index_of) end)
      assert(#list == size, "wrong length")
      for i, item in ipairs(expected) do assert(list[i] == item and index_of[item] == i, "wrong pair") end
      return time / operations
    end))
  end
end
