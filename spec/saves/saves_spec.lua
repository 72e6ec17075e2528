-- The files in this folder stand for the saves that users have stored, which every later release must load.
-- Never change or delete one, or what is expected of it here. For a new format, add new files.
local json = require("dkjson")
local otom = require("otom")
local helpers = require("spec.support.helpers")
local saves = require("spec.support.saves")
local system = require("spec.support.system")

local function load_file(name) return (otom.load((assert(json.decode(helpers.read_file("spec/saves/" .. name)))))) end

---@type table<string, MapState>
local EXPECTED = {
  ["format_1_strict.json"] = {
    kind = "strict", frozen = false, next_key = 123456789012346, next_value = "none",
    keys = { 5, 0, 1, 99999999999999 }, values = { "sword", "nothing", "\u{e9}p\u{e9}e", "100%" },
  },
  ["format_1_texts.json"] = {
    kind = "ordinary", frozen = false, next_key = 123456789012346, next_value = "overflow",
    keys = { 123456789012345, math.mininteger, 2.0, "2", -0.0, math.huge, "Jos\xe9", "otom:null", false },
    values = { math.maxinteger, 2, 0.30000000000000004, 1e300, 5e-324, -math.huge, "\xff 100%\0", "a\0\n", true },
  },
  -- cjson writes an empty list as an object.
  ["format_1_empty.json"] = {
    kind = "strict", frozen = false, next_key = 0, next_value = "none", keys = {}, values = {},
  },
  ["format_1_enum.json"] = {
    kind = "enum", frozen = true, next_key = "none", next_value = 31,
    keys = { "WARN", "OFF", "ALL" }, values = { 30, false, 0 },
  },
  -- This one has been through a library that takes every number for a float.
  ["format_1_inverse_of_enum.json"] = {
    kind = "inverse of enum", frozen = true, next_key = 2, next_value = "none",
    keys = { 0, 1 }, values = { "SHUT", "OPEN" },
  },
}

local NULL_FILE = "format_1_null.json"

describe("a stored save", function()
  for name, expected in pairs(EXPECTED) do
    it("loads from " .. name, function() saves.assert_state(expected, load_file(name)) end)
  end

  -- Lua has no way to write the null pointer, and each C library prints it in its own way, but with no digit but 0.
  it("loads from " .. NULL_FILE, function()
    local m = load_file(NULL_FILE)
    assert.matches("^userdata: [^1-9a-fA-F]+$", tostring(m.nothing))
    saves.assert_state({
      kind = "ordinary", frozen = true, next_key = "none", next_value = "none",
      keys = { "nothing" }, values = { m.nothing },
    }, m)
  end)

  it("is checked here, if it is in this folder", function()
    for _, path in ipairs(system.list_files("spec/saves", ".json")) do
      local name = path:match("[^/]*$")
      assert(EXPECTED[name] or name == NULL_FILE, name .. " is not checked")
    end
  end)
end)
