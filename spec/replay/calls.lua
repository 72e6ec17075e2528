-- The replay's operations that are over in one call. Each gets the replay, a proxy or its view, and
-- that side of the model.
local otom = require("otom")
local caches = require("spec.support.caches")
local lists = require("spec.support.lists")
local models = require("spec.replay.model")
local values = require("spec.support.values")

local random, construct, as_integer = math.random, models.construct, values.as_integer

local function read(map, key) return map[key] end
local function update_in_order(map, items, mode) otom.update(map, items, mode, lists.in_order) end
local function proxy_of(map) return otom.inverse(otom.inverse(map)) end

--- Returns the pairs of a plain table in the order in which otom reads them, and whether that order is settled.
local function reading_order(source)
  local keys, are_keys_integers, are_values_integers = {}, true, true
  for key, value in pairs(source) do
    keys[#keys + 1] = key
    are_keys_integers = are_keys_integers and as_integer(key)
    are_values_integers = are_values_integers and as_integer(value)
  end
  local is_by_value = are_values_integers and not are_keys_integers
  if are_keys_integers then table.sort(keys) end
  if is_by_value then table.sort(keys, function(a, b) return source[a] < source[b] end) end
  local items, is_settled = {}, true
  for i, key in ipairs(keys) do
    items[2 * i - 1], items[2 * i] = key, source[key]
    if is_by_value and source[key] == items[2 * i - 2] then is_settled = false end
  end
  return items, is_settled
end

--- A plain table of up to `most` pairs, and those in the order of reading. Half are lists, and some have ids as values.
local function draw_table(self, model, most)
  local source, is_list, has_ids = {}, random(2) == 1, random(4) == 1
  for i = 1, random(0, most) do
    local key = is_list and i or self:draw(model)
    local id = random(-most, 20 * most) * (random(4) == 1 and 1.0 or 1)
    if key == key then source[key] = has_ids and id or self:draw(model.inverse) end
  end
  local items, is_settled = reading_order(source)
  if is_settled then return source, items end
  return draw_table(self, model, most // 2)
end

--- Up to `most` pairs for a factory, in which keys and values may repeat, and the last key may lack its value.
local function draw_rows(self, model, most)
  local items = {}
  for i = 1, random(0, most) do items[2 * i - 1], items[2 * i] = self:draw(model), self:draw(model.inverse) end
  if random(30) == 1 then items[#items + 1] = self:draw(model) end
  return items
end

--- Checks a map that was just loaded, with its lengths and next ids.
local function check_loaded(self, map, model)
  self.check_next_ids(map, model)
  for side, side_model in pairs({ [map] = model, [otom.inverse(map)] = model.inverse }) do
    self.check_side(side, side_model, true)
    assert(#side == side_model:loaded_length(), "the length after a load is wrong")
  end
end

--- Makes an ordinary or a strict map of a source, which is to be read as `items`.
local function compare_new(self, items, source, factory)
  local mode, is_strict = random(0, 2), random(3) == 1
  local ok, made = self:call(is_strict and otom.strict or otom.new, source, mode, factory)
  local model_ok, made_model = pcall(construct, items, mode, is_strict)
  assert(ok == model_ok and (ok or self.gives_one_of(made_model, made)), "the outcomes differ")
  if ok then check_loaded(self, made, made_model) end
end

local function write_with(method, action)
  return function(self, map, model)
    self:compare(method, action or self.assign, map, model, self:draw_or_nil(model), self:draw_or_nil(model.inverse))
  end
end

local function define_reads(define)
  define("read", 40, function(self, map, model) self:compare("read", read, map, model, self:draw_or_nil(model)) end)
  for _, name in ipairs({ "totable", "keys", "values" }) do
    define(name, 1, function(self, map, model) self:compare(name, otom[name], map, model) end)
  end
  define("warm", 1, function(self, map) assert(self:call(caches.warm, proxy_of(map))) end)

  for _, name in ipairs({ "next", "prev" }) do
    define(name, 8, function(self, map, model)
      local key = self:draw_or_nil(model)
      -- A key that was once there may still be known.
      if key ~= nil and not model.by_key[key] then key = self end
      self:compare(name, otom[name], map, model, key)
    end)
  end

  define("at", 6, function(self, map, model)
    self:compare("at", otom.at, map, model, random(-model.shared.size - 1, model.shared.size + 1))
  end)

  define("position", 6, function(self, map, model)
    self:compare("position", otom.position, map, model, self:draw_or_nil(model))
  end)

  define("translate", 6, function(self, map, model)
    local list = {}
    for i = 1, random(0, 1 << random(5)) do list[i] = self:draw(model) end
    local options = ({ { default = false }, { default = "?" }, {} })[random(4)]
    self:compare("translate", otom.translate, map, model, list, options)
  end)

  define("serialize", 1, function(self, map, model)
    self:compare("totable", debug.getmetatable(map).__serialize, map, model)
  end)

  define("equal", 3, function(self, map, model)
    assert(otom.equal(map, self.earlier_map) == model:equal(self.earlier_model), "equality differs")
  end)

  define("new from a table", 3, function(self, _, model)
    local source, items = draw_table(self, model, 1 << random(6))
    if random(3) == 1 then return compare_new(self, lists.flatten(source), source, pairs) end
    compare_new(self, items, source)
  end)

  define("new from a factory", 3, function(self, _, model)
    local items = draw_rows(self, model, 1 << random(5))
    compare_new(self, items, items, lists.in_order)
  end)

  define("new from the map", 2, function(self, map, model)
    local is_strict = random(3) == 1
    local _, made = assert(self:call(is_strict and otom.strict or otom.new, map, random(0, 2)))
    check_loaded(self, made, construct(model:flatten(), otom.ERR, is_strict))
  end)

  define("new enum", 1, function(self)
    local source, first = values.draw_enum(self.spread)
    local _, made = assert(self:call(otom.enum, source, { first = first }))
    check_loaded(self, made, models.enum(source, first))
  end)

  define("new enum from a factory", 1, function(self)
    local source, first = values.draw_enum(self.spread)
    local _, made = assert(self:call(otom.enum, lists.flatten(source), { first = first }, lists.in_order))
    check_loaded(self, made, models.enum(source, first, true))
  end)

  define("copy", 1, function(self, map, model)
    self.check_side(self.earlier_map, self.earlier_model, true)
    local _, copy, inverse = assert(self:call(otom.copy, map))
    assert(otom.inverse(copy) == inverse and otom.equal(map, copy), "the copy differs")
    self.earlier_map, self.earlier_model = copy, model:copy()
    self.check_next_ids(copy, self.earlier_model)
    if random(4) == 1 then
      self:adopt(copy, self.earlier_model)
      self.earlier_map, self.earlier_model = proxy_of(map), model
    end
  end)

  define("save and load", 3, function(self, map, model)
    local ok, saved, _, was_interrupted = self:call(otom.save, map)
    assert(ok, saved)
    local loaded_model = model:reloaded()
    local _, loaded, inverse = assert(self:call(otom.load, saved))
    assert(otom.inverse(loaded) == inverse, "a load gave the sides of two maps")
    -- The save may be of the map before a finalizer wrote. It must load all the same.
    if was_interrupted then return end
    assert(saved.kind == model:kind() and otom.save(loaded).kind == saved.kind, "the kind differs")
    check_loaded(self, loaded, loaded_model)
    if random(12) == 1 then self:adopt(loaded, loaded_model) end
  end)
end

local function define_writes(define)
  define("assign", 160, write_with("assign"))
  define("set", 50, write_with("set", otom.set))
  define("add", 40, write_with("add", otom.add))
  define("delete", 40, function(self, map, model) self:compare("set", otom.set, map, model, self:draw(model)) end)

  define("exchange", 20, function(self, map, model)
    local a, b = self:draw(model), self:draw(model)
    local of_a, of_b = model:get(a), model:get(b)
    self:compare("assign", self.assign, map, model, a, of_b)
    self:compare("assign", self.assign, map, model, b, of_a)
  end)

  define("intern", 30, function(self, map, model)
    self:compare("intern", otom.intern, map, model, self:draw_or_nil(model.inverse))
  end)

  define("update", 12, function(self, map, model)
    self:compare("update", update_in_order, map, model, draw_rows(self, model, 6), random(0, 2))
  end)

  define("update from a table", 6, function(self, map, model)
    local source, items = draw_table(self, model, random(10) == 1 and 50 or 6)
    local function update(target, _, mode) otom.update(target, source, mode) end
    self:compare("update", update, map, model, items, random(0, 2))
  end)

  define("sort", 1, function(self, map, model)
    self:compare("sort", otom.sort, map, model, random(3) > 1 and values.by_rank or nil)
  end)

  define("clear or freeze", 1, function(self, map, model)
    if random(3) == 1 then
      self:compare("clear", otom.clear, map, model)
    elseif random(4) == 1 then
      otom.freeze(map)
      model.shared.frozen = true
    end
  end)
end

-- No finalizer writes during this, since the model could not tell between which of its steps.
local function define_compound_writes(define)
  define("update from itself", 1, function(self, map, model)
    if random(2) == 1 then return self:play("update") end
    local source, source_model, mode = map, model, random(0, 2)
    if random(2) == 1 then source, source_model = otom.inverse(map), model.inverse end
    assert(pcall(otom.update, map, source, mode) == pcall(model.update, model, source_model:flatten(), mode))
    self:check()
  end)
end

return function(define)
  define_reads(define)
  define_writes(define)
  define_compound_writes(define)
end
