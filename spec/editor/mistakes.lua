-- Wrong code. The Lua Language Server must give each warning named here. See scripts/check-types.sh.
local otom = require("otom")

---@type otom.Map<string, integer>, otom.Map<integer, string>
local ids, names = otom.new()

otom.nwe() -- warns: undefined-field
otom.new({}, "first") -- warns: param-type-mismatch
otom.size() -- warns: missing-parameter
otom.size("ids") -- warns: param-type-mismatch
otom.add(ids, nil, 1) -- warns: param-type-mismatch
otom.copy(ids) -- warns: discard-returns

ids.red = "one" -- warns: assign-type-mismatch
print(names.red) -- warns: undefined-field
print(otom.inverse(ids).red) -- warns: undefined-field
print(math.abs(otom.view(names)[1])) -- warns: param-type-mismatch
print(math.abs(otom.translate(names, { 1 })[1])) -- warns: param-type-mismatch

local first = otom.next(ids)
print(first:upper()) -- warns: need-check-nil

print(otom.at(ids, "red")) -- warns: param-type-mismatch
print(math.abs(otom.position(ids, "red"))) -- warns: param-type-mismatch
print(math.abs(otom.keys(ids)[1])) -- warns: param-type-mismatch
print(math.abs(otom.values(names)[1])) -- warns: param-type-mismatch

otom.strict({}, "first") -- warns: param-type-mismatch
otom.enum({ "OPEN" }) -- warns: discard-returns
print(otom.enum()) -- warns: missing-parameter
print(otom.enum("OPEN")) -- warns: param-type-mismatch
print(otom.enum({ "OPEN" }, 0)) -- warns: param-type-mismatch
print(otom.enum({ "OPEN" }, { first = "0" })) -- warns: assign-type-mismatch
print(otom.enum({ "OPEN" }, nil, "ipairs")) -- warns: param-type-mismatch
local _, door_name = otom.enum({ "OPEN" })
print(math.abs(door_name[1])) -- warns: param-type-mismatch

otom.swap(names, 1) -- warns: missing-parameter
otom.swap(names, 1, nil) -- warns: param-type-mismatch
otom.insert(names) -- warns: missing-parameter
otom.insert(names, "red", 1) -- warns: param-type-mismatch
otom.insert(names, 1, "red", "green") -- warns: redundant-parameter
otom.remove(names, "red") -- warns: param-type-mismatch
print(math.abs(otom.remove(names))) -- warns: param-type-mismatch
otom.move(names, 1) -- warns: missing-parameter
otom.move(names, "red", 1) -- warns: param-type-mismatch
otom.move(names, 1, 2, 3) -- warns: redundant-parameter
otom.renumber(names, "0") -- warns: param-type-mismatch

print(otom.translate(names, { 1 }, "?")) -- warns: param-type-mismatch
print(otom.view(names, "ids")) -- warns: param-type-mismatch
otom.save(names) -- warns: discard-returns
print(otom.save(names).pairs) -- warns: undefined-field
print(otom.load("{}")) -- warns: param-type-mismatch
