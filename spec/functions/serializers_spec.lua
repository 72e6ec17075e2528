-- Saves and maps in the hands of real serializers.
local otom = require("otom")
local helpers = require("spec.support.helpers")
local libraries = require("spec.support.libraries")
local saves = require("spec.support.saves")

--- Each writes a table as text, and reads that again.
local ROUND_TRIPS = {
  dkjson = function(json, data) return (json.decode(json.encode(data))) end,
  cjson = function(json, data) return json.decode(json.encode(data)) end,
  serpent = function(serpent, data) return select(2, assert(serpent.load(serpent.dump(data)))) end,
  MessagePack = function(packer, data) return packer.unpack(packer.pack(data)) end,
}

for library_name, round_trip in pairs(ROUND_TRIPS) do
  libraries.describe_with(library_name, "a save that has been through " .. library_name, function(library)
    local function reloaded(m) return (otom.load(round_trip(library, otom.save(m)))) end

    for name, make in pairs(saves.MAPS) do
      it("gives back " .. name, function()
        local m = make()
        saves.assert_state(saves.state_of(m), reloaded(m))
      end)
    end

    it("has the serializer's copies of the tables in the map", function()
      local m = reloaded((otom.new({ { name = "sword" }, { name = "shield" } })))
      assert.same({ { name = "sword" }, { name = "shield" } }, otom.totable(m))
    end)
  end)
end

libraries.describe_with("cjson", "cjson's null", function(json)
  it("is saved as text, and comes back", function()
    local saved = otom.save((otom.new({ json.null })))
    assert.same({ "otom:null" }, saved.values)
    assert.equal(json.null, otom.load(json.decode(json.encode(saved)))[1])
  end)

  it("is a hole in a list of a save", function()
    local saved = otom.save((otom.new({ "a", "b" })))
    saved.values[1] = json.null
    assert.error_matches(function() otom.load(saved) end, "damaged otom save: ")
  end)
end)

helpers.on_both_proxies("__serialize", function(new)
  it("gives a plain table of the pairs, for a proxy and for a view", function()
    local m = new(1, "a", "x", false)
    for _, subject in ipairs({ m, otom.view(m) }) do
      local result = debug.getmetatable(subject).__serialize(subject)
      assert.same({ "a", x = false }, result)
      assert.is_nil(debug.getmetatable(result))
    end
  end)
end)

libraries.describe_with("serpent", "serpent", function(serpent)
  it("saves the pairs of a proxy, a view and an enum", function()
    local m, inverse = otom.new({ "a", "b" })
    local data = { proxy = m, view = otom.view(inverse), enum = (otom.enum({ "A" })) }
    assert.same({ proxy = { "a", "b" }, view = { a = 1, b = 2 }, enum = { A = 1 } }, ROUND_TRIPS.serpent(serpent, data))
  end)
end)
