-- A plain-Lua statement of what otom does. A view is one side of a model, as a proxy is of a map.
local otom = require("otom")

local View = {}
View.__index = View

local function new()
  local shared = { serial = 0, size = 0, frozen = false }
  local forward = setmetatable({ shared = shared, side = 1, by_key = {} }, View)
  local reverse = setmetatable({ shared = shared, side = 2, by_key = {}, inverse = forward }, View)
  forward.inverse = reverse
  return forward
end

local function as_key(value)
  return math.type(value) and math.tointeger(value) or value
end

function View:check_write(key, value)
  if self.shared.frozen then error("frozen", 0) end
  if key ~= key or value ~= value then error("NaN", 0) end
end

function View:get(key)
  local pair = self.by_key[key]
  if pair then return pair[self.inverse.side] end
  return nil
end

function View:unlink(pair)
  self.by_key[pair[self.side]], self.inverse.by_key[pair[self.inverse.side]] = nil, nil
  self.shared.size = self.shared.size - 1
end

function View:set(key, value)
  self:check_write(key, value)
  local old_value, old_key = self:get(key), self.inverse:get(value)
  local by_key, by_value = self.by_key[key], self.inverse.by_key[value]
  if by_key then self:unlink(by_key) end
  if by_value and by_value ~= by_key then self:unlink(by_value) end
  if key ~= nil and value ~= nil then
    self.shared.serial, self.shared.size = self.shared.serial + 1, self.shared.size + 1
    local pair = by_key or by_value or { serial = self.shared.serial }
    pair[self.side], pair[self.inverse.side] = key, value
    self.by_key[key], self.inverse.by_key[value] = pair, pair
  end
  return old_value, old_key
end

function View:add(key, value)
  if key == nil or value == nil then error("value expected", 0) end
  self:check_write(key, value)
  local by_key, by_value = self.by_key[key], self.inverse.by_key[value]
  if by_key ~= by_value then return false, by_key and "key exists" or "value exists" end
  if not by_key then self:set(key, value) end
  return true
end

function View:is_border(index)
  return math.type(index) == "integer" and index >= 0 and (index == 0 or self.by_key[index] ~= nil)
    and (index == math.maxinteger or self.by_key[index + 1] == nil)
end

--- Any border is right, so the model checks the key that the real map chose.
function View:intern(value, chosen)
  if value == nil then error("value expected", 0) end
  if value ~= value then error("NaN", 0) end
  if self.inverse.by_key[value] then return self.inverse:get(value) end
  self:check_write()
  assert(math.type(chosen) and self:is_border(chosen - 1), "the new key follows no border")
  self:set(chosen, value)
  return chosen
end

function View:ordered()
  local list = {}
  for _, pair in pairs(self.by_key) do list[#list + 1] = pair end
  table.sort(list, function(a, b) return a.serial < b.serial end)
  return list
end

--- The key and value of a pair, as `pairs` gives them.
function View:entry(pair)
  return as_key(pair[self.side]), pair[self.inverse.side]
end

function View:flatten()
  local items = {}
  for i, pair in ipairs(self:ordered()) do items[2 * i - 1], items[2 * i] = self:entry(pair) end
  return items
end

local function construct(items, mode)
  local view = new()
  for i = 1, #items, 2 do
    local key, value = items[i], items[i + 1]
    view:check_write(key, value)
    local is_repeat = view.inverse.by_key[value] ~= nil
    if is_repeat and mode == otom.ERR then error("not one-to-one", 0) end
    if not (is_repeat and mode == otom.FIRST) then view:set(key, value) end
  end
  return view
end

function View:update(items, mode)
  self:check_write()
  local source = construct(items, mode)
  local function rival(pair)
    local holder = self.inverse.by_key[pair[2]]
    return holder ~= self.by_key[pair[1]] and holder
  end
  for _, pair in ipairs(source:ordered()) do
    local holder = rival(pair)
    if mode == otom.ERR and holder and not source.by_key[holder[self.side]] then error("not one-to-one", 0) end
  end
  for _, pair in ipairs(source:ordered()) do
    if not (mode == otom.FIRST and rival(pair)) then self:set(pair[1], pair[2]) end
  end
end

function View:translate(list, default)
  local result = {}
  for i, item in ipairs(list) do
    result[i] = self:get(item)
    if result[i] == nil and default == nil then error("item " .. i .. " ", 0) end
    if result[i] == nil then result[i] = default end
  end
  return result
end

function View:totable()
  local result = {}
  for key in pairs(self.by_key) do result[key] = self:get(key) end
  return result
end

function View:equal(other)
  for key in pairs(self.by_key) do
    if not rawequal(self:get(key), other:get(key)) then return false end
  end
  return self.shared.size == other.shared.size
end

function View:clear()
  self:check_write()
  for _, pair in pairs(self.by_key) do self:unlink(pair) end
end

function View:copy()
  local copy = new()
  for _, pair in ipairs(self:ordered()) do copy:set(pair[self.side], pair[self.inverse.side]) end
  return copy
end

return { new = new }
