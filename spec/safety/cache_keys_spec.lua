-- Keys that a Lua table is slow with must not be put in one.
local otom = require("otom")
local caches = require("spec.support.caches")
local dialect = require("spec.support.dialect")

local function read(m, times)
  for i = 1, times do local _ = m[i] end
end

local function name(i) return "name" .. i end

describe("keys that share the nodes of a table", function()
  local SIZE = 3000
  -- Lua 5.3 hashes an integer by its low bits, and 5.4.4 and later by a remainder.
  local stride = dialect.minor == 3 and 1 << 16 or 4095 * 8191
  local patterns = {
    ["clock readings"] = function(i) return 1.8e9 + i / 1000 end,
    ["negative clock readings"] = function(i) return -1.8e9 - i / 1000 end,
    ["multiples of a table's size"] = function(i) return i * stride end,
    ["a few of those among others"] = function(i) return i % 50 == 0 and i * stride or -i end,
  }

  if dialect.minor == 3 then
    -- Of a string of 32 bytes or more, it hashes one byte in every two or more, from the end.
    patterns["long paths"] = function(i) return ("/var/spool/%05d/"):format(i) .. ("x"):rep(120) end
    patterns["strings of 32 bytes"] = function(i) return (("%04d"):format(i):gsub(".", "%0-")) .. ("x"):rep(24) end
  end

  for pattern, key in pairs(patterns) do
    local function is_ever_served(m)
      for _ = 1, 50 do
        read(m, SIZE)
        if caches.served_from(m) then return true end
      end
      return false
    end

    it("get no cache: " .. pattern, function()
      local m = otom.new()
      for i = 1, SIZE do m[key(i)] = i end
      assert.is_false(is_ever_served(m))
    end)

    it("end a cache that has room for them, through either side: " .. pattern, function()
      for side = 1, 2 do
        local m, inverse = otom.new()
        for i = 1, SIZE do m[name(i)] = name(i) end
        caches.outgrow(m)
        for i = 1, SIZE do
          if side == 1 then m[key(i)] = i else inverse[i] = key(i) end
        end
        assert.is_nil(caches.served_from(m))
        assert.is_table(caches.served_from(inverse))
      end
    end)
  end

  it("get no cache: objects whose addresses leave the same remainder", function()
    -- A table for 64 keys divides an address by 63. The others are kept, so that none comes again.
    local m, others = otom.new(), {} -- luacheck: ignore 241
    while otom.size(m) < 64 do
      local object = {}
      local address = tonumber(tostring(object):match("%x+$"), 16)
      if (address & 0xffffffff) % 63 == 0 then otom.intern(otom.inverse(m), object) else others[object] = true end
    end
    read(m, 10000)
    assert.is_nil(caches.served_from(m))
  end)

  it("are not mistaken for keys that spread out", function()
    local spread = { function(i) return i * 1009 end, function(i) return i + 0.5 end, function(i) return -i end }
    spread[#spread + 1] = function() return {} end
    spread[#spread + 1] = function(i) return ("%08x-%027x"):format(i * 0x9e3779b1 & 0xffffffff, i * 0x85ebca6b) end
    if dialect.minor > 3 then spread[#spread + 1] = function(i) return i << 32 end end
    for _, key in ipairs(spread) do
      local m = otom.new()
      for i = 1, SIZE do m[key(i)] = i end
      assert.is_true(caches.warm(m) < 3 * SIZE)
    end
  end)
end)

describe("very long keys", function()
  local function long(i) return ("x"):rep(1000) .. i end

  local function is_served_after_reads_of(key)
    local m = otom.inverse((otom.new({ long(1), long(2) })))
    for _ = 1, 1000 do local _ = m[key(m)] end
    return caches.served_from(m) ~= nil
  end

  it("earn a cache when the stored strings themselves are looked up", function()
    assert.is_true(is_served_after_reads_of(otom.next))
  end)

  it("earn none by new copies, where a table would have to hash every byte of each", function()
    for i = 1, 3, 2 do assert.equal(dialect.minor == 3, is_served_after_reads_of(function() return long(i) end)) end
  end)
end)
