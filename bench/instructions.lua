-- Counts the instructions of each operation in two builds of otom. Unlike times, counts repeat.
-- Usage: lua bench/instructions.lua OLD.so NEW.so [a Lua pattern for the rows]
local SIZE, PASSES = 2000, 5
-- Lua's string seed moves a count by up to 5%, so the least of a few runs is taken.
local RUNS = 3

---@param prefix string
---@return string[]
local function strings(prefix)
  local list = {}
  for i = 1, SIZE do list[i] = prefix .. i end
  return list
end

local names, others = strings("name"), strings("other")
-- Lua does not intern a string of over 40 bytes, so otom must hash it to look it up.
local long_names = strings(("-"):rep(1000))
local id_of = {}
for id, name in ipairs(names) do id_of[name] = id end

---@param m any
---@param values string[]
local function assign_all(m, values)
  for i = 1, SIZE do m[i] = values[i] end
end

--- Makes one pass of `SIZE` operations, given the module and both sides of a new list.
---@class Operation
---@field [1] string
---@field [2] fun(otom: otom, m: any, inverse: any)
---@field items? string[] the items of the list, by default `names`
---@field reads? integer how many times each pair is read first
---@field needs? string a function that a build may lack

---@type Operation[]
local operations = {
  { "insert", function(otom) assign_all(otom.new(), names) end },
  { "evicting write", function(_, m)
    for i = 1, SIZE // 2 do m[i] = names[SIZE + 1 - i] end
    for i = 1, SIZE // 2 do m[-i] = names[SIZE + 1 - i] end
  end },
  { "delete and insert", function(_, m)
    for i = 1, SIZE do
      m[i] = nil
      m[i] = names[i]
    end
  end },
  { "new value for a key", function(_, m) assign_all(m, others) end },
  { "the same, with both sides cached", function(_, m) assign_all(m, others) end, reads = 5 },
  { "set", function(otom, m)
    for i = 1, SIZE do otom.set(m, i, others[i]) end
  end },
  { "uncached read", function(_, _, inverse)
    for i = 1, SIZE do local _ = inverse[names[i]] end
  end },
  { "#", function(_, m)
    for _ = 1, SIZE do local _ = #m end
  end },
  { "intern, present", function(otom, m)
    for i = 1, SIZE do otom.intern(m, names[i]) end
  end },
  { "intern, absent", function(otom, m)
    for i = 1, SIZE do otom.intern(m, others[i]) end
  end },
  { "next", function(otom, m)
    for _ in otom.next, m do end -- luacheck: ignore 542
  end },
  { "pairs", function(_, m)
    for _, _ in pairs(m) do end -- luacheck: ignore 542
  end },
  { "pairs, of the inverse", function(_, _, inverse)
    for _, _ in pairs(inverse) do end -- luacheck: ignore 542
  end },
  { "pairs, over long keys", function(_, _, inverse)
    for _, _ in pairs(inverse) do end -- luacheck: ignore 542
  end, items = long_names },
  { "pairs, with a write in each step", function(_, m)
    for i in pairs(m) do m[i] = others[i] end
  end },
  { "pairs, left early", function(_, m)
    for _ = 1, SIZE do
      for _ in pairs(m) do break end -- luacheck: ignore 512
    end
  end },
  { "update", function(otom, m) otom.update(m, others) end },
  { "update, two pairs", function(otom, m)
    for i = 1, SIZE do otom.update(m, { others[i], names[2] }) end
  end },
  { "new(list)", function(otom) otom.new(names) end },
  { "new(t), with string keys", function(otom) otom.new(id_of) end },
  { "new(list, FIRST, ipairs)", function(otom) otom.new(names, otom.FIRST, ipairs) end },
  { "new(m)", function(otom, m) otom.new(m) end },
  { "translate", function(otom, _, inverse) otom.translate(inverse, names) end },
  { "sort", function(otom, _, inverse) otom.sort(inverse) end },
  { "swap", function(otom, m)
    for i = 1, SIZE do otom.swap(m, i, SIZE + 1 - i) end
  end, needs = "swap" },
  { "move, by one place", function(otom, m)
    for i = 1, SIZE do otom.move(m, i, i % 2 == 0 and i - 1 or i + 1) end
  end, needs = "move" },
  { "move, for each item shifted", function(otom, m) otom.move(m, 1, SIZE) end, needs = "move" },
  { "remove, for each item shifted", function(otom, m) otom.remove(m, 1) end, needs = "remove" },
}

---@param pattern string
---@return Operation[]
local function chosen(pattern)
  local rows = {}
  for _, operation in ipairs(operations) do
    if operation[1]:find(pattern) then rows[#rows + 1] = operation end
  end
  return rows
end

--- Runs under callgrind, which writes out its count, and starts afresh, at each `os.clock`.
---@param module string
---@param pattern string
local function perform(module, pattern)
  local otom = assert(package.loadlib(module, "luaopen_otom"))()
  for _, operation in ipairs(chosen(pattern)) do
    local maps = {}
    for pass = 1, PASSES do
      local m, inverse = otom.new(operation.items or names)
      for i = 1, SIZE * (operation.reads or 0) do local _ = inverse[m[i % SIZE + 1]] end
      maps[pass] = { m, inverse }
    end
    collectgarbage()
    collectgarbage("stop")
    os.clock()
    for _, sides in ipairs(otom[operation.needs or "new"] and maps or {}) do operation[2](otom, sides[1], sides[2]) end
    os.clock()
  end
end

---@param module string
---@param pattern string
---@return number[] instructions for one operation of each row
local function count(module, pattern)
  local least, output = {}, os.tmpname()
  local command = "valgrind --quiet --tool=callgrind --dump-before=clock --combine-dumps=yes --callgrind-out-file=%q"
    .. " %q %q --perform %q %q"
  for _ = 1, RUNS do
    assert(os.execute(command:format(output, arg[-1], arg[0], module, pattern)))
    local part = 0
    for line in io.lines(output) do
      local total = line:match("^totals: (%d+)")
      part = part + (total and 1 or 0)
      if total and part % 2 == 0 then
        least[part // 2] = math.min(least[part // 2] or math.huge, total / (SIZE * PASSES))
      end
    end
  end
  os.remove(output)
  return least
end

if arg[1] == "--perform" then return perform(arg[2], arg[3]) end

assert(arg[2], "usage: lua bench/instructions.lua OLD.so NEW.so [PATTERN]")
local pattern = arg[3] or ""
local old, new = count(arg[1], pattern), count(arg[2], pattern)
print(("%-34s%10s%10s%10s"):format("Instructions, " .. _VERSION, "old", "new", "change"))
for row, operation in ipairs(chosen(pattern)) do
  local change = old[row] < 1 and "" or ("%+.1f%%"):format((new[row] / old[row] - 1) * 100)
  print(("%-34s%10.0f%10.0f%10s"):format(operation[1], old[row], new[row], change))
end
