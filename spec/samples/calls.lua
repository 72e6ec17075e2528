-- Sample calls of each function and metamethod. Each sample is run while allocations fail, on a full stack, and
-- with a finalizer that writes in mid-call. It must end as it does undisturbed, or else change nothing.
local otom = require("otom")
local caches = require("spec.support.caches")
local in_order = require("spec.support.lists").in_order
local maps = require("spec.samples.maps")
local uninterned = require("spec.support.dialect").uninterned

---@class Sample
---@field [1] string what sets it apart from the other samples of its function
---@field [2] fun(m: any, given: Given): any makes the call. What it returns is compared too.
---@field maps? MakeMap[] the maps to run it on, by default `maps.USUAL`
---@field refusal? string a part of the error that it must raise
---@field may_refuse? boolean whether it raises on some of its maps
---@field promise? "never fails"|"allocates nothing" what it does when there is no memory
---@field has_steps? boolean whether it looks at the map more than once, so that a finalizer can come in between
---@field stopped_by_write? string a part of the error that it raises if a finalizer writes to the map

local FULL, LONG = maps.FULL, maps.LONG
local SOURCE = { "a", "b", 30, [LONG] = "c", [0.5] = LONG }
local OTHER_MAP = otom.new({ "b", [LONG] = "new" })
-- No interned string equals the last two, so to intern one is to allocate.
local PRESENT, ABSENT, OTHER = uninterned("name2"), uninterned("ab" .. "sent"), uninterned("ot" .. "her")
local LIST = { PRESENT, ABSENT, 1, LONG }
local NAMES, MEMBERS = { "a", LONG, ABSENT }, { c = 0.5, b = 30, [LONG] = 1 }
local SHOWN = setmetatable({ "shown" }, { __tostring = function(self) return self[1] .. LONG end })
local FROM_0, OR_0 = { first = 0 }, { default = 0 }
local SCATTERED_IDS, NAMES_WITH_IDS = { [900] = "a", [-1] = LONG, [30] = "b" }, { c = 30, [LONG] = 1, a = 2.0 }
local ROWS_WITH_REPEAT = { LONG, "a", "b", 1, LONG, SHOWN }

local function save_of(kind, keys, values, next_value)
  return {
    otom_format = 1, kind = kind, frozen = kind == "enum", size = #keys,
    keys = keys, values = values, next_key = false, next_value = next_value,
  }
end

-- The string in the last of these values is made by the load alone.
local SAVE = save_of("strict", { ABSENT, LONG, "otom:float:0.5" }, { 1, SHOWN, "otom:string:%FF" .. LONG }, 7)
local SAVED_ENUM, DAMAGED_SAVE = save_of("enum", NAMES, { 3, 2, 1 }, 4), save_of("strict", { LONG, LONG }, { 1, 2 }, 3)

-- These are read after each call. List each key and value that a sample adds or removes, but for objects.
local PROBES = {
  0, 1, 2, 3, 4, 5, 6, FULL, FULL + 1, -1, -FULL, 30, 0.5, "a", "b", "c", "e", "f", "key", "value", "new", "last",
  "taken", LONG, ABSENT, OTHER, PRESENT, "name1", maps.named(FULL),
}

local NEVER_FAILS, NO_MEMORY = "never fails", "allocates nothing"
local REPEAT, TAKEN, NO_MEMBER = "source is not one-to-one", "already has the key", "enum has no member"
local SORTING = "while sorting it"

local function by_name(a, b) return tostring(a) > tostring(b) end

---@type table<string, Sample[]>
local calls = {}

-- Making a map.

