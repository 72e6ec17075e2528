local cases = require("spec.samples.cases")
local helpers = require("spec.support.helpers")

-- Each try takes several collections, so they run in a process whose heap is small.
helpers.under_both_collectors("a finalizer that interrupts a sample", function(mode)
  it("comes wholly before the call or wholly after it", function()
    local output, status = helpers.run_lua("spec/samples/interrupt.lua", mode)
    assert(status == 0, output)
    -- Most calls make an object on some of their maps, and so give the collector a turn.
    assert.is_true(tonumber(output:match("^(%d+) interruptions")) > #cases.all(), output)
  end)
end)
