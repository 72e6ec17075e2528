-- Times whole programs. Each builds its own map and checks its result.
-- All but the heap use only what the original offers.
local contenders = require("bench.contenders")
local data = require("bench.data")
local heap = require("bench.heap")
local measure = require("bench.measure")
local registry = require("bench.registry")

local STEPS = 500000

--- The functions that return one draw its input first, outside the timed run.
---@alias Program fun(contender: Contender)

---@param i integer
---@return string
local function name_for(i) return "name" .. i end

---@param size integer
---@return Program
local function lookups(size)
  local names = data.list(size, name_for)
  local ids = data.list(STEPS, function() return math.random(size) end)
  return function(contender)
    local name_of, id_of = contender.new(names)
    for i = 1, #ids do
      local id = ids[i]
      if id_of[name_of[id]] ~= id then error("wrong pair") end
    end
  end
end

---@param size integer
---@return Program
local function membership(size)
  local members = data.list(size, name_for)
  local expected = 0
  local candidates = data.list(STEPS, function()
    local id = math.random(2 * size)
    if id <= size then expected = expected + 1 end
    return name_for(id)
  end)
  return function(contender)
    local _, id_of = contender.new(members)
    local found = 0
    for i = 1, #candidates do
      if id_of[candidates[i]] then found = found + 1 end
    end
    assert(found == expected, "wrong number of members")
  end
end

---@param size integer
---@return Program
local function listing(size)
  local names = data.list(size, name_for)
  local expected_line, expected_length = table.concat(names, ","), #table.concat(names)
  return function(contender)
    local name_of = contender.new(names)
    for _ = 1, STEPS // (2 * size) do
      local length = 0
      for _, name in ipairs(name_of) do length = length + #name end
      assert(length == expected_length and table.concat(name_of, ",") == expected_line, "wrong list")
    end
  end
end

--- Most words are rare, as in prose, so new ones come until the end.
---@param possible_words integer
---@return Program
local function vocabulary(possible_words)
  local text = data.list(STEPS, function() return name_for(data.skewed_rank(possible_words)) end)
  return function(contender)
    local word_of, id_of = contender.new()
    local encoded, is_bare = {}, contender.is_bare
    for i = 1, #text do
      local word = text[i]
      local id = id_of[word]
      if not id then
        id = #word_of + 1
        word_of[id] = word
        if is_bare then id_of[word] = id end
      end
      encoded[i] = id
    end
    for i = 1, #encoded do
      if word_of[encoded[i]] ~= text[i] then error("the round trip changed the text") end
    end
  end
end

---@param percent number the share of steps that write
---@return Program
local function changing_registry(percent)
  local plan = registry.random_plan(STEPS, percent, "replace", registry.read_either_way)
  return function(contender) registry.run(contender, plan) end
end

--- Numbers the columns of one small record after another.
---@param size integer
---@return Program
local function small_maps(size)
  local headers = data.list(100, function(first)
    return data.list(size, function(i) return name_for(first + i) end)
  end)
  return function(contender)
    for i = 1, STEPS // (3 * size) do
      local header = headers[i % #headers + 1]
      local name_of, column_of = contender.new(header)
      for column = 1, size do
        if column_of[name_of[column]] ~= column then error("wrong pair") end
      end
    end
  end
end

---@param size integer
---@return Program
local function timers(size)
  -- A step sifts an item through several levels, so fewer fill a run.
  local plan = heap.plan(size, STEPS // 10)
  return function(contender) heap.run(contender, plan) end
end

---@type { [1]: string, [2]: (fun(parameter: number): Program), [3]: number }[]
local programs = {
  { "lookups both ways, %d pairs", lookups, 16 },
  { "lookups both ways, %d pairs", lookups, 10000 },
  { "membership, half absent, %d pairs", membership, 1000 },
  { "ipairs and table.concat, %d pairs", listing, 1000 },
  { "growing vocabulary", vocabulary, 20000 },
  { "registry, %g%% writes", changing_registry, 0.1 },
  { "registry, %g%% writes", changing_registry, 1 },
  { "registry, %g%% writes", changing_registry, 10 },
  { "registry, %g%% writes", changing_registry, 50 },
  { "short-lived maps, %d pairs", small_maps, 8 },
  { "heap with changing priorities, %d items", timers, 1000 },
}

local add_row = measure.comparison("Milliseconds per run", contenders)
for _, entry in ipairs(programs) do
  local title, prepare, parameter = table.unpack(entry)
  local label = "program: " .. title:format(parameter)
  if measure.wants(label) then
    math.randomseed(STEPS)
    local program = prepare(parameter)
    add_row(label, measure.medians(contenders, 11, function(contender)
      return measure.time(function() program(contender) end) / 1e6
    end))
  end
end
