-- Plays seeded random operations on a map and on the model, and raises where they differ.
local otom = require("otom")
local caches = require("spec.support.caches")
local lists = require("spec.support.lists")
local models = require("spec.replay.model")
local values = require("spec.support.values")

local random, same, same_contents = math.random, values.same, values.same_contents

local operations, weighted = {}, {}

local function define(name, weight, operation)
  operations[name] = operation
  for _ = 1, weight do weighted[#weighted + 1] = name end
end

require("spec.replay.calls")(define)
require("spec.replay.lists")(define)
require("spec.replay.loops")(define)
require("spec.replay.table_library")(define)

local STRICT, ENUM = "strict", "an enum"
-- The phases of one round. The last ends early, as any does whose map is frozen.
local PHASES = { table.unpack(caches.ALL_STATES) }
PHASES[#PHASES + 1] = ENUM
local COUNTED = { STRICT, table.unpack(PHASES) }

local Replay = {}
Replay.__index = Replay

function Replay:adopt(map, model)
  self.map, self.model = map, model
  self.subjects = { map, otom.inverse(map), otom.view(map, otom.inverse(map)) }
end

--- Starts on a new map, with a new taste in keys, so that every form of index gets its turn.
function Replay:restart(is_strict)
  self:adopt((is_strict and otom.strict or otom.new)(), models.new(is_strict))
  self.earlier_map, self.earlier_model = otom.new(), models.new()
  self.list = nil
  self.loops, self.spread, self.integers_from = {}, 1 << random(1, 7), {}
  for side = 1, 2 do self.integers_from[side] = ({ 0, 0, -3, 1000, math.maxinteger - 2 })[random(12)] end
end

--- Mostly keeps a list of objects what it is: gives a key that it has or the next one, or an object.
function Replay:draw_for_list(model)
  if model == self.list then
    local key = random(self.last_item + 1)
    if key <= self.last_item and not model.by_key[key] then return model:next() end
    self.last_item = math.max(self.last_item, key)
    return key
  end
  return random(2) == 1 and {} or ("x"):rep(random(0, 1) * 40) .. random(5000)
end

function Replay:draw(model)
  local chance = random(1200)
  local item = self.list and chance > 30 and self:draw_for_list(model)
  if item then return item end
  if chance <= 3 then return 0 / 0 end
  return values.draw(self.spread, chance > 7 and self.integers_from[model.side])
end

function Replay:draw_or_nil(model)
  if random(6) == 1 then return nil end
  return self:draw(model)
end

--- As `pcall`, but lets finalizers write meanwhile. The fourth result tells whether one did.
function Replay:call(action, ...)
  local before, lets_collect = self.interruptions, self.lets_collect
  -- The next allocation is then a step of the collector.
  local collects = lets_collect and lets_collect() and collectgarbage("restart")
  self.in_call = true
  local ok, first, second = pcall(action, ...)
  self.in_call = false
  if collects then collectgarbage("stop") end
  return ok, first, second, self.interruptions ~= before
end

local REFUSALS = {
  "frozen", "NaN", "value expected", "one%-to%-one", "not in the map", "invalid key", "to compare", "while sorting",
  "already has the key", "nil as a key", "no member", "out of bounds", "overflow", "no integer key", "otom%.sort",
  "no value",
}

local MAKES_TABLE = { translate = true, totable = true, keys = true, values = true }

local function is_refusal(message)
  for _, refusal in ipairs(REFUSALS) do
    if message:find(refusal) then return true end
  end
  return false
end

--- Whether `message` has any line of `reasons`.
function Replay.gives_one_of(reasons, message)
  for reason in reasons:gmatch("[^\n]+") do
    if message:find(reason, 1, true) then return true end
  end
  return false
end

--- Runs `action` on the map, then the model's method `name`, and compares the outcomes. Returns true
--- if both succeeded.
function Replay:compare(name, action, map, model, a, b)
  local ok, first, second, was_interrupted = self:call(action, map, a, b)
  -- A refusal may have been decided before the finalizer wrote, and it changes nothing.
  if was_interrupted and (not ok and is_refusal(first) or name == "add" and first == false) then return end
  -- A key that the finalizer took out may still be known to `next`.
  if was_interrupted and (name == "next" or name == "prev") and not model.by_key[a] then return end
  local model_ok, model_first, model_second = pcall(model[name], model, a, b)
  assert(ok == model_ok, model_ok and first or model_first)
  if not ok then
    assert(self.gives_one_of(model_first, first), first)
  elseif MAKES_TABLE[name] then
    assert(same_contents(model_first, first), name)
  elseif action ~= self.assign then
    assert(same(model_first, first) and same(model_second, second), name)
  end
  return ok
end

--- Tells the model which borders the map chose.
function Replay:note_lengths()
  self.model.length, self.model.inverse.length = #self.subjects[1], #self.subjects[2]
end

function Replay.assign(map, key, value) map[key] = value end

--- Reading every key would earn a cache, so a side without one is read only if `reads_all`.
function Replay.check_side(map, model, reads_all)
  local cache = caches.served_from(map)
  assert(same_contents(model:flatten(), lists.flatten(map)), "the pairs or their order differ")
  if cache or reads_all then
    for key in pairs(model.by_key) do assert(same(map[key], model:get(key)), "a lookup is wrong") end
    for key in next, cache or {} do assert(model.by_key[key] or map[key] == nil, "a cache kept a key") end
  end
  assert(otom.size(map) == model.shared.size, "the size differs")
  assert(model:is_border(#map), "the length is no border")
  assert(otom.type(map) == (model.shared.frozen and "frozen otom" or "otom"), "the type differs")
  local name = tostring(map)
  assert(name:find("otom (" .. model.shared.size .. " pairs)", 1, true), "the name differs")
  assert((name:find("^strict") ~= nil) == model.shared.is_strict, "the strictness differs")
end

local function saved_id(id)
  return id and (id >= 1e14 or id <= -1e14) and "otom:integer:" .. id or id
end

--- A save shows the next ids without using them up.
function Replay.check_next_ids(map, model)
  local saved = otom.save(map)
  assert(same(saved.next_key, saved_id(model.next_id)), "the next id differs")
  assert(same(saved.next_value, saved_id(model.inverse.next_id)), "the next id of the inverse differs")
end

function Replay:check(reads_all)
  self.check_next_ids(self.map, self.model)
  self.check_side(self.map, self.model, reads_all)
  self.check_side(otom.inverse(self.map), self.model.inverse, reads_all)
end

--- Plays one operation, on either proxy, or now and then on its view.
function Replay:play(name)
  local chance = random(16)
  local which = chance <= 2 and chance + 2 or chance % 2 + 1
  operations[name](self, self.subjects[which], which % 2 == 1 and self.model or self.model.inverse)
end

local INTERRUPTIONS = {
  "assign", "assign", "exchange", "intern", "update", "update from a table", "delete", "step a loop", "open a loop",
  "swap", "insert", "remove", "move",
}
local RARE_INTERRUPTIONS = { "clear or freeze", "sort", "warm", "renumber" }

--- Adds one to the count `what`, for the state of the caches and for the kind of map.
function Replay:count(what, state)
  local kind = self.model.has_members and ENUM or self.model.shared.is_strict and STRICT
  self.reached[state][what] = self.reached[state][what] + 1
  if kind then self.reached[kind][what] = self.reached[kind][what] + 1 end
end

--- A write that sets out to add a pair may end the kept places by making room, even if it is then refused or a
--- finalizer comes first. An empty update ends them for certain.
function Replay:forget_places()
  if self.model.shared.frozen then return end
  otom.update(self.map, {})
  self.model:forget_places()
end

--- For a finalizer: writes to the map if otom is in the middle of a call.
function Replay:interrupt()
  if not self.in_call then return end
  local lets_collect = self.lets_collect
  self:count("interrupted", caches.state(self.map))
  self.in_call, self.lets_collect = false, nil
  self:forget_places()
  for _ = 1, random(4) do self:play(INTERRUPTIONS[random(#INTERRUPTIONS)]) end
  if random(6) == 1 then self:play(RARE_INTERRUPTIONS[random(#RARE_INTERRUPTIONS)]) end
  self:forget_places()
  self:note_lengths()
  self.in_call, self.lets_collect, self.interruptions = true, lets_collect, self.interruptions + 1
end

--- Goes on to the next phase. Every third round has no paused loops, and every fourth has strict maps.
function Replay:next_phase()
  self:check(random(2) == 1)
  local round, state = self.phase // #PHASES, PHASES[self.phase % #PHASES + 1]
  self.phase, self.most_loops = self.phase + 1, round % 3 == 2 and 0 or random(6)
  self:play("close loops")
  local side, is_strict = random(2), round % 4 == self.seed % 2
  if state == ENUM then
    self:restart()
    local source, first = values.draw_enum(self.spread)
    self:adopt(otom.enum(source, { first = first }), models.enum(source, first))
    state, self.integers_from[1] = caches.STATES[random(#caches.STATES)], nil
  elseif state == caches.LIST then
    self:restart(is_strict)
    self.list, self.last_item = side == 1 and self.model or self.model.inverse, self.spread
    for key = 1, self.last_item do
      self.subjects[side][key] = "item" .. key
      self.list:set(key, "item" .. key)
    end
  elseif self.model.shared.frozen or self.list or random(20) == 1 then
    self:restart(is_strict)
    for _ = 1, 2 * self.spread do self:play("assign") end
  end
  self.wanted, self.wanted_side = state, side
  if not self.model.shared.frozen then
    -- Driving an empty map may add a pair for a moment, and the model would not know that places were forgotten.
    if self.model.shared.size == 0 then self:compare("sort", otom.sort, self.map, self.model) end
    caches.drive(self.subjects[side], state)
  end
  self:play("open a loop")
end

function Replay:step(is_checked)
  self.steps_left = self.steps_left - 1
  if self.steps_left <= 0 or self.model.shared.frozen and random(30) == 1 then
    self.name, self.steps_left = "next phase", random(50, 250)
    self:next_phase()
  end
  -- A write soon drops a cache, so reads earn it again.
  if self.wanted ~= "uncached" and random(4) == 1 then caches.warm(self.subjects[self.wanted_side]) end
  if self.wanted == "both sides cached" and random(4) == 1 then caches.warm(self.subjects[3 - self.wanted_side]) end
  local state = caches.state(self.map)
  self:count("operations", state)
  if self.loops[1] then self:count("with_loops", state) end
  self.name = weighted[random(#weighted)]
  self:play(self.name)
  if is_checked then self:check() end
  if self.failure then error(self.failure, 0) end
end

--- Plays `steps` operations, and compares the whole state after every `check_every`. Raises unless
--- it reached every state of the caches and every kind of map, with loops open too.
function Replay:run(steps, check_every)
  for step = 1, steps do
    local ok, problem = pcall(self.step, self, step % check_every == 0)
    if not ok then error(("seed %d, step %d (%s): %s"):format(self.seed, step, self.name, problem), 0) end
  end
  for state, reached in pairs(self.reached) do
    assert(reached.with_loops > 0, "no operation found loops open and the map " .. state)
  end
end

local function new(seed)
  math.randomseed(seed)
  local replay = setmetatable({ seed = seed, interruptions = 0, phase = 0, steps_left = 0, reached = {} }, Replay)
  for _, state in ipairs(COUNTED) do replay.reached[state] = { operations = 0, with_loops = 0, interrupted = 0 } end
  replay:restart()
  return replay
end

return { new = new, COUNTED = COUNTED }
