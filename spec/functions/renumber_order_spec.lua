-- `otom.renumber` goes by the order of the pairs. It reorders integer keys only if a sort has chosen that order.
local otom = require("otom")
local helpers = require("spec.support.helpers")

local assert_list, assert_pairs = helpers.assert_list, helpers.assert_pairs

local function assert_refused(m)
  local before, next_key = helpers.flatten(m), otom.save(m).next_key
  local message = "renumber would reorder the integer keys: call otom.sort first"
  helpers.assert_raises(message, function() otom.renumber(m, 100) end)
  assert_pairs(before, m)
  assert.equal(next_key, otom.save(m).next_key)
end

helpers.on_both_proxies("otom.renumber", function(new)
  it("refuses a list in which a deleted key has come back, until it is sorted", function()
    local m = new(1, "a", 2, "b", 3, "c", 4, "d", 2, nil, 3, nil, 2, "x")
    assert_refused(m)
    otom.sort(m)
    otom.renumber(m)
    assert_list({ "a", "x", "d" }, m)
  end)

  it("takes integer keys that rise, whatever lies between them", function()
    local m = new(math.mininteger, "a", "9", "b", 9.5, "c", 2.0, "d", 0.5, "e", math.maxinteger, "f")
    otom.renumber(m)
    assert_list({ "a", "b", "c", "d", "e", "f" }, m)
  end)

  it("refuses integer keys that fall, whatever lies between them", function()
    assert_refused(new(2, "a", "x", "b", 1.0, "c"))
    assert_refused(new(math.maxinteger, "a", math.mininteger, "b"))
  end)

  it("does not mind the order of the values", function()
    local m = new(1, 3, 5, 2, 6, 1)
    otom.renumber(m)
    assert_list({ 3, 2, 1 }, m)
  end)

  describe("after a sort", function()
    local m, inverse
    before_each(function()
      m, inverse = new(1, "c", 2, "b", 3, "a")
      otom.sort(inverse)
    end)

    it("of either side reorders the keys", function()
      otom.renumber(m)
      assert_list({ "a", "b", "c" }, m)
      otom.sort(m, function(a, b) return a > b end)
      otom.renumber(m)
      assert_list({ "c", "b", "a" }, m)
    end)

    it("that moved nothing reorders them too", function()
      m, inverse = new(2, "a", 1, "b")
      otom.sort(inverse)
      otom.renumber(m)
      assert_list({ "a", "b" }, m)
    end)

    it("reorders them after writes that add no pair, and so does a copy", function()
      m[3], inverse.c = "z", 0
      m[2] = nil
      m[1] = m[0]
      local copy = otom.copy(m)
      for _, list in ipairs({ m, copy }) do
        otom.renumber(list)
        assert_list({ "z", "c" }, list)
      end
    end)

    for how, add in pairs({
      ["an assignment"] = function() m[4] = "d" end,
      ["the inverse"] = function() inverse.d = "name" end,
      ["otom.insert"] = function() otom.insert(m, "d") end,
      ["otom.intern"] = function() otom.intern(m, "d") end,
      ["otom.update"] = function() otom.update(m, { [4] = "d" }) end,
      ["the second half of an exchange"] = function() m[1], m[2] = m[2], m[1] end,
    }) do
      it("refuses again once " .. how .. " has added a pair, and so does a copy", function()
        add()
        assert_refused(m)
        assert_refused((otom.copy(m)))
      end)
    end

    it("refuses again though the added pair has gone", function()
      m[4] = "d"
      m[4] = nil
      assert_refused(m)
    end)

    it("refuses a new map of the same pairs", function() assert_refused((otom.new(m))) end)
  end)

  it("refuses after a sort that failed", function()
    local m = new(2, "a", "x", "b", 1, "c")
    assert.has_error(function() otom.sort(m) end)
    assert_refused(m)
  end)
end)

describe("otom.renumber", function()
  it("refuses a copy of an enum, whose order no call of otom.sort has chosen", function()
    assert_refused((otom.copy(otom.inverse((otom.enum({ A = 2, B = 1, C = "x" }))))))
  end)
end)
