-- A plain-Lua statement of what otom does. A model has two sides, as a map has two proxies.
local otom = require("otom")
local same = require("spec.support.values").same

local Side = {}
Side.__index = Side

local function new(is_strict)
  -- The pairs form a ring, in order, with `shared` between the last and the first.
  local shared = { size = 0, frozen = false, is_strict = is_strict or false, loops_begun = 0 }
  shared.before, shared.after = shared, shared
  local forward = setmetatable({ shared = shared, side = 1, by_key = {}, deleted_at = {} }, Side)
  local reverse = setmetatable({ shared = shared, side = 2, by_key = {}, deleted_at = {}, inverse = forward }, Side)
  forward.inverse = reverse
  return forward
end

local function as_key(value)
  return math.type(value) and math.tointeger(value) or value
end

--- How a message shows a string that it need not cut. Other values are left to the specs.
local function quoted(value)
  return type(value) == "string" and #value <= 40 and "'" .. value .. "'" or ""
end

local function link_last(ring, pair)
  pair.before, pair.after = ring.before, ring
  ring.before.after, ring.before = pair, pair
  ring.size = ring.size + 1
  return pair
end

local function unlink(ring, pair)
  pair.before.after, pair.after.before = pair.after, pair.before
  ring.size = ring.size - 1
end

function Side:check_write(key, value)
  if self.shared.frozen then error("frozen", 0) end
  if key ~= key or value ~= value then error("NaN", 0) end
end

function Side:get(key)
  local pair = self.by_key[key]
  if pair then return pair[3 - self.side] end
  return nil
end

--- `m[key]`.
function Side:read(key)
  if self.has_members and not self.by_key[key] then error("enum has no member " .. quoted(key), 0) end
  return self:get(key)
end

function Side:forget(pair)
  self.by_key[pair[self.side]], self.inverse.by_key[pair[3 - self.side]] = nil, nil
end

function Side:evict(pair)
  self:forget(pair)
  unlink(self.shared, pair)
end

function Side:delete(pair)
  local now = self.shared.loops_begun
  self.deleted_at[pair[self.side]], self.inverse.deleted_at[pair[3 - self.side]] = now, now
  self:evict(pair)
end

function Side:set(key, value)
  self:check_write(key, value)
  local old_value, old_key = self:get(key), self.inverse:get(value)
  local by_key, by_value = self.by_key[key], self.inverse.by_key[value]
  local pair = by_key or by_value
  if key ~= nil and value ~= nil then
    if by_value and by_value ~= pair then self:evict(by_value) end
    if pair then self:forget(pair) else pair = link_last(self.shared, { key, value, before = false, after = false }) end
    pair[self.side], pair[3 - self.side] = key, value
    self.by_key[key], self.inverse.by_key[value] = pair, pair
  elseif pair then
    self:delete(pair)
  end
  return old_value, old_key
end

--- Why `value` is not free, if a key other than `key` has it.
function Side:conflict(value, key)
  local holder = self.inverse.by_key[value]
  return holder and holder ~= self.by_key[key] and "already has the key " .. quoted(holder[self.side])
end

--- `m[key] = value`.
function Side:assign(key, value)
  if self.shared.is_strict then
    self:check_write()
    if key == nil then error("nil as a key", 0) end
    self:check_write(key, value)
    if self:conflict(value, key) then error(self:conflict(value, key), 0) end
  end
  self:set(key, value)
end

function Side:add(key, value)
  if key == nil or value == nil then error("value expected", 0) end
  self:check_write(key, value)
  local by_key, by_value = self.by_key[key], self.inverse.by_key[value]
  if by_key ~= by_value then return false, by_key and "key exists" or "value exists" end
  if not by_key then self:set(key, value) end
  return true
end

function Side:is_border(index)
  return math.type(index) == "integer" and index >= 0 and (index == 0 or self.by_key[index] ~= nil)
    and (index == math.maxinteger or self.by_key[index + 1] == nil)
end

--- Any border is right, so the model checks the key that the real map chose.
function Side:intern(value, chosen)
  if value == nil then error("value expected", 0) end
  if value ~= value then error("NaN", 0) end
  if self.inverse.by_key[value] then return self.inverse:get(value) end
  self:check_write()
  assert(math.type(chosen) and self:is_border(chosen - 1), "the new key follows no border")
  self:set(chosen, value)
  return chosen
end

function Side:ordered()
  local list, pair = {}, self.shared
  for i = 1, self.shared.size do
    pair = pair.after
    list[i] = pair
  end
  return list
end

--- The key and value of a pair, as `pairs` gives them.
function Side:entry(pair)
  return as_key(pair[self.side]), pair[3 - self.side]
