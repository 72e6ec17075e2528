-- The replay's calls of the list functions.
local otom = require("otom")

local random = math.random

local function insert(map, value, position)
  if position then return otom.insert(map, position, value) end
  return otom.insert(map, value)
end

local function remove(map, position)
  if position then return otom.remove(map, position) end
  return otom.remove(map)
end

--- Mostly a position from which the keys run without a gap up to `highest`, or none.
local function draw_position(model, highest)
  local chance = random(8)
  if chance <= 2 then return nil end
  if chance == 3 then return random(-1, math.min(model.length, 200) + 2) end
  for _ = 1, random(0, 1 << random(0, 6)) do
    if highest > 1 and model.by_key[highest - 1] then highest = highest - 1 end
  end
  return highest
end

--- Mostly two indexes with no gap between them, in either order.
local function draw_indexes(model)
  local high = random(2) == 1 and model.length or random(0, math.min(model.length, 200) + 1)
  local low = high
  local crosses_gaps = random(8) == 1
  for _ = 1, random(0, 1 << random(1, 6)) do
    if crosses_gaps or low > 1 and model.by_key[low - 1] then low = low - 1 end
  end
  if random(2) == 1 then return low, high end
  return high, low
end

--- Mostly a key that the map has.
local function draw_key(self, model)
  local key = self:draw_or_nil(model)
  if model.by_key[key] or random(8) == 1 then return key end
  return (model:next())
end

return function(define)
  local function define_on_list(name, weight, operation)
    define(name, weight, function(self, map, model)
      -- Through its inverse, a list would soon be none.
      if self.list == model.inverse and random(20) > 1 then map, model = otom.inverse(map), self.list end
      self:note_lengths()
      operation(self, map, model)
      if self.list == model then self.last_item = math.min(#map, 1000) end
    end)
  end

  define_on_list("swap", 20, function(self, map, model)
    self:compare("swap", otom.swap, map, model, draw_key(self, model), draw_key(self, model))
  end)

  define_on_list("insert", 24, function(self, map, model)
    local value, position = self:draw(model.inverse), draw_position(model, model.length + 1)
    if not self:compare("insert", insert, map, model, value, position) then self:forget_places() end
  end)

  define_on_list("remove", 16, function(self, map, model)
    self:compare("remove", remove, map, model, draw_position(model, model.length))
  end)

  define_on_list("move", 20, function(self, map, model)
    self:compare("move", otom.move, map, model, draw_indexes(model))
  end)

  define_on_list("renumber", 4, function(self, map, model)
    local first = ({ 1, 0, 2, -3, 1000, math.maxinteger - self.spread })[random(self.list and 30 or 12)]
    if not self:compare("renumber", otom.renumber, map, model, first) then return end
    assert(#map == model:loaded_length(), "the length after renumbering is wrong")
    assert(#otom.inverse(map) == model.inverse.length, "renumbering moved the length of the inverse")
  end)
end