calls.new = {
  { "from a table", function() return (otom.new(SOURCE)) end },
  { "from a list", function(_, given)
    assert(otom.new({ 1, "a", ABSENT, given.object, "a" }, otom.FIRST)[4] == given.object)
  end },
  { "with a factory", function() assert(otom.new(SOURCE, otom.LAST, ipairs)[3] == 30) end },
  { "from a map", function(m) assert(otom.equal(m, (otom.new(m)))) end },
  { "from scattered ids", function() return (otom.new(SCATTERED_IDS)) end, maps = maps.ANY },
  { "from names with ids", function() return (otom.new(NAMES_WITH_IDS)) end, maps = maps.ANY },
}

calls.strict = {
  { "from a table", function() assert(otom.strict(SOURCE)[3] == 30) end, maps = maps.ANY },
  { "with a factory", function() assert(otom.strict(SOURCE, otom.LAST, ipairs)[3] == 30) end, maps = maps.ANY },
  { "of a repeat", function() otom.strict({ LONG, 1, LONG }) end, maps = maps.ANY, refusal = REPEAT },
  { "of a repeated key", function() otom.strict(ROWS_WITH_REPEAT, nil, in_order) end,
    maps = maps.ANY, refusal = REPEAT },
  { "of a row without a value", function() otom.strict({ "a", 1, LONG }, nil, in_order) end,
    maps = maps.ANY, refusal = "no value" },
}

calls.enum = {
  { "of a list", function() assert(otom.enum(NAMES, FROM_0)[LONG] == 1) end, maps = maps.ANY },
  { "in the order of its values", function() assert(otom.next(otom.enum(MEMBERS), nil) == "c") end, maps = maps.ANY },
  { "in the order of its names", function(_, given)
    assert(otom.enum({ b = given.object, a = 1 }).b == given.object)
  end, maps = maps.ANY },
  { "of a list from a factory", function() assert(otom.enum(NAMES, FROM_0, ipairs)[LONG] == 1) end,
    maps = maps.ANY },
  { "in the order of a factory", function(_, given)
    assert(otom.next(otom.enum({ LONG, given.object, ABSENT, 2, "a", 1 }, nil, in_order), LONG) == ABSENT)
  end, maps = maps.ANY },
  { "of a repeat", function() otom.enum({ ABSENT, "absent" }) end, maps = maps.ANY, refusal = REPEAT },
  { "of a repeat from a factory", function() otom.enum({ "a", LONG, "b", LONG }, nil, in_order) end,
    maps = maps.ANY, refusal = REPEAT },
  { "of a name without a value", function() otom.enum({ "a", 1, LONG }, nil, in_order) end,
    maps = maps.ANY, refusal = "must not be nil" },
  { "of another shape", function() otom.enum(SOURCE) end, maps = maps.ANY, refusal = "list of names" },
  { "with an unknown option", function() otom.enum(NAMES, OR_0) end, maps = maps.ANY, refusal = "bad argument" },
}

calls.copy = {
  { "of any map", function(m) return (otom.copy(m)) end },
  { "of a strict map", function(m) assert(otom.save((otom.copy(m))).kind == "strict") end, maps = maps.STRICT },
  { "of an enum", function(m) assert(otom.copy(m).absent == nil) end, maps = maps.ENUMS },
}

-- Saving a map.

