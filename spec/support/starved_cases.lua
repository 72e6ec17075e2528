-- The maps and the operations of tests/out_of_memory.lua.
-- luacheck: read globals open_otom
local otom = require("otom")
local caches = require("spec.support.caches")
local in_order = require("spec.support.lists").in_order
local uninterned = require("spec.support.dialect").uninterned

-- A capacity, of a map and of a table, so that both must move to take another pair.
local FULL = 16
local LONG = ("x"):rep(100)
local SOURCE = { "a", "b", 30, [LONG] = "c", [0.5] = LONG }
-- No interned string equals the last two, so to intern one is to allocate.
local PRESENT, ABSENT, OTHER = uninterned("name2"), uninterned("ab" .. "sent"), uninterned("ot" .. "her")
local LIST = { PRESENT, ABSENT, 1, LONG }

local function numbered(count, name)
  local m = otom.new()
  for i = 1, count do m[i] = name(i) end
  return m
end

local function named(i) return "name" .. i end

--- Each gets a function that watches an object.
local MAPS = {
  function() return numbered(0) end,
  function() return numbered(FULL, function(i) return -i end) end,
  function() return otom.inverse(numbered(FULL, named)) end,
  function(watch)
    local m = numbered(FULL, function(i) return i > 2 and watch({ named(i) }) or named(i) end)
    for i = 5, FULL do m[i] = nil end
    return m
  end,
  -- Like the one before, it is served as a list. But it has room to append.
  function() return numbered(3, named) end,
}

local STRICT_MAPS = {
  function() return (otom.strict(numbered(FULL, named))) end,
  function(watch) return otom.inverse((otom.strict({ -1, named(2), watch({ named(3) }) }))) end,
}

local ENUMS = { function() return (otom.enum(numbered(FULL, named))) end }

-- For an operation that makes a map of its own.
local ANY_MAP = { MAPS[1] }

local OPERATIONS = {}

