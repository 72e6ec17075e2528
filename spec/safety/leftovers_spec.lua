-- What a map must let go of, or never take, so that it does not use up a host's memory.
local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")

local allocated, heap, numbered = collector.allocated, collector.heap, helpers.numbered

-- These make only a few writes. After many, a map hands its loops their keys and forgets them anyway.
describe("a loop that was abandoned and collected", function()
  it("does not keep the one key that was evicted under it", function()
    local watch, survivors = collector.watcher()
    local _, ids = numbered(8, function() return watch({}) end)
    local open = { pairs(ids) }
    open[1](ids)
    ids.other = 5
    assert.equal(8, survivors())
    open[1] = nil
    assert.equal(7, survivors())
    assert.equal(8, otom.size(ids))
  end)

  it("does not make later loops count as open once they have ended", function()
    local m = numbered(8)
    local function evict() m[0.5], m[5] = -5, -5 end
    pairs(m)(m)
    heap()
    evict()
    collectgarbage("stop")
    helpers.flatten(m)
    local before = collectgarbage("count")
    evict()
    local after = collectgarbage("count")
    collectgarbage("restart")
    assert.equal(before, after)
  end)
end)

helpers.on_both_proxies("a map's storage", function(new)
  it("is given back when the other proxy clears it", function()
    local SIZE = 5000
    local m, inverse = new()
    local before = heap()
    for i = 1, SIZE do m[i] = -i end
    otom.clear(inverse)
    assert.is_true(heap() - before < 4 * SIZE)
    assert.equal(0, otom.size(m))
  end)
end)

describe("a long source of few values", function()
  it("never gets room for its whole length, not even for a moment", function()
    local LENGTH, source = 49000, {}
    for i = 1, LENGTH do source[i] = i % 98 end
    assert.is_true(allocated(function() otom.new(source, otom.FIRST) end) < 8 * LENGTH)
  end)
end)
