---@meta otom
-- Definitions for the Lua Language Server. Add this folder to `workspace.library`.

-- Two limits of the server shape these types. A class does not inherit the index of a generic parent,
-- so each repeats it. A result of `otom.Map<V, K>` would be indexed as `<K, V>`, so an inverse is
-- written `otom.Map|{ [V]: K }`.

--- One side of a map. It is userdata that reads and writes like a table.
---@class otom.Map<K, V>: { [K]: V }

--- A side whose keys and values may be of any type.
---@class otom.AnyMap: otom.Map<any, any>, { [any]: any }

--- A real table that stands for one side of a map.
---@class otom.View<K, V>: otom.Map<K, V>, { [K]: V }

--- A view whose keys and values may be of any type.
---@class otom.AnyView: otom.View<any, any>, { [any]: any }

--- Any value but nil.
---@alias otom.NonNil boolean|number|string|table|function|userdata|thread

--- What happens when a value comes a second time, or in a strict map a key.
---@alias otom.RepeatMode
---| 0 # otom.ERR
---| 1 # otom.FIRST
---| 2 # otom.LAST

--- Called once with the source. Its results drive a generic `for`.
---@alias otom.IteratorFactory fun(source: any): function, any?, any?, any?

---@class (exact) otom.EnumOptions
---@field first? integer the value of a list's first name, by default 1

---@class (exact) otom.TranslateOptions
---@field default? any stands in for a missing item, which is otherwise an error

--- A map as plain data. A number or a string that a serializer could change is text that begins with `otom:`.
---@class otom.Save
---@field otom_format integer
---@field kind "ordinary"|"strict"|"enum"|"inverse of enum"
---@field frozen boolean
---@field size integer
---@field keys any[]
---@field values any[]
---@field next_key integer|string|false the next id, or false if the side has never had an integer key
---@field next_value integer|string|false the same for the inverse

---@class otom
local otom = {}

--- Raise an error on a repeated value. This is the default.
otom.ERR = 0
--- Keep the earlier pair.
otom.FIRST = 1
--- Keep the later pair.
otom.LAST = 2

--- The version of the module, as major.minor.patch.
---@type string
otom._VERSION = ""

--- Makes a one-to-one map, and returns its two sides.
--- The first pairs do not limit the later ones, so no types are inferred from them.
--- To have keys and values checked, annotate a side, as in `otom.Map<integer, string>`.
---@param initial_table? table|userdata|otom.Map<any, any>|false
---@param repeat_mode? otom.RepeatMode|false
---@param iter_factory? otom.IteratorFactory|false by default `pairs`
---@return otom.AnyMap forward from keys to values
---@return otom.AnyMap reverse from values to keys
---@overload fun(source: any, repeat_mode: otom.RepeatMode|false|nil, iter_factory: function): otom.AnyMap, otom.AnyMap
function otom.new(initial_table, repeat_mode, iter_factory) end

--- As `otom.new`, but a write raises an error where it would evict a pair, or has nil as its key.
--- To evict on purpose, use `otom.set`.
---@param initial_table? table|userdata|otom.Map<any, any>|false
---@param repeat_mode? otom.RepeatMode|false
---@param iter_factory? otom.IteratorFactory|false by default `pairs`
---@return otom.AnyMap forward from keys to values
---@return otom.AnyMap reverse from values to keys
---@overload fun(source: any, repeat_mode: otom.RepeatMode|false|nil, iter_factory: function): otom.AnyMap, otom.AnyMap
function otom.strict(initial_table, repeat_mode, iter_factory) end

--- Makes a frozen map from names to values, and returns its two sides.
---@param source table|userdata|otom.Map<any, any> a list of names, or a table from names to values
---@param options? otom.EnumOptions
---@param iter_factory? otom.IteratorFactory|false reads `source`; names with values keep the order that it gives
---@return otom.Map<string, any> value_of raises an error for an unknown name
---@return otom.Map<any, string> name_of gives nil for an unknown value
---@overload fun(source: any, options: table|nil, iter_factory: function): otom.Map<string, any>, otom.Map<any, string>
---@nodiscard
function otom.enum(source, options, iter_factory) end

--- Counts the pairs.
---@param m otom.Map<any, any>
---@return integer
function otom.size(m) end

--- Gives the other side of the map.
---@generic K, V
---@param m otom.Map<K, V>
---@return otom.Map|{ [V]: K }
---@nodiscard
function otom.inverse(m) end

--- Tells whether any value is a map.
---@param x any
---@return "otom"|"frozen otom"|nil
---@nodiscard
function otom.type(x) end

--- Does `m[k] = v`, and tells what that displaced.
---@generic K, V
---@param m otom.Map<K, V>
---@param k any
---@param v any
---@return V|nil old_value the value that `k` had
---@return K|nil old_key the key that `v` had
function otom.set(m, k, v) end

--- Adds a pair, unless that would evict another.
---@param m otom.Map<any, any>
---@param k otom.NonNil
---@param v otom.NonNil
---@return boolean is_there
---@return "key exists"|"value exists"|nil reason
function otom.add(m, k, v) end

--- Assigns every pair of `source`, or after any error none.
---@param m otom.Map<any, any>
---@param source otom.NonNil read as `otom.new` reads it
---@param repeat_mode? otom.RepeatMode|false also decides on a value that `m` holds under another key
---@param iter_factory? otom.IteratorFactory|false by default `pairs`
function otom.update(m, source, repeat_mode, iter_factory) end

