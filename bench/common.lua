-- What the workloads share: keys and values, the clock, and the check of a result.
local common = {}

-- After this many reads for each pair, a side of any size has a cache if it can have one.
common.READS_TO_CACHE = 20
-- A sample of about this many operations is long enough to time.
common.OPERATIONS = 200000

---@class Pairs
---@field keys any[]
---@field values any[]

---@param i integer
---@return integer
function common.id(i) return i end

---@param i integer
---@return string
function common.name(i) return "name" .. i end

--- Draws from 1 to `count` with a frequency that falls as 1 / rank, as that of words does in prose.
---@param count integer
---@return integer
function common.skewed_rank(count) return math.floor(count ^ math.random()) end

---@param count integer
---@param make_item fun(i: integer): any
---@return any[]
function common.list(count, make_item)
  local list = {}
  for i = 1, count do list[i] = make_item(i) end
  return list
end

---@param case Case
---@return Pairs content the pairs of the case, in a new random order each time
function common.shuffled_pairs(case)
  local make_key, make_value = case.key or common.id, case.value or common.name
  local keys, values = {}, {}
  for i = 1, case.size do
    local j = math.random(i)
    keys[i], values[i] = keys[j], values[j]
    keys[j], values[j] = make_key(i), make_value(i)
  end
  return { keys = keys, values = values }
end

--- Adds pairs one by one. Bare tables look for what they would evict, as the other contenders must.
---@param contender Contender
---@param content Pairs
function common.assign(contender, content, forward, reverse)
  local keys, values = content.keys, content.values
  if contender.is_bare then
    for i = 1, #keys do
      local key, value = keys[i], values[i]
      local stale_value, stale_key = forward[key], reverse[value]
      if stale_value ~= nil then reverse[stale_value] = nil end
      if stale_key ~= nil then forward[stale_key] = nil end
      forward[key], reverse[value] = value, key
    end
  else
    for i = 1, #keys do forward[keys[i]] = values[i] end
  end
  return forward, reverse
end

---@param contender Contender
---@param content Pairs
---@return any forward
---@return any reverse
function common.filled(contender, content) return common.assign(contender, content, contender.new()) end

--- Counts the pairs of a map, and looks up at most 20,000 of them both ways.
---@param expected Pairs
function common.check(expected, forward, reverse)
  local count = 0
  for _ in pairs(forward) do count = count + 1 end
  assert(count == #expected.keys, "wrong number of pairs")
  for i = 1, count, math.max(1, count // 10000) do
    local key, value = expected.keys[i], expected.values[i]
    assert(forward[key] == value and reverse[value] == key, "wrong pair")
  end
end

---@param count integer the operations that `work` does
---@param work function
---@return number nanoseconds of processor time for each operation, with the collector running
function common.time(count, work)
  collectgarbage()
  local start = os.clock()
  work()
  return (os.clock() - start) * 1e9 / count
end

--- Repeats a pass over a small map until it fills a sample.
---@param size integer
---@param pass function
---@return number nanoseconds for each pair
function common.time_passes(size, pass)
  local passes = math.max(1, common.OPERATIONS // size)
  return common.time(passes * size, function()
    for _ = 1, passes do pass() end
  end)
end

return common
