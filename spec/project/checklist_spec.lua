-- Finds each function by itself, and says where anything that it needs is missing. `make test` runs this first.
local otom = require("otom")
local calls = require("spec.samples.calls")
local cases = require("spec.samples.cases")
local coverage = require("spec.support.coverage")
local helpers = require("spec.support.helpers")
local replay = require("spec.replay.game")
local system = require("spec.support.system")

local function assert_each_name_in(text, where)
  for name in pairs(otom) do
    assert(text:find("otom%." .. name .. "%f[%W]"), ("add otom.%s to %s"):format(name, where))
  end
end

describe("each name in the module", function()
  it("has a LuaLS definition, and no other name has", function()
    local definitions = dofile("types/otom.lua")
    for name in pairs(otom) do assert(definitions[name], ("add otom.%s to types/otom.lua"):format(name)) end
    for name in pairs(definitions) do assert(otom[name], ("remove otom.%s from types/otom.lua"):format(name)) end
  end)

  it("is in the reference", function()
    assert_each_name_in(helpers.read_file("docs/reference.md"), "docs/reference.md")
  end)

  it("is in a spec", function()
    local texts = { helpers.read_file("spec/project/module_spec.lua") }
    for _, path in ipairs(system.list_files("spec/functions", ".lua")) do
      texts[#texts + 1] = helpers.read_file(path)
    end
    assert_each_name_in(table.concat(texts), "a spec in spec/functions")
  end)
end)

describe("each function", function()
  it("has a row in the benchmark of shrunken maps", function()
    assert.has_no.errors(function() dofile("bench/shrunk.lua") end)
  end)

  it("is called by the replay", function()
    -- The rarest operation, a freeze, comes about once in 4,000 steps.
    local MOST_STEPS, STEPS_PER_LOOK = 60000, 500
    local game, called, missing = replay.new(6), {}, coverage.functions()
    for _ = 1, MOST_STEPS // STEPS_PER_LOOK do
      coverage.record_calls(called, function()
        for step = 1, STEPS_PER_LOOK do game:step(step == 1) end
      end)
      for name, subject in pairs(missing) do
        if called[subject] then missing[name] = nil end
      end
      if not next(missing) then return end
    end
    error(("the replay never calls %s: define an operation for it in spec/replay/calls.lua, and say what it does in "
      .. "spec/replay/model.lua"):format((next(missing))))
  end)
end)

for name, subject in pairs(coverage.functions()) do
  describe(name, function()
    local samples = calls.BY_FUNCTION[name] or {}

    it("has samples that call it", function()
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

    -- The samples' own maps are too small to show a loop that lacks `nested`.
    it("has enough handles for a map of many pairs", function()
      for _, sample in ipairs(samples) do
        local m = helpers.numbered(300, function(i) return "name" .. i end)
        local ok, problem = pcall(sample[2], m, cases.given(m))
        assert(ok or not problem:find("internal error"), problem)
      end
    end)
  end)
end
