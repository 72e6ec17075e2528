-- A plain-Lua statement of what otom does. A model has two sides, as a map has two proxies.
local otom = require("otom")
local values = require("spec.support.values")

local as_integer, same = values.as_integer, values.same

local Side = {}
Side.__index = Side

--- `next_id` is false until the side has had an integer key.
local function new_side(shared, side)
  local fields = { shared = shared, side = side, by_key = {}, deleted_at = {}, kept_places = {}, next_id = false }
  return setmetatable(fields, Side)
end

local function new(is_strict)
  -- The pairs form a ring, with `shared` between the last and the first. Their `place` rises along it.
  local shared = { size = 0, last_place = 0, frozen = false, is_strict = is_strict or false, loops_begun = 0 }
  shared.before, shared.after = shared, shared
  local forward, reverse = new_side(shared, 1), new_side(shared, 2)
  forward.inverse, reverse.inverse = reverse, forward
  return forward
end

local function as_key(value)
  return as_integer(value) or value
end

local function id_after(id) return id == math.maxinteger and id or id + 1 end

--- How a message shows a string that it need not cut. Other values are left to the specs.
local function quoted(value)
  return type(value) == "string" and #value <= 40 and "'" .. value .. "'" or ""
end

local function link_at(ring, pair, place)
  local after = ring
  while after.before ~= ring and after.before.place > place do after = after.before end
  pair.place, pair.before, pair.after = place, after.before, after
  after.before.after, after.before = pair, pair
  ring.size = ring.size + 1
  return pair
end

local function link_last(ring, pair)
  ring.last_place = ring.last_place + 1
  return link_at(ring, pair, ring.last_place)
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

function Side:forget_places()
  if next(self.kept_places) or next(self.inverse.kept_places) then
    self.kept_places, self.inverse.kept_places = {}, {}
  end
end

--- Whether `pair` is the last, and `key` is the integer after its own.
function Side:moves_last_up(pair, key)
  local last = pair == self.shared.before and as_integer(pair[self.side])
  return last and last < math.maxinteger and key == last + 1
end

--- The place that is kept for an absent key, unless the key one lower stands after it.
function Side:usable_place(key)
  local place = self.kept_places[key]
  local lower = place and key > math.mininteger and self.by_key[as_integer(key) - 1]
  return not (lower and lower.place > place) and place
end

--- The pair that an absent key gets: one in its kept place, the `holder` of its value, or a new last one.
function Side:pair_for(key, holder, is_update)
  if not holder then self.shared.is_sorted = false end
  local place = self:usable_place(key)
  if place then return link_at(self.shared, {}, place) end
  if holder and (is_update or not self:moves_last_up(holder, key)) then return holder end
  self:forget_places()
  return link_last(self.shared, {})
end

function Side:take_key(pair, key)
  pair[self.side], self.by_key[key], self.kept_places[key] = key, pair, nil
  if as_integer(key) then self.next_id = math.max(self.next_id or 1, id_after(as_integer(key))) end
end

function Side:put(key, value, is_update)
  local holder = self.inverse.by_key[value]
  local pair = self.by_key[key] or self:pair_for(key, holder, is_update)
  if holder and holder ~= pair then
    self:evict(holder)
    if as_integer(holder[self.side]) then self.kept_places[holder[self.side]] = holder.place end
  end
  if pair[self.side] ~= nil then self:forget(pair) end
  self:take_key(pair, key)
  self.inverse:take_key(pair, value)
end

function Side:set(key, value)
  self:check_write(key, value)
  local old_value, old_key = self:get(key), self.inverse:get(value)
  local pair = self.by_key[key] or self.inverse.by_key[value]
  if key ~= nil and value ~= nil then
    self:put(key, value)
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

function Side:intern(value)
  if value == nil then error("value expected", 0) end
  if self.inverse.by_key[value] then return self.inverse:get(value) end
  local id = self.next_id or 1
  self:refuse_for(value ~= value and "NaN", id == math.maxinteger and "overflow",
    not self.next_id and self.shared.size > 0 and "no integer key")
  self:set(id, value)
  return id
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

--- The length that a map must have just after it was loaded.
function Side:loaded_length()
  local count, top = 0, 0
  for key in pairs(self.by_key) do
    if math.type(key) == "integer" and key > 0 then count, top = count + 1, math.max(top, key) end
  end
  if count > top / 2 then return top end
  local length = 0
  while self.by_key[length + 1] do length = length + 1 end
  return length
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
  self:forget_places()
  self.shared.is_sorted = true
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
  if self.length == self.next_id - 1 then self.next_id = self.length end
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

function Side:integer_keys_rise()
  local previous
  for _, key in ipairs(self:keys()) do
    if math.type(key) == "integer" then
      if previous and key < previous then return false end
      previous = key
    end
  end
  return true
end

function Side:renumber(first)
  first = first or 1
  local size = self.shared.size
  self:refuse_for(first > 0 and size - 1 > math.maxinteger - first and "overflow",
    not (self.shared.is_sorted or self:integer_keys_rise()) and "otom.sort")
  self:forget_places()
  self.by_key, self.next_id = {}, size == 0 and first or id_after(first + size - 1)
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
    model:refuse_for((key ~= key or value ~= value) and "NaN", is_strict and value == nil and "no value")
    local by_key, by_value = is_strict and model.by_key[key] or nil, model.inverse.by_key[value]
    if mode == otom.ERR and by_key ~= by_value then
      if not is_strict then error("Initial table is not one-to-one.", 0) end
      local prefix = "source is not one-to-one: "
      model:refuse_for(by_key and prefix .. "key " .. quoted(key), by_value and prefix .. "value " .. quoted(value))
    end
    if mode == otom.LAST or not (by_key or by_value) then model:set(key, value) end
  end
  model:forget_places()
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
  if source[1] then model.inverse:renumber(first) end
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
      error("update is not one-to-one: value " .. quoted(pair[2]), 0)
    end
  end
  self:forget_places()
  for _, pair in ipairs(source_pairs) do
    if not (mode == otom.FIRST and rival(pair)) then self:put(pair[1], pair[2], true) end
  end
end

function Side:translate(list, options)
  local result, default = {}, (options or {}).default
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
  self:forget_places()
  self.next_id, self.inverse.next_id = false, false
end

function Side:copy()
  local copy = new(self.shared.is_strict)
  for _, pair in ipairs(self:ordered()) do copy:set(pair[self.side], pair[3 - self.side]) end
  copy.next_id, copy.inverse.next_id = self.next_id, self.inverse.next_id
  copy.shared.is_sorted = self.shared.is_sorted
  return copy
end

--- What a load of this side's save gives.
function Side:reloaded()
  local loaded = self:copy()
  loaded.shared.frozen, loaded.shared.is_sorted = self.shared.frozen, false
  loaded.has_members, loaded.inverse.has_members = self.has_members, self.inverse.has_members
  return loaded
end

function Side:kind()
  if self.has_members then return "enum" end
  if self.inverse.has_members then return "inverse of enum" end
  return self.shared.is_strict and "strict" or "ordinary"
end

return { new = new, construct = construct, enum = enum }
