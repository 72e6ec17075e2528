-- Right code, on which the Lua Language Server must give no warning. See scripts/check-types.sh.
local otom = require("otom")

-- A map with no annotation takes any key, and so does all that is made from it.
local Color = otom.new({ RED = 1 })
Color.BLUE = 2
print(Color.RED, otom.inverse(Color).x, otom.copy(Color).RED, otom.freeze(Color).RED, otom.view(Color).RED)

local list = otom.new({ "b", "a" })
table.insert(list, "c")
table.sort(list)
print(table.concat(list), table.remove(list), table.unpack(list))

---@type otom.Map<string, integer>, otom.Map<integer, string>
local ids, names = otom.new()
ids.red = 1
names[2] = "green"
ids.green = nil
table.sort(names)
for name, id in pairs(ids) do print(name:upper(), id + 1) end
for name, id in otom.next, ids do print(name:upper(), id + 1) end

-- An inverse has the types the other way round.
---@param m otom.Map<integer, string>
---@return otom.Map<string, integer>
local function invert(m) return otom.inverse(m) end
local _, copied = otom.copy(names)
local _, frozen = otom.freeze(names)
copied.blue = 3
table.sort(otom.inverse(ids))
print(invert(names).red, otom.inverse(names).red, otom.size(copied), frozen.red)

---@type otom.View<integer, string>, otom.View<string, integer>
local name_view, id_view = otom.view(names, ids)
id_view.blue = 3
print(id_view.red, invert(name_view), table.concat(name_view), (("red"):gsub("%a+", id_view)))

---@param m otom.AnyMap
local function show(m) print(m.red, m[1]) end
show(ids)
show(id_view)

---@type otom.RepeatMode, otom.IteratorFactory, otom.NonNil
local mode, factory, source = otom.FIRST, ipairs, { "a" }
otom.update(list, source, mode, factory)

for name, id in otom.prev, ids do print(name:upper(), id + 1) end
local last, last_id = otom.at(ids, -1)
if last then print(last:upper(), last_id + 1, otom.position(ids, last)) end
print(otom.keys(ids)[1]:upper(), otom.values(ids)[1] + 1, otom.keys(Color)[1]:upper(), table.concat(otom.values(list)))

local seat_of, guest_at = otom.strict({ ann = 1 })
seat_of.bob = 2
print(guest_at[1], otom.strict(), otom.strict("a=1", otom.LAST, function(text) return text:gmatch("(%a)=(%d)") end))

---@type otom.Map<string, integer>, otom.Map<integer, string>
local port_of, service_at = otom.strict()
print(port_of.ssh + 1, service_at[22]:upper())

local Door, door_name = otom.enum({ "OPEN", "SHUT" }, { first = 0 })
local Unit, unit_name = otom.enum({ METRE = "m" })
print(Door.OPEN + 1, door_name[0]:upper(), Unit.METRE:upper(), unit_name.m, otom.position(Door, "AJAR"))
for name, value in pairs(Door) do print(name:upper(), value + 1) end
for value, name in ipairs(door_name) do print(value + 1, name:upper()) end
print(otom.enum(list), otom.enum(id_view), otom.view(Door).OPEN, otom.copy(Door).OPEN)

local Size, size_name = otom.enum("SMALL=s", nil, function(text) return text:gmatch("(%u+)=(%l)") end)
print(Size.SMALL:upper(), size_name.s:upper(), otom.enum({ "OPEN" }, { first = 0 }, ipairs))
print(otom.enum({ "OPEN" }, nil, false), otom.enum({ "OPEN" }, {}))
print(otom.translate(names, { 1 }, { default = "?" })[1]:upper(), otom.translate(ids, { "red" }, {})[1] + 1)

otom.swap(names, 1, #names)
otom.swap(id_view, "red", "blue")
otom.insert(names, "cyan")
otom.insert(name_view, 1, "pink")
otom.insert(list, false)
otom.remove(list)
print(otom.remove(names, ids.red):upper(), otom.remove(names):upper())
otom.move(names, ids.red, 1)
otom.move(name_view, 1, #name_view)
otom.renumber(names)
otom.renumber(name_view, 0)

local list_view, index_view = otom.view(otom.new({ "a" }))
print(list_view[1], index_view.a, otom.view(names, ids, list))

local saved = otom.save(names)
print(saved.size + 1, saved.kind:upper(), saved.keys[1], otom.load(saved).red, otom.load({ otom_format = 1 }))

---@type otom.Map<integer, string>, otom.Map<string, integer>
local loaded_names, loaded_ids = otom.load(saved)
print(loaded_names[1]:upper(), loaded_ids.red + 1)
