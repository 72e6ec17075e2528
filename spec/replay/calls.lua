-- The replay's operations that are over in one call. Each gets the replay, a proxy or its view, and
-- that side of the model.
local otom = require("otom")
local caches = require("spec.support.caches")
local lists = require("spec.support.lists")
local models = require("spec.replay.model")
local values = require("spec.support.values")

local random, construct, same = math.random, models.construct, values.same

local function read(map, key) return map[key] end
local function update_in_order(map, items, mode) otom.update(map, items, mode, lists.in_order) end
local function proxy_of(map) return otom.inverse(otom.inverse(map)) end

--- A plain table of up to `most` pairs. Half are lists.
local function draw_table(self, model, most)
  local source, is_list = {}, random(2) == 1
  for i = 1, random(0, most) do
    local key = is_list and i or self:draw(model)
    if key == key then source[key] = self:draw(model.inverse) end
  end
  return source
end

--- Checks a map that was just loaded, and its length where only one is right.
local function check_loaded(self, map, model)
  for side, side_model in pairs({ [map] = model, [otom.inverse(map)] = model.inverse }) do
    self.check_side(side, side_model, true)
    assert(#side == (side_model:loaded_length() or #side), "the length after a load is wrong")
  end
end

local function write_with(method, action)
  return function(self, map, model)
    self:compare(method, action or self.assign, map, model, self:draw_or_nil(model), self:draw_or_nil(model.inverse))
  end
end

-- An order on all values, with many ties, which show whether a sort is stable.
local function rank(value)
  local kind = type(value)
  return kind == "number" and math.abs(value) < math.huge and value % 4 // 1 or kind == "string" and #value or #kind
end
local function by_rank(a, b) return rank(a) < rank(b) end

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
    self:compare("translate", otom.translate, map, model, list, ({ false, "?" })[random(3)])
  end)

  define("equal", 3, function(self, map, model)
    assert(otom.equal(map, self.earlier_map) == model:equal(self.earlier_model), "equality differs")
  end)

  define("new from a table", 3, function(self, _, model)
    local source, mode, is_strict = draw_table(self, model, 1 << random(6)), random(0, 2), random(3) == 1
    local ok, made = self:call(is_strict and otom.strict or otom.new, source, mode, random(3) == 1 and pairs or nil)
    local model_ok, made_model = pcall(construct, lists.flatten(source), mode, is_strict)
    assert(ok == model_ok and (ok or made:find(made_model, 1, true)), "the outcomes differ")
    if ok then check_loaded(self, made, made_model) end
  end)

  define("new from the map", 2, function(self, map, model)
    local is_strict = random(3) == 1
    local _, made = assert(self:call(is_strict and otom.strict or otom.new, map, random(0, 2)))
    check_loaded(self, made, construct(model:flatten(), otom.ERR, is_strict))
  end)

  define("new enum", 1, function(self)
    local source, first = values.draw_enum(self.spread)
    local _, made = assert(self:call(otom.enum, source, first))
    check_loaded(self, made, models.enum(source, first))
  end)

  define("new enum from a factory", 1, function(self)
    local source, first = values.draw_enum(self.spread)
    local _, made = assert(self:call(otom.enum, lists.flatten(source), first, lists.in_order))
    check_loaded(self, made, models.enum(source, first, true))
  end)

  define("copy", 1, function(self, map, model)
    self.check_side(self.earlier_map, self.earlier_model, true)
    local _, copy, inverse = assert(self:call(otom.copy, map))
    assert(otom.inverse(copy) == inverse and otom.equal(map, copy), "the copy differs")
    self.earlier_map, self.earlier_model = copy, model:copy()
    if random(4) == 1 then
      self:adopt(copy, self.earlier_model)
      self.earlier_map, self.earlier_model = proxy_of(map), model
    end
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
    if #map < math.maxinteger - 8 then
      self:compare("intern", otom.intern, map, model, self:draw_or_nil(model.inverse))
    end
  end)

  define("update", 12, function(self, map, model)
    local items = {}
    for i = 1, random(0, 6) do items[2 * i - 1], items[2 * i] = self:draw(model), self:draw(model.inverse) end
    self:compare("update", update_in_order, map, model, items, random(0, 2))
  end)

  define("update from a table", 6, function(self, map, model)
    local source = draw_table(self, model, random(10) == 1 and 50 or 6)
    local function update(target, _, mode) otom.update(target, source, mode) end
    self:compare("update", update, map, model, lists.flatten(source), random(0, 2))
  end)

  define("sort", 1, function(self, map, model)
    self:compare("sort", otom.sort, map, model, random(3) > 1 and by_rank or nil)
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

-- No finalizer writes during these, since the model could not tell between which of their steps.
local function define_compound_writes(define)
  define("update from itself", 1, function(self, map, model)
    if random(2) == 1 then return self:play("update") end
    local source, source_model, mode = map, model, random(0, 2)
    if random(2) == 1 then source, source_model = otom.inverse(map), model.inverse end
    assert(pcall(otom.update, map, source, mode) == pcall(model.update, model, source_model:flatten(), mode))
    self:check()
  end)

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
end

return function(define)
  define_reads(define)
  define_writes(define)
  define_compound_writes(define)
end
