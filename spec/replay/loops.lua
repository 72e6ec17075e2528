-- The replay's loops. Several stay open across its other operations, until they end or are abandoned.
local otom = require("otom")
local same = require("spec.support.values").same

local random = math.random

-- Each way to hold a loop open returns a function that takes the next step.

local function by_hand(self, map)
  local _, step, state = assert(self:call(pairs, map))
  local key, value
  return function()
    key, value = step(state, key)
    return key, value
  end
end

local function in_coroutine(self, map)
  return coroutine.wrap(function()
    for key, value in pairs(map) do
      -- A finalizer that wrote from here on would make the step look stale.
      self.in_call = false
      coroutine.yield(key, value)
    end
  end)
end

--- Returns whether the loop goes on.
local function step(self, loop)
  local _, key, value = assert(self:call(loop.step))
  loop.check = loop.check or loop.model:begin_loop()
  loop.check(key, value)
  return key ~= nil
end

local function write_around(self, map, model, key, value)
  local new_key, new_value = self:draw_or_nil(model), self:draw_or_nil(model.inverse)
  if random(3) == 1 then new_key = key elseif random(2) == 1 then new_value = value end
  if random(2) == 1 then
    self:compare("set", otom.set, map, model, new_key, new_value)
  else
    self:compare("set", otom.set, otom.inverse(map), model.inverse, new_value, new_key)
  end
end

return function(define)
  define("open a loop", 6, function(self, map, model)
    if #self.loops >= self.most_loops then return end
    local loop = { model = model, step = (random(2) == 1 and by_hand or in_coroutine)(self, map) }
    -- Some wait for their first step, which is when their keys are settled.
    if random(4) == 1 or step(self, loop) then table.insert(self.loops, loop) end
  end)

  define("step a loop", 50, function(self)
    if #self.loops == 0 then return self:play("assign") end
    -- Out of the list, so that no finalizer resumes it in mid-step.
    local loop = table.remove(self.loops, random(#self.loops))
    if step(self, loop) then table.insert(self.loops, loop) end
  end)

  define("close loops", 0, function(self)
    while #self.loops > self.most_loops do
      local loop = table.remove(self.loops)
      local goes_on = random(2) == 1
      while goes_on do goes_on = step(self, loop) end
    end
  end)

  define("write while traversing", 1, function(self, map, model)
    local check, inner_turn, turn = model:begin_loop(), random(16), 0
    for key, value in pairs(map) do
      check(key, value)
      turn = turn + 1
      if random(2) == 1 then write_around(self, map, model, key, value) end
      if turn == inner_turn then assert(otom.equal(map, (otom.new(map))), "an inner loop went wrong") end
    end
    check(nil)
  end)

  -- These iterators have no memory, so all that may happen between their steps is deletes.
  define("delete while traversing", 1, function(self, map, model)
    if model.shared.frozen then return end
    local way, key = random(3), nil
    local model_step = way == 1 and model.prev or model.next
    local due, due_value = model_step(model)
    for _ = 1, 2 * self.spread do
      local value
      key, value = (way == 1 and otom.prev or way == 2 and otom.next or pairs(map))(map, key)
      assert(same(key, due) and same(value, due_value), "a pair out of turn")
      if key == nil then return end
      due, due_value = model_step(model, key)
      if random(4) == 1 then
        map[key] = nil
        model:set(key, nil)
        if due ~= nil and random(2) == 1 then
          local ahead = due
          due, due_value = model_step(model, ahead)
          map[ahead] = nil
          model:set(ahead, nil)
        end
      end
    end
  end)
end
