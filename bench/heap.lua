-- Timers in a binary heap, which finds a timer by its name in order to change when it is due.
local data = require("bench.data")

local heap = {}

local LONGEST_DELAY = 1000000

---@class HeapPlan
---@field names string[]
---@field delays integer[] one for each name, then one for each step
---@field targets (string|false)[] the timer that each step resets, or false to fire the earliest and set it again

---@param size integer
---@param steps integer
---@return HeapPlan
function heap.plan(size, steps)
  local names = data.list(size, function(i) return "name" .. i end)
  return {
    names = names,
    delays = data.list(size + steps, function() return math.random(LONGEST_DELAY) end),
    targets = data.list(steps, function() return math.random(2) == 1 and names[math.random(size)] end),
  }
end

---@param contender Contender
---@return fun(name: string, time: integer) set adds a timer, or changes its time
---@return fun(): string, integer pop takes the earliest
local function new_heap(contender)
  local list, index_of = contender.new()
  local functions = contender.list_functions(index_of)
  local swap, insert, remove = functions.swap, functions.insert, functions.remove
  local due, size = {}, 0

  local function sift_up(i, time)
    while i > 1 and time < due[list[i // 2]] do
      swap(list, i, i // 2)
      i = i // 2
    end
  end

  local function sift_down(i, time)
    while 2 * i <= size do
      local child = 2 * i
      local earliest = due[list[child]]
      local sibling = child < size and due[list[child + 1]]
      if sibling and sibling < earliest then child, earliest = child + 1, sibling end
      if time <= earliest then return end
      swap(list, i, child)
      i = child
    end
  end

  local function set(name, time)
    local old_time = due[name]
    due[name] = time
    if not old_time then
      insert(list, name)
      size = size + 1
      sift_up(size, time)
    elseif time < old_time then
      sift_up(index_of[name], time)
    else
      sift_down(index_of[name], time)
    end
  end

  local function pop()
    swap(list, 1, size)
    local name = remove(list)
    local time = due[name]
    due[name], size = nil, size - 1
    if size > 0 then sift_down(1, due[list[1]]) end
    return name, time
  end

  return set, pop
end

---@param contender Contender
---@param plan HeapPlan
function heap.run(contender, plan)
  local set, pop = new_heap(contender)
  local names, delays, targets, now = plan.names, plan.delays, plan.targets, 0
  local function fire()
    local name, time = pop()
    if time < now then error("a timer fired late") end
    now = time
    return name
  end
  for i = 1, #names do set(names[i], delays[i]) end
  for step = 1, #targets do
    local name = targets[step] or fire()
    set(name, now + delays[#names + step])
  end
  for _ = 1, #names do fire() end
end

return heap
