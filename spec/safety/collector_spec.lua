local otom = require("otom")
local collector = require("spec.support.collector")
local helpers = require("spec.support.helpers")
local heap, numbered = helpers.heap, helpers.numbered

helpers.under_both_collectors("a map", function(mode)
  local watch, survivors, watched
  before_each(function() watch, survivors, watched = collector.watcher() end)

  it("is collected with the cycles that run through it", function()
    (function()
      local forward, reverse = otom.new()
      forward[watch(forward)] = watch(reverse)
      forward.owner = watch({ reverse, (pairs(forward)) })
    end)()
    assert.equal(0, survivors())
  end)

  for name, drop in pairs({
    ["deleted by key"] = function(m) m[m[1]] = nil end,
    ["deleted by value"] = function(m) m[nil] = m[m[1]] end,
    ["overwritten by plain values"] = function(m)
      m[m[1]] = 5
      m[6] = 5
    end,
    ["overwritten by objects"] = function(m)
      m[m[1]] = print
      m[next] = print
    end,
    evicted = function(m)
      m[1] = m[m[1]]
      m[1] = 5
    end,
    cleared = otom.clear,
  }) do
    it("at once releases objects that are " .. name, function()
      for side = 1, 2 do
        local m = select(side, otom.new())
        m[1] = watch({})
        m[m[1]] = watch({})
        local step = pairs(m)
        step(m, 1)
        assert.equal(2, survivors())
        drop(m)
        m[1] = nil
        assert.equal(0, survivors())
        assert.has_no.errors(function() step(m) end)
      end
    end)
  end

  for name, keep in pairs({
    ["the forward proxy"] = function(forward) return forward end,
    ["the reverse proxy"] = function(_, reverse) return reverse end,
    ["an iterator"] = function(forward) return (pairs(forward)) end,
  }) do
    it("is kept whole by " .. name .. " alone", function()
      local kept = watch(keep(otom.new({ [watch({})] = watch({}) })))
      assert.equal(3, survivors())
      assert.is_true(watched[kept])
    end)
  end

  it("keeps young objects that it takes when it is old", function()
    local forward, reverse = otom.new()
    heap()
    for i = 1, 20000 do
      forward[{ i }] = { -i }
      if i % 500 == 0 then collectgarbage("step") end
    end
    heap()
    local sum = 0
    for key, value in pairs(forward) do sum = sum + key[1] + (reverse[value][1] + value[1]) end
    assert.equal(20000 * 20001 // 2, sum)
  end)

  it("has its storage counted, and gives it back on clear", function()
    local before = heap()
    local m = numbered(50000)
    assert.is_true(heap() - before > 50000 * 16)
    otom.clear(m)
    assert.is_true(heap() - before < 20000)
  end)

  -- In Lua 5.5 the peak rises with the number of other live objects, for tables as for maps. So this runs in a
  -- new process, where the other specs play no part.
  it("is collected in time when a loop builds and drops large ones", function()
    local script = ([[
      local otom = require("otom")
      local collector = require("spec.support.collector")
      collector.choose(%q)
      local before, peak = collector.heap(), 0
      local original = otom.new()
      for i = 1, 50000 do original[i] = -i end
      local size = collector.heap() - before
      for _ = 1, 100 do
        otom.copy(original)
        peak = math.max(peak, collectgarbage("count") * 1024)
      end
      io.write((peak - before) / size)
    ]]):format(mode)
    local output, status = helpers.run_lua("-e", script)
    assert.equal(0, status, output)
    local copies_at_peak = tonumber(output)
    assert.is_true(copies_at_peak < 10, output)
  end)

  it("stays small under endless churn at a steady size", function()
    local before = heap()
    local m = numbered(100)
    for i = 101, 50000 do
      m[i - 100] = nil
      m[i] = {}
    end
    assert.is_true(heap() - before < 50000)
    assert.equal(100, otom.size(m))
  end)
end)
