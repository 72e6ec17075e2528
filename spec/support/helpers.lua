-- What the specs share.
local assert = require("luassert")
local busted = require("busted")
local otom = require("otom")
local caches = require("spec.support.caches")
local collector = require("spec.support.collector")
local dialect = require("spec.support.dialect")
local lists = require("spec.support.lists")
local system = require("spec.support.system")
local values = require("spec.support.values")

local helpers = { flatten = lists.flatten, in_order = lists.in_order, heap = collector.heap }

local function skip(name, feature) busted.pending(("%s (%s has no %s)"):format(name, _VERSION, feature)) end

--- As `it`, but pending on a Lua that lacks `feature`.
function helpers.it_with(feature, name, test)
  assert.is_boolean(dialect.has[feature])
  if dialect.has[feature] then busted.it(name, test) else skip(name, feature) end
end

local function fill(map, inverse, ...)
  local items = table.pack(...)
  for i = 1, items.n, 2 do map[items[i]] = items[i + 1] end
  return map, inverse
end

--- Describes `subject` once for each proxy. `define` gets `new(k1, v1, k2, v2, ...)`, which
--- returns the proxy under test, holding those pairs, and its inverse.
function helpers.on_both_proxies(subject, define)
  for which, name in ipairs({ "forward", "reverse" }) do
    busted.describe(("%s, on the %s proxy,"):format(subject, name), function()
      define(function(...)
        local proxies = { otom.new() }
        return fill(proxies[which], proxies[3 - which], ...)
      end)
    end)
  end
end

--- Describes `subject` once for each state of the caches. `define` gets `drive(m)`, which brings a
--- map into that state and returns both proxies, and the state's name.
function helpers.in_every_cache_state(subject, define)
  for _, state in ipairs(caches.STATES) do
    busted.describe(("%s, %s,"):format(subject, state), function()
      define(function(m) return caches.drive(m, state) end, state)
    end)
  end
end

--- As `on_both_proxies`, but through views too, in each state of the caches, and on maps from `make`.
function helpers.in_every_setting(subject, make, define)
  for which, route in ipairs({ "on the forward proxy", "on the reverse proxy", "through a view" }) do
    helpers.in_every_cache_state(("%s, %s"):format(subject, route), function(drive)
      define(function(...)
        local m, inverse = drive(fill(select(which == 2 and 2 or 1, make()), nil, ...))
        if which == 3 then return otom.view(m, inverse) end
        return m, inverse
      end)
    end)
  end
end

--- Describes `subject` once for each mode of the collector. `define` gets the mode's name.
function helpers.under_both_collectors(subject, define)
  for _, mode in ipairs(collector.MODES) do
    busted.describe(("%s, under the %s collector,"):format(subject, mode), function()
      local previous
      busted.before_each(function() previous = collector.choose(mode) end)
      busted.after_each(function() collector.choose(previous) end)
      define(mode)
    end)
  end
  if #collector.MODES == 1 then skip(subject .. ", under the generational collector", "generational collector") end
end

--- Returns both proxies of a map from 1, 2, ... `count` to `name(i)`, by default `-i`.
function helpers.numbered(count, name)
  local forward, reverse = otom.new()
  for i = 1, count do forward[i] = name and name(i) or -i end
  return forward, reverse
end

--- Asserts that traversals and lookups on both sides agree.
function helpers.assert_in_step(map)
  local inverse = otom.inverse(map)
  local items, inverse_items = helpers.flatten(map), helpers.flatten(inverse)
  assert.equal(2 * otom.size(map), #items)
  assert.equal(#items, #inverse_items)
  for i = 1, #items, 2 do
    local key, value = items[i], items[i + 1]
    if not (rawequal(map[key], value) and rawequal(inverse[value], key) and rawequal(inverse_items[i], value)) then
      error(("the sides disagree on %s and %s"):format(key, value))
    end
  end
end

--- Asserts that the map holds `{ k1, v1, k2, v2, ... }`, in that order, on both sides.
function helpers.assert_pairs(expected, map)
  assert.same(expected, helpers.flatten(map))
  helpers.assert_in_step(map)
end

--- The pairs of a list whose keys start at `first` or 1, in the form that `assert_pairs` takes.
function helpers.numbered_pairs(items, first)
  local flat = {}
  for i, item in ipairs(items) do flat[2 * i - 1], flat[2 * i] = (first or 1) + i - 1, item end
  return flat
end

--- Asserts that the map is that list, in order, with numbers spelt alike.
function helpers.assert_list(items, m)
  assert.is_true(values.same_contents(items, otom.values(m)))
  helpers.assert_pairs(helpers.numbered_pairs(items), m)
  assert.equal(#items, #m)
end

--- Asserts that `action`, a function of one line, raises exactly `message` at that line.
function helpers.assert_raises(message, action, ...)
  local where = debug.getinfo(action, "S")
  local ok, raised = pcall(action, ...)
  assert.is_false(ok)
  assert.equal(("%s:%d: %s"):format(where.short_src, where.linedefined, message), raised)
end

--- Whether a write to `m` is refused an eviction. Asserts that the inverse and `tostring` agree.
function helpers.is_strict(m)
  local function refuses(side)
    local key, value = {}, {}
    side[key] = value
    local ok = pcall(function() side[{}] = value end)
    otom.set(side, nil, value)
    return not ok
  end
  local is_strict, inverse = refuses(m), otom.inverse(m)
  assert.same({ is_strict, is_strict }, { refuses(inverse), tostring(inverse):find("^strict otom") ~= nil })
  return is_strict
end

--- Calls `action` under as many nested C calls as it can succeed under, and returns its result.
function helpers.at_deepest_call(action)
  local ok, result = pcall(helpers.at_deepest_call, action)
  if ok then return result end
  return (action())
end

helpers.run_lua = system.run_lua

function helpers.read_file(path)
  local file = assert(io.open(path))
  local text = file:read("a")
  file:close()
  return text
end

return helpers