--- Gives the key of `v`, first storing `v` under the next id if it is absent. So `m` is the side whose keys are ids.
---@generic K, V
---@param m otom.Map<K, V>
---@param v otom.NonNil
---@return K|integer
function otom.intern(m, v) end

--- Makes a new list of `m[list[i]]`.
---@generic K, V
---@param m otom.Map<K, V>
---@param list table|userdata|otom.Map<any, any>
---@param options? otom.TranslateOptions
---@return V[]
---@nodiscard
function otom.translate(m, list, options) end

--- Makes an independent, unfrozen map with the same pairs in the same order.
---@generic K, V
---@param m otom.Map<K, V>
---@return otom.Map<K, V> copy facing as `m` does
---@return otom.Map|{ [V]: K } inverse
---@nodiscard
function otom.copy(m) end

--- Gives a plain table that any serializer takes, and from which `otom.load` makes the same map again.
---@param m otom.Map<any, any>
---@return otom.Save
---@nodiscard
function otom.save(m) end

--- Makes a map from what `otom.save` gave, and returns its two sides. A damaged save is an error.
---@param saved table
---@return otom.AnyMap forward the side that was saved
---@return otom.AnyMap reverse
---@nodiscard
function otom.load(saved) end

--- Empties the map, gives its memory back, and begins its ids at 1 again.
---@param m otom.Map<any, any>
function otom.clear(m) end

--- Makes both sides read-only for good.
---@generic K, V
---@param m otom.Map<K, V>
---@return otom.Map<K, V> m
---@return otom.Map|{ [V]: K } inverse
function otom.freeze(m) end

--- Tells whether both hold the same pairs, in any order.
---@param a otom.Map<any, any>
---@param b otom.Map<any, any>
---@return boolean
---@nodiscard
function otom.equal(a, b) end

--- Makes a plain table with the same pairs.
---@generic K, V
---@param m otom.Map<K, V>
---@return table<K, V>
---@nodiscard
function otom.totable(m) end

--- Gives the first pair, or the one after `k`, or nil. It opens no loop.
---@generic K, V
---@param m otom.Map<K, V>
---@param k? any
---@return K|nil key
---@return V value
---@nodiscard
function otom.next(m, k) end

--- Gives the last pair, or the one before `k`, or nil. It opens no loop.
---@generic K, V
---@param m otom.Map<K, V>
---@param k? any
---@return K|nil key
---@return V value
---@nodiscard
function otom.prev(m, k) end

--- Gives the i-th pair that `pairs(m)` would give, or nil for 0 or beyond either end.
---@generic K, V
---@param m otom.Map<K, V>
---@param i integer counts from the end if negative, so -1 is the last
---@return K|nil key
---@return V value
---@nodiscard
function otom.at(m, i) end

--- Gives the `i` for which `otom.at(m, i)` gives `k`, or nil if `k` is absent.
---@param m otom.Map<any, any>
---@param k any
---@return integer|nil
---@nodiscard
function otom.position(m, k) end

--- Makes a new list of the keys, in the order of `pairs(m)`.
---@generic K, V
---@param m otom.Map<K, V>
---@return K[]
---@nodiscard
function otom.keys(m) end

--- Makes a new list of the values, in the order of `pairs(m)`.
---@generic K, V
---@param m otom.Map<K, V>
---@return V[]
---@nodiscard
function otom.values(m) end

--- Gives a live view of each map: a real table, for code that insists on one.
--- Every function here takes a view in place of its proxy.
---@generic K, V
---@param m otom.Map<K, V>
---@param ... otom.Map<any, any>
---@return otom.View<K, V> view
---@return otom.AnyView ... one for each further map
---@nodiscard
function otom.view(m, ...) end

--- Reorders the pairs by the keys of `m`. Sort the inverse to go by value.
---@param m otom.Map<any, any>
---@param less? fun(a: any, b: any): any by default `<`
function otom.sort(m, less) end

--- Exchanges the values of two keys, each of which keeps its place in the order.
---@param m otom.Map<any, any>
---@param a otom.NonNil
---@param b otom.NonNil
function otom.swap(m, a, b) end

--- As `table.insert`, but it evicts nothing: a value that the map has is an error.
---@param m otom.Map<any, any>
---@param i integer from 1 to `#m + 1`, which is where `v` goes if `i` is left out
---@param v otom.NonNil
---@overload fun(m: otom.Map<any, any>, v: otom.NonNil)
function otom.insert(m, i, v) end

--- As `table.remove`. Without `i`, an empty list gives nil.
---@generic K, V
---@param m otom.Map<K, V>
---@param i? integer from 1 to `#m`, which it is if left out; a nil that is given is an error
---@return V
function otom.remove(m, i) end

--- Takes the item at `from` and puts it at `to`. The items between them shift by one.
---@param m otom.Map<any, any>
---@param from integer from 1 to `#m`
---@param to integer from 1 to `#m`
function otom.move(m, from, to) end

--- Gives the pairs, in their order, the keys `first`, `first + 1` and so on.
--- If that would reorder integer keys it is an error, unless `otom.sort` has been called since a pair was added.
---@param m otom.Map<any, any>
---@param first? integer by default 1
function otom.renumber(m, first) end

return otom
