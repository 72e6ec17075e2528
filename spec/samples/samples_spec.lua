local calls = require("spec.samples.calls")
local cases = require("spec.samples.cases")
local coverage = require("spec.support.coverage")
local helpers = require("spec.support.helpers")

describe("the samples", function()
  for name, subject in pairs(coverage.functions()) do
    it("call " .. name, function()
      local samples = calls.BY_FUNCTION[name] or {}
      assert(samples[1], ("%s has no sample call: add calls.%s to spec/samples/calls.lua"):format(name, name))
      for _, sample in ipairs(samples) do
        local called = {}
        for _, case in ipairs(cases.of(name, sample)) do
          local m = case.make(cases.unwatched)
          local given = cases.given(m)
          coverage.record_calls(called, function() pcall(case.run, m, given) end)
        end
        assert(called[subject], ("the sample '%s' never calls %s"):format(sample[1], name))
      end
    end)
  end
end)

-- Each try takes several collections, so they run in a process whose heap is small.
helpers.under_both_collectors("a finalizer that interrupts a sample", function(mode)
  it("comes wholly before the call or wholly after it", function()
    local output, status = helpers.run_lua("spec/samples/interrupt.lua", mode)
    assert(status == 0, output)
    -- Most calls make an object on some of their maps, and so give the collector a turn.
    assert.is_true(tonumber(output:match("^(%d+) interruptions")) > #cases.all(), output)
  end)
end)
