-- What the tests that run the samples share: the list of cases, and words for what a call has left.
local otom = require("otom")
local calls = require("spec.samples.calls")
local maps = require("spec.samples.maps")

local cases = {}

--- One sample, on one of its maps.
---@class Case: Sample
---@field name string
---@field run fun(m: any, given: Given): any
---@field make MakeMap

---@param subject string the function
---@param sample Sample
---@return Case[]
function cases.of(subject, sample)
  local list = {}
  for number, make in ipairs(sample.maps or maps.USUAL) do
    local name = ("%s %s, on map %d"):format(subject, sample[1], number)
    list[number] = setmetatable({ name = name, run = sample[2], make = make }, { __index = sample })
  end
  return list
end

---@return Case[]
function cases.all()
  local all = {}
  for subject, samples in pairs(calls.BY_FUNCTION) do
    for _, sample in ipairs(samples) do
      for _, case in ipairs(cases.of(subject, sample)) do all[#all + 1] = case end
    end
  end
  table.sort(all, function(a, b) return a.name < b.name end)
  return all
end

--- Stands in for a watcher, where the release of objects is not checked.
function cases.unwatched(object) return object end

--- What a sample may need for its arguments. It is read before the call, which a finalizer may then outrun.
---@class Given
---@field object table one that the map does not have
---@field first_key any nil if the map is empty, as are the next three
---@field first_value any
---@field last_key any
---@field last_value any
---@field list any the side of the map that is a list, if one is
---@field length integer that of `list`

---@param m any
---@param object? table
---@return Given
function cases.given(m, object)
  local list = #m > 0 and m or otom.inverse(m)
  local given = { object = object or { "object" }, list = list, length = #list }
  given.first_key, given.first_value = otom.next(m)
  given.last_key, given.last_value = otom.prev(m)
  return given
end

--- An object goes by its first item, so that it has the same name in each run of a sample.
local function name_of(value) return tostring(type(value) == "table" and value[1] or value) end

--- The kind of a map, its lengths, its next ids, and its pairs in order. This leaves the caches as they are.
---@param m any
---@return string
function cases.describe(m)
  local saved = otom.save(m)
  local words = { otom.type(m), #m, #otom.inverse(m), tostring(saved.next_key), tostring(saved.next_value) }
  for key, value in otom.next, m do words[#words + 1] = name_of(key) .. "=" .. name_of(value) end
  assert(#words - 5 == otom.size(m), "the size is wrong")
  return table.concat(words, " ")
end

local function index(side, key) return side[key] end

--- A read that gives nil where an enum has no member.
local function read_enum(side, key)
  local ok, result = pcall(index, side, key)
  assert(ok and result ~= nil or not ok and result:find("enum has no member"), "an enum let a read through")
  return ok and result or nil
end

--- As `describe`, after a check that each way to read the map agrees. It also reads what must be absent, since a
--- cache could hold a pair that the map does not.
---@param case Case
---@param m any
---@param given Given
---@return string
function cases.examine(case, m, given)
  local inverse = otom.inverse(m)
  for _, side in ipairs({ m, inverse }) do
    local expected, read = otom.totable(side), side == m and case.maps == maps.ENUMS and read_enum or index
    -- This comes first, since reads may replace a cache that the call left behind.
    for i, value in ipairs(otom.translate(side, calls.PROBES, { default = false })) do
      assert(value == (expected[calls.PROBES[i]] or false), "a translation is stale")
    end
    for key, value in next, expected do assert(side[key] == value, "a read misses a pair") end
    for _, key in ipairs(calls.PROBES) do assert(read(side, key) == expected[key], "a read finds a stale pair") end
    assert(read(side, given.object) == expected[given.object], "a read finds a stale object")
  end
  for key, value in otom.next, m do assert(inverse[value] == key, "the sides are out of step") end
  return cases.describe(m)
end

local function describe_result(result)
  if otom.type(result) then return cases.describe(result) end
  if type(result) ~= "table" then return tostring(result) end
  local words = {}
  for key, value in next, result do words[#words + 1] = name_of(key) .. "=" .. name_of(value) end
  table.sort(words)
  return table.concat(words, " ")
end

--- Words for what `pcall` has given for a sample. Addresses are left out, as they differ from run to run.
---@param ok boolean
---@return string
function cases.describe_results(ok, first, second)
  if not ok then return "raised " .. first:gsub("table: %w+", "a table") end
  return describe_result(first) .. ", " .. describe_result(second)
end

return cases