end

function Side:flatten()
  local items = {}
  for i, pair in ipairs(self:ordered()) do items[2 * i - 1], items[2 * i] = self:entry(pair) end
  return items
end

function Side:next(key)
  local pair = key == nil and self.shared or self.by_key[key] or error("invalid key", 0)
  if pair.after == self.shared then return nil end
  return self:entry(pair.after)
end

function Side:prev(key)
  local pair = key == nil and self.shared or self.by_key[key] or error("invalid key", 0)
  if pair.before == self.shared then return nil end
  return self:entry(pair.before)
end

function Side:at(place)
  local pair = self:ordered()[place < 0 and self.shared.size + 1 + place or place]
  if not pair then return nil end
  return self:entry(pair)
end

function Side:position(key)
  for place, pair in ipairs(self:ordered()) do
    if pair == self.by_key[key] then return place end
  end
  return nil
end

local function list_of(part)
  return function(self)
    local list = self:ordered()
    for i, pair in ipairs(list) do list[i] = select(part, self:entry(pair)) end
    return list
  end
end

Side.keys, Side.values = list_of(1), list_of(2)

--- The length that a map must have just after it was loaded, if only one is right.
function Side:loaded_length()
  local count, top = 0, 0
  for key in pairs(self.by_key) do
    if math.type(key) == "integer" and key > 0 then count, top = count + 1, math.max(top, key) end
  end
  return count > top / 2 and top or nil
end

--- The rule for loops, to be called at a loop's first step: a snapshot of the keys. Returns a
--- function that raises unless the results of each step, that one included, keep to it.
function Side:begin_loop()
  local keys, turn = self:ordered(), 0
  for i, pair in ipairs(keys) do keys[i] = as_key(pair[self.side]) end
  self.shared.loops_begun = self.shared.loops_begun + 1
  local begun_at = self.shared.loops_begun
  return function(key, value)
    for i = turn + 1, #keys do
      local due = keys[i]
      if self.by_key[due] and same(key, due) then
        turn = i
        return assert(same(value, self:get(due)), "a loop gave a stale value")
      end
      -- The one latitude: a key that was deleted and added again may be passed over.
      assert(not self.by_key[due] or (self.deleted_at[due] or 0) >= begun_at, "a loop missed a key")
    end
    assert(key == nil, "a loop gave a key out of turn")
  end
end

local function less_than(a, b) return a < b end

function Side:sort(less)
  self:check_write()
  less = less or less_than
  local list, place = self:ordered(), {}
  for i, pair in ipairs(list) do place[pair] = i end
  local is_sorted = pcall(table.sort, list, function(a, b)
    return less(a[self.side], b[self.side]) or place[a] < place[b] and not less(b[self.side], a[self.side])
  end)
  if not is_sorted then error("attempt to compare", 0) end
  for _, pair in ipairs(list) do
    unlink(self.shared, pair)
    link_last(self.shared, pair)
  end
end

--- Raises the reasons that hold, one to a line. The map may give any of them.
function Side:refuse_for(...)
  local reasons = self.shared.frozen and "frozen\n" or ""
  for i = 1, select("#", ...) do
    local reason = select(i, ...)
    if reason then reasons = reasons .. reason .. "\n" end
  end
  if reasons ~= "" then error(reasons, 0) end
end

function Side:absence(key)
  return not self.by_key[key] and (key ~= key and "NaN\n" or "") .. quoted(key) .. " is not in the map"
end

--- Gives `pair` a value, whose last holder must get another too.
function Side:give(pair, value)
  pair[3 - self.side], self.inverse.by_key[value] = value, pair
end

function Side:swap(a, b)
  self:refuse_for(self:absence(a), self:absence(b))
  local of_a, of_b = self:get(a), self:get(b)
  self:give(self.by_key[a], of_b)
  self:give(self.by_key[b], of_a)
end

