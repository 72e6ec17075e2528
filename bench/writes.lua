-- Making a map, changing it, and moving the items of a list.
local otom = require("otom")
local common = require("bench.common")

---@type table<string, Workload>
local writes = {}

--- Times making a map from `source`, a table that has the pairs of `content`.
local function loading(source, content)
  return function(contender)
    local forward, reverse
    local time = common.time_passes(#content.keys, function() forward, reverse = contender.new(source) end)
    common.check(content, forward, reverse)
    return time
  end
end

function writes.from_list(case)
  local content = common.shuffled_pairs(case)
  return loading(common.list(case.size, common.name), content)
end

--- Loads a table that is no list, and whose pairs otom must therefore put in order.
function writes.from_table(case)
  local content, source = common.shuffled_pairs(case), {}
  for i, key in ipairs(content.keys) do source[key] = content.values[i] end
  return loading(source, content)
end

function writes.insert(case)
  local content = common.shuffled_pairs(case)
  return function(contender)
    local forward, reverse
    local time = common.time_passes(case.size, function() forward, reverse = common.filled(contender, content) end)
    common.check(content, forward, reverse)
    return time
  end
end

function writes.delete_and_insert(case)
  local content, visited = common.shuffled_pairs(case), common.shuffled_pairs(case)
  local keys, values = visited.keys, visited.values
  return function(contender)
    local forward, reverse = common.filled(contender, content)
    local is_bare = contender.is_bare
    local time = common.time_passes(case.size, function()
      for i = 1, #keys do
        local key, value = keys[i], values[i]
        if is_bare then reverse[forward[key]] = nil end
        forward[key] = nil
        forward[key] = value
        if is_bare then reverse[value] = key end
      end
    end)
    common.check(content, forward, reverse)
    return time
  end
end

--- Gives each key a new value, again and again, in a map that was made in one call and so has no room to spare.
function writes.new_values(case)
  local keys = common.shuffled_pairs(case).keys
  local first_values = common.list(case.size, common.name)
  local later_values = common.list(4, function(round)
    return common.list(case.size, function(i) return ("value %d of %d"):format(round, i) end)
  end)
  return function(contender)
    local forward, reverse = contender.new(first_values)
    local content = { keys = keys }
    local time = common.time_passes(#later_values * case.size, function()
      for _, values in ipairs(later_values) do
        content.values = values
        common.assign(contender, content, forward, reverse)
      end
    end)
    common.check(content, forward, reverse)
    return time
  end
end

--- Uses a map of the entrant's size as a queue, until each pair has been replaced. `case.oldest` finds the key to go.
function writes.queue(case)
  local oldest = case.oldest
  local SCATTER = 0x9E3779B97F4A7C15
  return function(entrant)
    local size = entrant.size
    local map = otom.new(common.list(size, function(i) return i * SCATTER end))
    local time = common.time(size, function()
      for i = size + 1, 2 * size do
        map[oldest(map)] = nil
        map[#map + 1] = i * SCATTER
      end
    end)
    assert(otom.size(map) == size and otom.next(map) == size + 1, "wrong pairs")
    return time
  end
end

--- Does one operation on a list for each two indexes `as[i]` and `bs[i]`.
---@alias ListWork fun(contender: Contender, list: any, index_of: any, as: integer[], bs: integer[], case: Case)

--- Makes a workload of `case.count` operations at random indexes. Each must leave what two bare tables do.
---@param work ListWork
---@return Workload
local function on_a_list(work)
  return function(case)
    local function draw() return math.random(case.size) end
    local as, bs = common.list(case.count, draw), common.list(case.count, draw)
    local items = common.list(case.size, common.name)
    local expected = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
    work({ is_bare = true }, expected.values, {}, as, bs, case)
    return function(contender)
      local list, index_of = contender.new(items)
      local time = common.time(case.count, function() work(contender, list, index_of, as, bs, case) end)
      common.check(expected, list, index_of)
      return time
    end
  end
end

-- The rivals swap and move in line, as a call would cost them a good part of the work.
writes.swap = on_a_list(function(contender, list, index_of, as, bs)
  local swap, is_bare = contender.is_otom and otom.swap, contender.is_bare
  for i = 1, #as do
    local a, b = as[i], bs[i]
    if swap then
      swap(list, a, b)
    else
      local first, second = list[a], list[b]
      list[a], list[b] = second, first
      if is_bare then index_of[first], index_of[second] = b, a end
    end
  end
end)

writes.move = on_a_list(function(contender, list, index_of, as, bs)
  local is_otom, is_bare, move = contender.is_otom, contender.is_bare, otom.move
  for i = 1, #as do
    local from, to = as[i], bs[i]
    if is_otom then
      move(list, from, to)
    else
      local item, step = list[from], from < to and 1 or -1
      for j = from, to - step, step do list[j] = list[j + step] end
      list[to] = item
      if is_bare then
        for j = from, to, step do index_of[list[j]] = j end
      end
    end
  end
end)

--- Shifts all the items of a new list, whose inverse has first been read often if `entrant.is_cached`.
function writes.shift_all(case)
  local items = common.list(case.size, case.value)
  return function(entrant)
    local list, index_of = otom.new(items)
    for _ = 1, entrant.is_cached and common.READS_TO_CACHE or 0 do
      for i, item in ipairs(items) do assert(index_of[item] == i) end
    end
    local time = common.time(2 * case.size, function()
      otom.move(list, 1, case.size)
      otom.move(list, case.size, 1)
    end)
    assert(list[1] == items[1] and index_of[items[2]] == 2, "wrong order")
    return time
  end
end

--- Removes a random item, and inserts it at the front and the back in turn.
writes.remove_and_insert = on_a_list(function(contender, list, index_of, as, _, case)
  local library = contender.is_otom and otom or table
  local insert, remove, is_bare = library.insert, library.remove, contender.is_bare
  for i = 1, #as do
    local from, to = as[i], i % 2 == 1 and 1 or case.size
    insert(list, to, remove(list, from))
    if is_bare then
      for j = math.min(from, to), math.max(from, to) do index_of[list[j]] = j end
    end
  end
end)

--- Exchanges the items at random indexes by assignment, as a shuffle does.
writes.exchange = on_a_list(function(contender, list, index_of, as, bs)
  local is_bare = contender.is_bare
  for i = 1, #as do
    local a, b = as[i], bs[i]
    list[a], list[b] = list[b], list[a]
    if is_bare then index_of[list[a]], index_of[list[b]] = a, b end
  end
end)

--- Inserts an item in the middle with the table library, and removes the item after it.
writes.table_insert_and_remove = on_a_list(function(contender, list, index_of, as, _, case)
  local insert, remove, is_bare = table.insert, table.remove, contender.is_bare
  local size, middle, item = case.size, case.size // 2, "extra"
  for _ = 1, #as do
    insert(list, middle, item)
    if is_bare then
      for j = middle, size + 1 do index_of[list[j]] = j end
    end
    item = remove(list, middle + 1)
    if is_bare then
      index_of[item] = nil
      for j = middle + 1, size do index_of[list[j]] = j end
    end
  end
end)

--- Sorts `case.count` new lists, each in an order of its own, with the table library.
function writes.table_sort(case)
  local sources = common.list(case.count, function() return common.shuffled_pairs(case).values end)
  local expected = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
  table.sort(expected.values)
  return function(contender)
    local maps = common.list(case.count, function(i) return { contender.new(sources[i]) } end)
    local time = common.time(case.count, function()
      for _, sides in ipairs(maps) do
        local list, index_of = sides[1], sides[2]
        table.sort(list)
        if contender.is_bare then
          for i = 1, #list do index_of[list[i]] = i end
        end
      end
    end)
    common.check(expected, table.unpack(maps[case.count]))
    return time
  end
end

--- Leaves a loop over the list, and one over its inverse if `case.both`. Then it exchanges two values by
--- assignment if `case.exchanges`, while otom must still take those loops to be open.
writes.left_loops = on_a_list(function(contender, list, index_of, as, bs, case)
  local both, exchanges, is_bare = case.both, case.exchanges, contender.is_bare
  for i = 1, #as do
    for _ in pairs(list) do break end -- luacheck: ignore 512
    if both then
      for _ in pairs(index_of) do break end -- luacheck: ignore 512
    end
    if exchanges then
      local a, b = as[i], bs[i]
      list[a], list[b] = list[b], list[a]
      if is_bare then index_of[list[a]], index_of[list[b]] = a, b end
    end
  end
end)

return writes
