-- Plays seeded random operations on a map and on the model, and raises where they differ.
local otom = require("otom")
local lists = require("spec.support.lists")
local model = require("spec.support.model")
local values = require("spec.support.values")

local random, same, same_contents = math.random, values.same, values.same_contents

local Replay = {}
Replay.__index = Replay

--- Starts on a new map, with a new taste in keys, so that every form of index gets its turn.
function Replay:restart()
  self.map, self.view = otom.new(), model.new()
  self.earlier_map, self.earlier_view = otom.new(), model.new()
  self.spread = 1 << random(1, 7)
  self.integers_from = {}
  for side = 1, 2 do self.integers_from[side] = ({ 0, -3, 1000, math.maxinteger - 2 })[random(12)] end
end

function Replay:draw(view)
  if random(400) == 1 then return 0 / 0 end
  return values.draw(self.spread, random(300) > 1 and self.integers_from[view.side])
end

function Replay:draw_or_nil(view)
  if random(6) == 1 then return nil end
  return self:draw(view)
end

--- Calls otom. Returns the packed results of `pcall`, and whether a finalizer wrote meanwhile.
function Replay:call(action, ...)
  local before = self.interruptions
  if self.before_call then self.before_call() end
  self.in_call = true
  local ok, first, second = pcall(action, ...)
  self.in_call = false
  return { ok, first, second }, self.interruptions ~= before
end

--- Runs `action` on the map, then the model's method `name`, and compares the outcomes.
function Replay:compare(name, action, map, view, a, b)
  local got, was_interrupted = self:call(action, map, a, b)
  -- A refusal may have been decided before the finalizer wrote, and it changes nothing.
  if was_interrupted and (not got[1] or name == "add") and got[2] ~= true then return end
  local ok, first, second = pcall(view[name], view, a, name == "intern" and got[2] or b)
  assert(ok == got[1], ok and got[2] or first)
  if not ok then
    assert(got[2]:find(first, 1, true), got[2])
  elseif name == "translate" or name == "totable" then
    assert(same_contents(first, got[2]), name)
  elseif action ~= self.assign then
    assert(same(first, got[2]) and same(second, got[3]), name)
  end
end

function Replay.assign(map, key, value) map[key] = value end
local function read(map, key) return map[key] end

local function update_in_order(map, items, mode) otom.update(map, items, mode, lists.in_order) end

