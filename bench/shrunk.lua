-- Every function and metamethod, on a map of 10 pairs that once had a million and on one that was always small.
local otom = require("otom")
local common = require("bench.common")

local SIZE, FORMER_SIZE = 10, 1000000
-- Many more calls would spread a cost that comes once, or use up the map's space and so shrink it.
local CALLS = 200

local items = common.list(SIZE, common.name)
local twin = otom.new(items)

--- Each call tells whether its result was right, and leaves the map with the pairs of `items`.
---@type table<string, fun(m: any, inverse: any): any>
local calls = {
  __index = function(m, inverse) return inverse[m[5]] == 5 end,
  __len = function(m) return #m == SIZE end,
  __serialize = function(m) return #debug.getmetatable(m).__serialize(m) == SIZE end,
  __tostring = function(m) return tostring(m) ~= "" end,
  at = function(m) return otom.at(m, 5) == 5 end,
  copy = function(m) return #otom.copy(m) == SIZE end,
  enum = function(_, inverse) return otom.enum(inverse).name5 == 5 end,
  equal = function(m) return otom.equal(m, twin) and otom.equal(twin, m) end,
  freeze = function(m) return otom.freeze(m) == m end,
  inverse = function(m, inverse) return otom.inverse(m) == inverse end,
  keys = function(m) return #otom.keys(m) == SIZE end,
  load = function(m) return #otom.load(otom.save(m)) == SIZE end,
  new = function(m) return #otom.new(m) == SIZE end,
  next = function(m) return otom.next(m) == 1 and otom.next(m, SIZE) == nil end,
  position = function(m) return otom.position(m, 5) == 5 end,
  prev = function(m) return otom.prev(m) == SIZE and otom.prev(m, 5) == 4 end,
  save = function(m) return otom.save(m).size == SIZE end,
  size = function(m) return otom.size(m) == SIZE end,
  strict = function(m) return #otom.strict(m) == SIZE end,
  totable = function(m) return #otom.totable(m) == SIZE end,
  translate = function(_, inverse) return otom.translate(inverse, items)[5] == 5 end,
  type = function(m) return otom.type(m) == "otom" end,
  values = function(m) return #otom.values(m) == SIZE end,
  view = function(m) return #otom.view(m) == SIZE end,
}

function calls.__pairs(m)
  local count = 0
  for _ in pairs(m) do count = count + 1 end
  return count == SIZE
end

--- These write, and then undo the write if there is anything to undo. The check at the end is their only one.
---@type table<string, fun(m: any, inverse: any)>
local writes = {
  renumber = function(m) otom.renumber(m) end,
  sort = function(m) otom.sort(m) end,
  update = function(m) otom.update(m, items) end,
}

function writes.__newindex(m)
  m.extra = "extra"
  m.extra = nil
end

function writes.add(m)
  assert(otom.add(m, "extra", "extra"))
  m.extra = nil
end

function writes.clear(m)
  otom.clear(m)
  otom.update(m, items)
end

function writes.insert(m)
  otom.insert(m, 5, "extra")
  otom.remove(m, 5)
end

function writes.intern(m) m[otom.intern(m, "extra")] = nil end

function writes.move(m)
  otom.move(m, 2, 9)
  otom.move(m, 9, 2)
end

function writes.remove(m) otom.insert(m, otom.remove(m)) end

function writes.set(m) otom.set(m, 5, (otom.set(m, 5, "extra"))) end

function writes.swap(m)
  otom.swap(m, 2, 9)
  otom.swap(m, 9, 2)
end

local large

--- Makes a map of a million pairs, and deletes all but `kept` of them, which stand `spacing` apart in the order.
---@param kept integer
---@param spacing integer
local function shrunk_map(kept, spacing)
  -- Copying is much quicker than making the strings and hashing them again.
  large = large or otom.new(common.list(FORMER_SIZE, function(i) return "former" .. i end))
  local m, inverse = otom.copy(large)
  for key = 1, FORMER_SIZE do
    if key % spacing ~= 0 or key > kept * spacing then m[key] = nil end
  end
  -- A pair keeps its place through a new value or a new key. With the keys 1 to 10, every function applies.
  for i = 1, kept do
    m[i * spacing] = items[i]
    inverse[items[i]] = i
  end
  return m, inverse
end

--- Each sample has a map of its own, since an earlier call may have shrunk the map or earned it a cache.
---@type Workload
local function after_the_first_call(case)
  local call, has_result = case.call, case.has_result
  local expected = { keys = common.list(case.size, common.id), values = common.list(case.size, common.name) }
  return function(entrant)
    local m, inverse = otom.new(expected.values)
    if entrant.has_shrunk then m, inverse = shrunk_map(case.size, case.spacing) end
    -- One step of the collector over the million would outweigh all the calls.
    collectgarbage("stop")
    call(m, inverse)
    local start = os.clock()
    for _ = 1, CALLS do
      if not call(m, inverse) and has_result then error("wrong result") end
    end
    local time = (os.clock() - start) * 1e9 / CALLS
    collectgarbage("restart")
    common.check(expected, m, inverse)
    return time
  end
end

local function update_emptied(m)
  otom.update(m, { extra = "extra" })
  m.extra = nil
end

-- The names come from the module itself, so that a new function cannot go without a row.
local names = {}
for _, functions in ipairs({ otom, debug.getmetatable((otom.new())) }) do
  for name, member in pairs(functions) do
    if type(member) == "function" then names[#names + 1] = name end
  end
end
table.sort(names)

---@type Case[]
local cases = {
  { "shrunk: update, emptied", after_the_first_call, size = 0, spacing = 1, call = update_emptied },
}
for _, name in ipairs(names) do
  local call = calls[name] or writes[name] or error("bench/shrunk.lua has no row for " .. name)
  for _, shape in ipairs({ { "list", 1 }, { "scattered", FORMER_SIZE // SIZE } }) do
    local label = ("shrunk: %s, %s"):format(name, shape[1])
    cases[#cases + 1] = { label, after_the_first_call, size = SIZE, spacing = shape[2], call = call }
    cases[#cases].has_result = calls[name] ~= nil
  end
end
return cases