--- `run` gets one of `traits.maps`, by default `MAPS`, and a new object. With memory to spare it must
--- raise `traits.refusal` if there is one, and otherwise succeed, unless `traits.may_refuse`.
local function define(operations, traits)
  traits.maps = traits.maps or MAPS
  for name, run in pairs(operations) do OPERATIONS[#OPERATIONS + 1] = { name = name, run = run, traits = traits } end
end

local function last_key(m)
  local last
  for key in otom.next, m do last = key end
  return last
end

local function by_name(a, b) return tostring(a) > tostring(b) end

define({
  insert = function(m) m[LONG] = "new" end,
  ["insert an object"] = function(m, object) m[object] = object end,
  ["insert uninterned strings"] = function(m) m[ABSENT] = OTHER end,
  edit = function(m) m[1] = LONG end,
  ["give a pair a new key"] = function(m, object) m[object] = m[last_key(m)] end,
  ["match two pairs"] = function(m) if otom.size(m) > 0 then m[otom.next(m)] = m[last_key(m)] end end,
  set = function(m) otom.set(m, "key", "value") end,
  add = function(m) otom.add(m, 1, "value") end,
  intern = function(m) otom.intern(m, LONG) end,
  ["intern an uninterned string"] = function(m) otom.intern(m, ABSENT) end,
  ["table.insert"] = function(m) table.insert(m, "last") end,
  update = function(m) otom.update(m, SOURCE) end,
  ["update with FIRST and a factory"] = function(m) otom.update(m, SOURCE, otom.FIRST, ipairs) end,
  ["update with uninterned strings"] = function(m, object) otom.update(m, { ABSENT, PRESENT, object }, otom.LAST) end,
  ["update from the inverse"] = function(m) otom.update(m, otom.inverse(m), otom.LAST) end,
  sort = function(m) otom.sort(m, by_name) end,
  view = function(m) otom.view(m)[LONG] = "new" end,
  new = function() otom.new(SOURCE) end,
  ["new from a list"] = function(_, object)
    assert(otom.new({ 1, "a", ABSENT, object, "a" }, otom.FIRST)[4] == object)
  end,
  ["new with a factory"] = function() assert(otom.new(SOURCE, otom.LAST, ipairs)[3] == 30) end,
  ["new from a map"] = function(m) assert(otom.equal(m, (otom.new(m)))) end,
  ["update twice"] = function(m, object)
    otom.update(otom.new(), { object })
    otom.update(m, { key = "value" })
  end,
  copy = otom.copy,
  clear = otom.clear,
  totable = otom.totable,
  keys = otom.keys,
  values = otom.values,
  translate = function(m) assert(otom.translate(m, LIST, 0)[1] == (m[PRESENT] or 0)) end,
  pairs = function(m) for key in pairs(m) do assert(m[key]) end end,
  tostring = tostring,
  type = otom.type,
  open = function() open_otom().new(SOURCE) end,
}, {})

define({
  ["update in conflict"] = function(m) otom.update(m, { taken = m[1] }) end,
  ["sort with <"] = function(m) otom.sort(otom.inverse(m)) end,
  NaN = function(m) m[0 / 0] = 1 end,
  ["bad argument"] = function() otom.size(SOURCE) end,
}, { may_refuse = true })

define({
  ["read until cached"] = function(m)
    local key, value = otom.next(m)
    for _ = 1, 20 * FULL do
      assert(m[key] == value)
      if caches.served_from(m) then break end
    end
  end,
  ["read uninterned strings"] = function(m) assert(m[PRESENT] == m.name2 and m[ABSENT] == nil) end,
  ["delete by key"] = function(m) m[last_key(m)] = nil end,
  ["delete by value"] = function(m) m[nil] = select(2, otom.next(m)) end,
  ["delete uninterned strings"] = function(m) m[PRESENT], m[nil], m[ABSENT] = nil, PRESENT, nil end,
  ["delete every pair"] = function(m) for key in otom.next, m do m[key] = nil end end,
}, { promise = "never fails" })

define({
  next = function(m) assert(otom.next(m, last_key(m)) == nil) end,
  ["next from an uninterned string"] = function(m) assert(otom.next(m) ~= "name1" or otom.next(m, PRESENT)) end,
  prev = function(m) assert(otom.prev(m) == last_key(m) and otom.prev(m, (otom.next(m))) == nil) end,
  ["at and position"] = function(m) assert((otom.position(m, (otom.at(m, -1))) or 0) == otom.size(m)) end,
  ["intern a value that is there"] = function(m)
    local key, value = otom.next(m)
    assert(key == nil or otom.intern(m, value) == key)
  end,
  ["size and length"] = function(m) assert(#m <= otom.size(m)) end,
}, { promise = "allocates nothing" })

local NAMES, MEMBERS = { "a", LONG, ABSENT }, { c = 0.5, b = 30, [LONG] = 1 }
local SHOWN = setmetatable({ "shown" }, { __tostring = function(self) return self[1] .. LONG end })

define({
  strict = function() assert(otom.strict(SOURCE)[3] == 30) end,
  ["strict with a factory"] = function() assert(otom.strict(SOURCE, otom.LAST, ipairs)[3] == 30) end,
  ["enum of a list"] = function() assert(otom.enum(NAMES, 0)[LONG] == 1) end,
  ["enum in the order of its values"] = function() assert(otom.next(otom.enum(MEMBERS), nil) == "c") end,
  ["enum in the order of its names"] = function(_, object) assert(otom.enum({ b = object, a = 1 }).b == object) end,
  ["enum of a list from a factory"] = function() assert(otom.enum(NAMES, 0, ipairs)[LONG] == 1) end,
  ["enum in the order of a factory"] = function(_, object)
    assert(otom.next(otom.enum({ LONG, object, ABSENT, 2, "a", 1 }, nil, in_order), LONG) == ABSENT)
  end,
}, { maps = ANY_MAP })

define({
  ["strict of a repeat"] = function() otom.strict({ LONG, 1, LONG }) end,
  ["enum of a repeat"] = function() otom.enum({ ABSENT, "absent" }) end,
  ["enum of a repeat from a factory"] = function() otom.enum({ "a", LONG, "b", LONG }, nil, in_order) end,
}, { maps = ANY_MAP, refusal = "source is not one-to-one" })

define({
  ["enum of a name without a value"] = function() otom.enum({ "a", 1, LONG }, nil, in_order) end,
}, { maps = ANY_MAP, refusal = "must not be nil" })

define({
  ["enum of another shape"] = function() otom.enum(SOURCE) end,
}, { maps = ANY_MAP, refusal = "list of names" })

define({
  ["strict insert"] = function(m, object) m[object] = OTHER end,
  ["strict edit"] = function(m) m[otom.next(m)] = LONG end,
  ["strict set"] = function(m) otom.set(m, "key", m[last_key(m)]) end,
  ["strict update"] = function(m) otom.update(m, { [otom.next(m)] = "value", key = m[otom.next(m)] }) end,
  ["strict copy"] = function(m) assert(tostring(otom.copy(m)):find("^strict")) end,
}, { maps = STRICT_MAPS })

define({
  ["strict write of a value that is taken"] = function(m) m.taken = m[last_key(m)] end,
  ["strict write to the inverse"] = function(m) otom.inverse(m)[LONG] = m[PRESENT] and PRESENT or 2 end,
  ["strict update in conflict"] = function(m) otom.update(m, { key = "value", taken = m[last_key(m)] }) end,
}, { maps = STRICT_MAPS, refusal = "already has the key" })

define({
  ["strict update with a repeat"] = function(m) otom.update(m, { SHOWN, SHOWN }) end,
}, { maps = STRICT_MAPS, refusal = "source is not one-to-one" })

define({
  ["strict write with a nil key"] = function(m) m[nil] = m[last_key(m)] end,
}, { maps = STRICT_MAPS, refusal = "nil as a key" })

define({
  ["copy an enum"] = function(m) assert(otom.copy(m).absent == nil) end,
  ["translate by an enum"] = function(m) assert(otom.translate(m, LIST, 0)[2] == 0) end,
}, { maps = ENUMS })

define({
  ["read members until cached"] = function(m) for _ = 1, 20 * FULL do assert(m[PRESENT] == 2) end end,
}, { maps = ENUMS, promise = "never fails" })

define({
  ["read no member"] = function(m) return m[ABSENT] end,
  ["read no member of a view"] = function(m) return otom.view(m)[SHOWN] end,
}, { maps = ENUMS, refusal = "enum has no member" })

--- The side of the map that is a list, if one is.
local function list_of(m) return #m > 0 and m or otom.inverse(m) end

local LISTS = { STRICT_MAPS[1], table.unpack(MAPS) }

define({
  swap = function(m) if otom.size(m) > 0 then otom.swap(m, otom.next(m), (last_key(m))) end end,
  ["insert at the front"] = function(m, object) otom.insert(list_of(m), 1, object) end,
  ["insert at the end"] = function(m) otom.insert(m, ABSENT) end,
  remove = function(m) if otom.size(m) > 0 then otom.remove(list_of(m), 1) end end,
  ["move up"] = function(m) if otom.size(m) > 0 then otom.move(list_of(m), 1, #list_of(m)) end end,
  ["move down"] = function(m) if otom.size(m) > 0 then otom.move(list_of(m), #list_of(m), 2) end end,
  renumber = function(m) otom.renumber(m) end,
  ["renumber from 0"] = function(m) otom.renumber(otom.inverse(m), 0) end,
}, { maps = LISTS })

define({
  ["insert a value that is there"] = function(m) otom.insert(m, 1, PRESENT) end,
}, { maps = { MAPS[4] }, refusal = "already has the key" })

define({
  ["swap with an absent key"] = function(m) otom.swap(m, 1, ABSENT) end,
}, { maps = { MAPS[4] }, refusal = "not in the map" })

--- A list that lacks the key 2.
local function with_gap()
  local m = numbered(FULL, named)
  m[2] = nil
  return m
end

define({
  ["move across a gap"] = function(m) otom.move(m, FULL, 1) end,
}, { maps = { with_gap }, refusal = "not in the map" })

define({
  ["move out of bounds"] = function(m) otom.move(m, 1, FULL) end,
}, { maps = { MAPS[4] }, refusal = "out of bounds" })

-- A map that once had this many pairs has far more room than a few pairs need.
local ONCE = 1100

--- A map that has kept three of `ONCE` pairs, among them the last, with `name(key)` as their values.
local function shrunk(name)
  local m = numbered(ONCE, function(i) return -i end)
  for key = 1, ONCE do m[key] = (key == 2 or key == 30 or key == ONCE) and name(key) or nil end
  return m
end

local SHRUNK_MAPS = {
  function(watch) return shrunk(function(key) return key == 30 and watch({ named(key) }) or named(key) end) end,
  function() return otom.inverse(shrunk(named)) end,
}

define({
  ["renumber a map that has shrunk"] = function(m) otom.renumber(m) end,
}, { maps = SHRUNK_MAPS })

table.sort(OPERATIONS, function(a, b) return a.name < b.name end)

-- Every key and value that an operation adds or removes, but for objects.
local PROBES = { 0, 1, 2, 3, 4, 5, FULL, FULL + 1, -1, -FULL, 30, 0.5, "a", "b", "c", "key", "value", "new", "last" }
for _, key in ipairs({ "taken", LONG, ABSENT, OTHER, PRESENT, "name1", named(FULL) }) do PROBES[#PROBES + 1] = key end

return { ENUMS = ENUMS, OPERATIONS = OPERATIONS, PROBES = PROBES }