local function saved_lists(m)
  local saved = otom.save(m)
  assert(saved.size == #saved.keys and saved.size == #saved.values, "the save is torn")
  return saved.keys, saved.values
end

calls.save = {
  { "of any map", saved_lists },
  { "that needs text", saved_lists, maps = maps.AWKWARD },
  { "of an enum", saved_lists, maps = maps.ENUMS },
}

calls.load = {
  { "of a strict map", function() return otom.load(SAVE) end, maps = maps.ANY },
  { "of an enum", function() return otom.load(SAVED_ENUM) end, maps = maps.ANY },
  { "of a damaged save", function() otom.load(DAMAGED_SAVE) end, maps = maps.ANY, refusal = "damaged otom save" },
}

-- Using it as a table.

calls.__index = {
  { "until cached", function(m, given)
    for _ = 1, 20 * FULL do
      assert(m[given.first_key] == given.first_value)
      if caches.served_from(m) then break end
    end
  end, promise = NEVER_FAILS, has_steps = true },
  { "of uninterned strings", function(m) assert(m[PRESENT] == m.name2 and m[ABSENT] == nil) end,
    promise = NEVER_FAILS, has_steps = true },
  { "of members until cached", function(m) for _ = 1, 20 * FULL do assert(m[PRESENT] == 2) end end,
    maps = maps.ENUMS, promise = NEVER_FAILS },
  { "of no member", function(m) return m[ABSENT] end, maps = maps.ENUMS, refusal = NO_MEMBER },
  { "of no member of a view", function(m) return otom.view(m)[SHOWN] end, maps = maps.ENUMS, refusal = NO_MEMBER },
}

calls.__newindex = {
  { "of a new pair", function(m) m[LONG] = "new" end },
  { "of an object", function(m, given) m[given.object] = given.object end },
  { "of uninterned strings", function(m) m[ABSENT] = OTHER end },
  { "of a new value", function(m) m[1] = LONG end },
  { "of a new key", function(m, given) m[given.object] = given.last_value end },
  { "that matches two pairs", function(m, given) m[given.first_key] = given.last_value end },
  { "by table.insert", function(m) table.insert(m, "last") end, has_steps = true },
  { "that moves the last item up", function(m, given) m[given.length + 1] = given.last_value end,
    maps = maps.UNSTRICT_LISTS },
  { "of a new value to a kept place", function(m, given) m[2] = given.object end, maps = maps.KEPT_PLACE },
  { "that shifts an item to a kept place", function(m, given) m[2] = given.first_value end, maps = maps.KEPT_PLACE },
  { "of NaN", function(m) m[0 / 0] = 1 end, refusal = "NaN" },

  { "that deletes by key", function(m, given) m[given.last_key] = nil end, promise = NEVER_FAILS },
  { "that deletes by value", function(m, given) m[nil] = given.first_value end, promise = NEVER_FAILS },
  { "that deletes uninterned strings", function(m) m[PRESENT], m[nil], m[ABSENT] = nil, PRESENT, nil end,
    promise = NEVER_FAILS, has_steps = true },
  { "that deletes every pair", function(m) for key in otom.next, m do m[key] = nil end end,
    promise = NEVER_FAILS, has_steps = true },

  { "of a new pair, strictly", function(m, given) m[given.object] = OTHER end, maps = maps.STRICT },
  { "of a new value, strictly", function(m, given) m[given.first_key] = LONG end, maps = maps.STRICT },
  { "of a value that is taken", function(m, given) m.taken = given.last_value end,
    maps = maps.STRICT, refusal = TAKEN },
  { "of a value that the inverse has", function(m, given)
    otom.inverse(m)[LONG] = given.first_key == 1 and 2 or PRESENT
  end, maps = maps.STRICT, refusal = TAKEN },
  { "of a nil key", function(m, given) m[nil] = given.last_value end, maps = maps.STRICT, refusal = "nil as a key" },
}

calls.__len = { { "of any map", function(m) return #m end, promise = NO_MEMORY } }
calls.__pairs = { { "to the end", function(m) for key in pairs(m) do assert(m[key]) end end, has_steps = true } }
calls.__serialize = { { "of any map", function(m) return debug.getmetatable(m).__serialize(m) end } }

-- Each pair in the text takes several allocations, and a run is made for each, so these maps are tiny.
calls.__tostring = { { "of a few pairs", function(m) return (tostring(m):gsub(": %w+", "")) end, maps = maps.TINY } }

-- Lists.

calls.swap = {
  { "of the ends", function(m, given)
    if given.first_key then otom.swap(m, given.first_key, given.last_key) end
  end, maps = maps.LISTS },
  { "with a long key", function(m) otom.swap(m, 1, LONG) end, maps = maps.MIXED },
  { "with an absent key", function(m) otom.swap(m, 1, ABSENT) end, maps = maps.WORN_LIST, refusal = "not in the map" },
}

calls.move = {
  { "up", function(_, given) if given.length > 0 then otom.move(given.list, 1, given.length) end end,
    maps = maps.LISTS },
  { "down", function(_, given) if given.length > 0 then otom.move(given.list, given.length, 2) end end,
    maps = maps.LISTS },
  { "across a gap", function(m) otom.move(m, FULL, 1) end, maps = maps.LIST_WITH_GAP, refusal = "not in the map" },
  { "out of bounds", function(m) otom.move(m, 1, FULL) end, maps = maps.WORN_LIST, refusal = "out of bounds" },
}

calls.insert = {
  { "at the front", function(_, given) otom.insert(given.list, 1, given.object) end, maps = maps.LISTS },
  { "at the end", function(m) otom.insert(m, ABSENT) end, maps = maps.LISTS },
  { "to a kept place", function(m) otom.insert(m, ABSENT) end, maps = maps.KEPT_PLACE },
  { "beside a long key", function(m) otom.insert(m, 1, "new") end, maps = maps.MIXED },
  { "of a value that is there", function(m) otom.insert(m, 1, PRESENT) end, maps = maps.WORN_LIST, refusal = TAKEN },
}

calls.remove = {
  { "at the front", function(_, given) return given.length > 0 and otom.remove(given.list, 1) end, maps = maps.LISTS },
  { "beside a long key", function(m) return otom.remove(m, 1) end, maps = maps.MIXED },
}

calls.renumber = {
  { "from 1", function(m) otom.renumber(m) end, maps = maps.LISTS },
  { "from 0", function(m) otom.renumber(otom.inverse(m), 0) end, maps = maps.LISTS, may_refuse = true },
  { "of keys that fall", function(m) otom.renumber(otom.inverse(m)) end, maps = maps.NUMBERS, refusal = "otom.sort" },
  { "of numbers, from 0", function(m) otom.renumber(m, 0) end, maps = maps.NUMBERS },
  { "of a long key", function(m) otom.renumber(m, 2) end, maps = maps.MIXED },
  { "of a map that has shrunk", function(m) otom.renumber(m) end, maps = maps.SHRUNK },
}

-- The order of the pairs.

calls.next = {
  { "from the last key", function(m, given) assert(otom.next(m, given.last_key) == nil) end, promise = NO_MEMORY },
  { "from an uninterned string", function(m, given) return given.first_key == "name1" and otom.next(m, PRESENT) end,
    promise = NO_MEMORY },
}

calls.prev = {
  { "from either end", function(m, given)
    assert(otom.prev(m) == given.last_key and otom.prev(m, given.first_key) == nil)
  end, promise = NO_MEMORY },
}

calls.at = { { "of the last pair", function(m) return otom.at(m, -1) end, promise = NO_MEMORY } }

calls.position = {
  { "of the last key", function(m, given) assert((otom.position(m, given.last_key) or 0) == otom.size(m)) end,
    promise = NO_MEMORY },
}

calls.sort = {
  { "by a function", function(m) otom.sort(m, by_name) end, stopped_by_write = SORTING },
  { "with <", function(m) otom.sort(otom.inverse(m)) end, may_refuse = true, stopped_by_write = SORTING },
}

-- Asking about a map, and getting a table.

calls.size = {
  { "of any map", function(m) return otom.size(m) end, promise = NO_MEMORY },
  { "of a bad argument", function() otom.size(SOURCE) end, refusal = "bad argument" },
}

calls.inverse = { { "of any map", function(m) return otom.inverse(m) end, promise = NO_MEMORY } }
calls.type = { { "of any map", function(m) return otom.type(m) end } }
calls.equal = { { "with the inverse", function(m) return otom.equal(m, otom.inverse(m)) end, promise = NO_MEMORY } }
calls.totable = { { "of any map", function(m) return otom.totable(m) end } }
calls.keys = { { "of any map", function(m) return otom.keys(m) end } }
calls.values = { { "of any map", function(m) return otom.values(m) end } }

calls.view = {
  { "and a write to it", function(m) otom.view(m)[LONG] = "new" end },
  { "of both sides", function(m) assert(otom.inverse((select(2, otom.view(m, otom.inverse(m))))) == m) end },
}

calls.translate = {
  { "with a default", function(m) return otom.translate(m, LIST, OR_0) end },
  { "by an enum", function(m) assert(otom.translate(m, LIST, OR_0)[2] == 0) end, maps = maps.ENUMS },
}

-- Writing with more control.

calls.set = {
  { "of a new pair", function(m) return otom.set(m, "key", "value") end },
  { "of a long value", function(m) return otom.set(m, 1, LONG) end, maps = maps.MIXED },
  { "in a strict map", function(m, given) return otom.set(m, "key", given.last_value) end, maps = maps.STRICT },
}

calls.add = {
  { "of a new pair", function(m, given) return otom.add(m, "new", given.object) end },
  { "of a key that may be there", function(m) return otom.add(m, 1, "value") end },
}

calls.intern = {
  { "of a long string", function(_, given) return otom.intern(given.list, LONG) end },
  { "of an uninterned string", function(_, given) return otom.intern(given.list, ABSENT) end },
  { "on the wrong side", function(m) otom.intern(otom.inverse(m), ABSENT) end,
    maps = maps.WORN_LIST, refusal = "no integer key" },
  { "of a value that is there", function(m, given)
    assert(given.first_key == nil or otom.intern(m, given.first_value) == given.first_key)
  end, promise = NO_MEMORY },
}

calls.update = {
  { "from a table", function(m) otom.update(m, SOURCE) end },
  { "from scattered ids", function(m) otom.update(m, SCATTERED_IDS) end },
  { "that rotates items", function(m, given) otom.update(m, { given.last_value, [5] = given.first_value }) end,
    maps = maps.KEPT_PLACE },
  { "with FIRST", function(m) otom.update(m, SOURCE, otom.FIRST) end },
  { "with FIRST and a factory", function(m) otom.update(m, SOURCE, otom.FIRST, ipairs) end },
  { "with uninterned strings", function(m, given) otom.update(m, { ABSENT, PRESENT, given.object }, otom.LAST) end },
  { "that evicts", function(m) otom.update(m, { "b", LONG, [LONG] = "new" }, otom.LAST) end, maps = maps.MIXED },
  -- Reading a map takes less stack than reading a table, so here the last steps need the most.
  { "from another map", function(m) otom.update(m, OTHER_MAP, otom.LAST) end, maps = maps.MIXED },
  { "from the inverse", function(m) otom.update(m, otom.inverse(m), otom.LAST) end, has_steps = true },
  { "twice", function(m, given)
    otom.update(otom.new(), { given.object })
    otom.update(m, { key = "value" })
  end },
  { "in conflict", function(m, given) otom.update(m, { taken = given.first_value }) end, may_refuse = true },
  { "of a strict map", function(m, given)
    otom.update(m, { [given.first_key] = "value", key = given.first_value })
  end, maps = maps.STRICT },
  { "of a strict map, in conflict", function(m, given) otom.update(m, { key = "value", taken = given.last_value }) end,
    maps = maps.STRICT, refusal = TAKEN },
  { "of a strict map, with a repeat", function(m) otom.update(m, { SHOWN, SHOWN }) end,
    maps = maps.STRICT, refusal = REPEAT },
}

calls.clear = {
  { "of any map", function(m) otom.clear(m) end },
  { "of long strings", function(m) otom.clear(m) end, maps = maps.MIXED },
}

calls.freeze = { { "of any map", function(m) return otom.freeze(m) end, promise = NO_MEMORY } }

return { BY_FUNCTION = calls, PROBES = PROBES }