--- A plain list of the values from `position` to the length, and what is wrong with them, if anything.
--- Any border is right, so `length` is a field that the replay sets to the real map's.
function Side:items_from(position, highest)
  assert(self:is_border(self.length), "the length is no border")
  local items = {}
  if position < 1 or position > highest then return items, "position out of bounds" end
  for key = position, self.length do
    if not self.by_key[key] then return items, ("key %d is not in the map"):format(key) end
    items[#items + 1] = self:get(key)
  end
  return items
end

function Side:lay_out(position, items)
  for i, item in ipairs(items) do self:give(self.by_key[position + i - 1], item) end
end

function Side:insert(value, position)
  local top = self.length + 1
  local items, problem = self:items_from(position or top, top)
  self:refuse_for(problem, value ~= value and "NaN", self:conflict(value), top < 0 and "overflow")
  table.insert(items, 1, value)
  self:set(top, value)
  self:lay_out(position or top, items)
end

function Side:remove(position)
  if not position and self.length == 0 then return self:refuse_for() end
  local items, problem = self:items_from(position or self.length, self.length)
  self:refuse_for(problem)
  local value = table.remove(items, 1)
  -- Only the last key and this value count as deleted.
  items[#items + 1] = value
  self:lay_out(position or self.length, items)
  self:set(self.length, nil)
  return value
end

function Side:move(from, to)
  assert(self:is_border(self.length), "the length is no border")
  local low, high = math.min(from, to), math.max(from, to)
  self:refuse_for((low < 1 or high > self.length) and "position out of bounds")
  local items = {}
  for key = low, high do
    self:refuse_for(not self.by_key[key] and ("key %d is not in the map"):format(key))
    items[#items + 1] = self:get(key)
  end
  local item = table.remove(items, from - low + 1)
  table.insert(items, to - low + 1, item)
  self:lay_out(low, items)
end

function Side:renumber(first)
  first = first or 1
  self:refuse_for(first > 0 and self.shared.size - 1 > math.maxinteger - first and "overflow")
  self.by_key = {}
  for i, pair in ipairs(self:ordered()) do self.inverse:give(pair, first + i - 1) end
end

--- This side for the table library. Any border is right, so `length` is the real map's.
function Side:as_list(length)
  assert(self:is_border(length), "the length is no border")
  return setmetatable({}, {
    __index = function(_, key) return self:read(key) end,
    __newindex = function(_, key, value) self:assign(key, value) end,
    __len = function() return length end,
  })
end

local function construct(items, mode, is_strict)
  local model = new(is_strict)
  for i = 1, #items, 2 do
    local key, value = items[i], items[i + 1]
    model:check_write(key, value)
    local is_repeat = model.inverse.by_key[value] ~= nil
    if is_repeat and mode == otom.ERR then
      error(is_strict and "source is not one-to-one: value " .. quoted(value) or "Initial table is not one-to-one.", 0)
    end
    if not (is_repeat and mode == otom.FIRST) then model:set(key, value) end
  end
  return model
end

--- With `keeps_order`, names with values of their own stay in the order in which `pairs` gives them.
local function enum(source, first, keeps_order)
  local names, value_of, are_numbers = {}, {}, true
  for i, name in ipairs(source) do names[i], value_of[name] = name, (first or 1) + i - 1 end
  if #names == 0 then
    for name, value in pairs(source) do
      names[#names + 1], value_of[name], are_numbers = name, value, are_numbers and type(value) == "number"
    end
    local function by_value(a, b) return value_of[a] < value_of[b] end
    if not keeps_order then table.sort(names, are_numbers and by_value or nil) end
  end
  local model = new(true)
  for _, name in ipairs(names) do model:assign(name, value_of[name]) end
  model.has_members, model.shared.frozen = true, true
  return model
end

function Side:update(items, mode)
  self:check_write()
  local source = construct(items, mode, self.shared.is_strict)
  local source_pairs = source:ordered()
  local function rival(pair)
    local holder = self.inverse.by_key[pair[2]]
    return holder ~= self.by_key[pair[1]] and holder
  end
  for _, pair in ipairs(source_pairs) do
    local holder = rival(pair)
    if mode == otom.ERR and holder and not source.by_key[holder[self.side]] then
      error("update is not one-to-one: " .. (self.shared.is_strict and "value" or "another key"), 0)
    end
  end
  for _, pair in ipairs(source_pairs) do
    if not (mode == otom.FIRST and rival(pair)) then self:set(pair[1], pair[2]) end
  end
end

function Side:translate(list, default)
  local result = {}
  for i, item in ipairs(list) do
    result[i] = self:get(item)
    if result[i] == nil and default == nil then error("item " .. i .. " ", 0) end
    if result[i] == nil then result[i] = default end
  end
  return result
end

function Side:totable()
  local result = {}
  for key in pairs(self.by_key) do result[key] = self:get(key) end
  return result
end

function Side:equal(other)
  for key in pairs(self.by_key) do
    if not rawequal(self:get(key), other:get(key)) then return false end
  end
  return self.shared.size == other.shared.size
end

function Side:clear()
  self:check_write()
  for _, pair in pairs(self.by_key) do self:delete(pair) end
end

function Side:copy()
  local copy = new(self.shared.is_strict)
  for _, pair in ipairs(self:ordered()) do copy:set(pair[self.side], pair[3 - self.side]) end
  return copy
end

return { new = new, construct = construct, enum = enum }