local function check_state(map, view)
  local items = lists.flatten(map)
  for i = 1, #items, 2 do assert(same(map[items[i]], items[i + 1]), "a lookup disagrees with the traversal") end
  assert(same_contents(view:flatten(), items), "the pairs or their order differ")
  assert(otom.size(map) == view.shared.size, "the size differs")
  assert(view:is_border(#map), "the length is no border")
  assert(otom.type(map) == (view.shared.frozen and "frozen otom" or "otom"), "the type differs")
  assert(tostring(map):find("otom (" .. view.shared.size .. " pairs)", 1, true), "the name differs")
end

local operations, weighted = {}, {}

local function define(name, weight, operation)
  operations[name] = operation
  for _ = 1, weight do weighted[#weighted + 1] = name end
end

local function write_with(method, action)
  return function(self, map, view)
    self:compare(method, action, map, view, self:draw_or_nil(view), self:draw_or_nil(view.inverse))
  end
end

define("assign", 120, write_with("set", Replay.assign))
define("set", 40, write_with("set", otom.set))
define("add", 30, write_with("add", otom.add))
define("delete", 30, function(self, map, view) self:compare("set", otom.set, map, view, self:draw(view)) end)
define("read", 40, function(self, map, view) self:compare("get", read, map, view, self:draw_or_nil(view)) end)
define("totable", 2, function(self, map, view) self:compare("totable", otom.totable, map, view) end)

define("intern", 30, function(self, map, view)
  if #map < math.maxinteger - 8 then
    self:compare("intern", otom.intern, map, view, self:draw_or_nil(view.inverse))
  end
end)

define("update", 24, function(self, map, view)
  local items = {}
  for i = 1, random(0, 6) do items[2 * i - 1], items[2 * i] = self:draw(view), self:draw(view.inverse) end
  self:compare("update", update_in_order, map, view, items, random(0, 2))
end)

define("update from itself", 1, function(self, map, view)
  local source, source_view, mode = map, view, random(0, 2)
  if random(2) == 1 then source, source_view = otom.inverse(map), view.inverse end
  assert(pcall(otom.update, map, source, mode) == pcall(view.update, view, source_view:flatten(), mode))
  self:check()
end)

define("translate", 8, function(self, map, view)
  local list = {}
  for i = 1, random(0, 1 << random(5)) do list[i] = self:draw(view) end
  self:compare("translate", otom.translate, map, view, list, ({ false, "?" })[random(3)])
end)

define("equal", 3, function(self, map, view)
  assert(otom.equal(map, self.earlier_map) == view:equal(self.earlier_view), "equality differs")
end)

define("copy", 2, function(self, map, view)
  check_state(self.earlier_map, self.earlier_view)
  local got = self:call(otom.copy, map)
  self.earlier_map, self.earlier_view = got[2], view:copy()
  assert(otom.inverse(got[2]) == got[3] and otom.equal(map, got[2]), "the copy differs")
  if random(2) == 1 then
    self.map, self.view, self.earlier_map, self.earlier_view = self.earlier_map, self.earlier_view, map, view
  end
end)

define("clear or freeze", 1, function(self, map, view)
  if random(3) == 1 then
    self:compare("clear", otom.clear, map, view)
  elseif random(3) == 1 then
    otom.freeze(map)
    view.shared.frozen = true
  end
end)

define("write while traversing", 2, function(self, map, view)
  local order, at = view:ordered(), 0
  local function next_pair()
    repeat at = at + 1 until not order[at] or view.by_key[order[at][view.side]] == order[at]
    return order[at]
  end
  for key, value in pairs(map) do
    local expected_key, expected_value = view:entry(assert(next_pair(), "a pair too many"))
    assert(same(key, expected_key) and same(value, expected_value), "a pair out of turn")
    for _ = 1, random(0, 2) do
      local new_key, new_value = self:draw_or_nil(view), self:draw_or_nil(view.inverse)
      if random(3) == 1 then new_key = key elseif random(2) == 1 then new_value = value end
      if random(2) == 1 then
        self:compare("set", otom.set, map, view, new_key, new_value)
      else
        self:compare("set", otom.set, otom.inverse(map), view.inverse, new_value, new_key)
      end
    end
  end
  assert(not next_pair(), "a pair was missed")
end)

function Replay:check()
  check_state(self.map, self.view)
  check_state(otom.inverse(self.map), self.view.inverse)
end

function Replay:play(name)
  local map, view = self.map, self.view
  if random(2) == 1 then map, view = otom.inverse(map), view.inverse end
  operations[name](self, map, view)
end

--- For a finalizer: writes to the map if otom is in the middle of a call.
function Replay:interrupt()
  if not self.in_call then return end
  local before_call = self.before_call
  self.in_call, self.before_call = false, nil
  for _ = 1, random(4) do self:play(({ "assign", "assign", "intern", "update", "delete" })[random(5)]) end
  if random(8) == 1 then self:play("clear or freeze") end
  self.in_call, self.before_call, self.interruptions = true, before_call, self.interruptions + 1
end

--- Plays `steps` operations, and compares the whole state after every `check_every`.
function Replay:run(steps, check_every)
  for step = 1, steps do
    if random(self.view.shared.frozen and 30 or 3000) == 1 then self:restart() end
    local name = weighted[random(#weighted)]
    local ok, problem = pcall(self.play, self, name)
    if ok and step % check_every == 0 then ok, problem = pcall(self.check, self) end
    if not ok then error(("seed %d, step %d (%s): %s"):format(self.seed, step, name, problem), 0) end
  end
end

local function new(seed)
  math.randomseed(seed)
  local replay = setmetatable({ seed = seed, interruptions = 0 }, Replay)
  replay:restart()
  return replay
end

return { new = new }
