-- Every row of the benchmark. A row is here because the manual quotes it, or because it watches for a known cliff.
local otom = require("otom")
local common = require("bench.common")
local contenders = require("bench.contenders")
local loops = require("bench.loops")
local programs = require("bench.programs")
local reads = require("bench.reads")
local saves = require("bench.saves")
local writes = require("bench.writes")

local id, name = common.id, common.name

-- These make the i-th key or value of a map.
local function word(i) return "key" .. i end
local function clock_reading(i) return 1.8e9 + i / 1000 end
local function multiple(i) return i * 32767 << 8 end
local function coordinates(i) return i // 784 << 32 | i // 28 % 28 << 16 | i % 28 end
local function path(i) return ("/var/spool/%05d/"):format(i) .. ("x"):rep(120) end
local function same_start(i) return ("-"):rep(9992) .. ("%08d"):format(i) end
-- Lua 5.3 hashes only some bytes of a long string, so these three repeat their digits to keep from colliding.
local function bytes_60(i) return ("-"):rep(44) .. ("%08d"):format(i):gsub(".", "%0%0") end
local function bytes_100(i) return ("%010d"):format(i):rep(10) end
local function bytes_10000(i) return ("%08d"):format(i):rep(1250) end
-- This draws in two parts, as Lua 5.3's generator has only 31 bits.
local function scattered() return math.random(1 << 30) << 31 | math.random(1 << 30) end

local function first_of_a_loop(map) return pairs(map)(map) end

---@type Section[]
return {
  { heading = "Programs, ns per step", entrants = contenders, cases = {
    { "program: lookups both ways, 10000 pairs", programs.lookups, size = 10000 },
    { "program: growing vocabulary", programs.vocabulary, size = 20000 },
    { "program: short-lived maps, 8 pairs", programs.small_maps, size = 8 },
    -- With 1,000 ids, just under a power of two, a Lua table rehashes every few writes, which would flatter otom.
    { "program: registry, 1% writes", programs.registry, size = 1200, write = "replace", percent = 1 },
    { "program: registry, 10% writes", programs.registry, size = 1200, write = "replace", percent = 10 },
    { "program: registry, 50% writes", programs.registry, size = 1200, write = "replace", percent = 50 },
    -- Of mixes with 1% to 70% of writes, this is the one that the read cache serves worst.
    { "mix: both sides, 15% rename", programs.registry, size = 1200, write = "rename", percent = 15 },
  } },

  -- Small maps go first, as large ones leave the allocator's free lists scattered.
  { heading = "Single operations, ns per pair", entrants = contenders, cases = {
    { "bulk, 100: new(list)", writes.from_list, size = 100 },
    { "integer to string, 100: insert", writes.insert, size = 100 },
    { "integer to string, 100: delete, insert", writes.delete_and_insert, size = 100 },
    { "integer to string, 100: new values", writes.new_values, size = 100 },
    { "integer to string, 100: read by value", reads.steady, size = 100, by_value = true },
    { "integer to string, 100: pairs(reverse)", reads.loop, size = 100, by_value = true },
    { "bulk, 10000: new(list)", writes.from_list, size = 10000 },
    { "bulk, 10000: new(scattered ids)", writes.from_table, size = 10000, key = scattered },
    { "bulk, 10000: new(names with ids)", writes.from_table, size = 10000, key = name, value = id },
    { "integer to string, 10000: insert", writes.insert, size = 10000 },
    { "integer to string, 10000: delete, insert", writes.delete_and_insert, size = 10000 },
    { "integer to string, 10000: new values", writes.new_values, size = 10000 },
    { "integer to string, 10000: read by key", reads.steady, size = 10000 },
    { "integer to string, 10000: read by value", reads.steady, size = 10000, by_value = true },
    { "integer to string, 10000: pairs(reverse)", reads.loop, size = 10000, by_value = true },
  } },

  { heading = "Lists, ns per operation", entrants = contenders, cases = {
    { "lists: swap, 1000 items", writes.swap, size = 1000, count = 200000 },
    { "lists: move, 20 items", writes.move, size = 20, count = 50000 },
    { "lists: move, 1000 items", writes.move, size = 1000, count = 1000 },
    { "lists: remove, and insert at an end, 1000 items", writes.remove_and_insert, size = 1000, count = 500 },
    { "lists: table.sort, 300 items", writes.table_sort, size = 300, count = 50 },
    { "lists: a shuffle by exchanges, 1000 items", writes.exchange, size = 1000, count = 100000 },
    { "lists: table.insert and table.remove in the middle, 20 items", writes.table_insert_and_remove,
      size = 20, count = 10000 },
    { "lists: table.insert and table.remove in the middle, 300 items", writes.table_insert_and_remove,
      size = 300, count = 700 },
  } },

  { heading = "Shifting a list, by whether its inverse has a cache, ns per item", entrants = {
    { name = "uncached" },
    { name = "cached", is_cached = true },
  }, cases = {
    { "shift: 1000 items of 100 bytes", writes.shift_all, size = 1000, value = bytes_100 },
    { "shift: 200000 items of 100 bytes", writes.shift_all, size = 200000, value = bytes_100, rounds = 3 },
    { "shift: 20000 items of 10000 bytes, alike", writes.shift_all, size = 20000, value = same_start, rounds = 3 },
  } },

  { heading = "Whole loops with an empty body, ns per pair", entrants = contenders, cases = {
    { "whole loops: pairs, 3 pairs", loops.whole, size = 3 },
    { "whole loops: otom.next, 3 pairs", loops.whole, size = 3, form = "next" },
    { "whole loops: pairs, 30 pairs", loops.whole, size = 30 },
    { "whole loops: otom.next, 30 pairs", loops.whole, size = 30, form = "next" },
    { "whole loops: pairs, a list of 3", loops.whole, size = 3, is_list = true },
    { "whole loops: ipairs, a list of 3", loops.whole, size = 3, is_list = true, form = "ipairs" },
    { "whole loops: by index, a list of 3", loops.whole, size = 3, is_list = true, form = "indexes" },
    { "whole loops: pairs, a list of 5000", loops.whole, size = 5000, is_list = true },
    { "whole loops: ipairs, a list of 5000", loops.whole, size = 5000, is_list = true, form = "ipairs" },
    { "whole loops: by index, a list of 5000", loops.whole, size = 5000, is_list = true, form = "indexes" },
  } },

  { heading = "Loops that are left early, ns per turn", entrants = contenders, cases = {
    { "loops: left at once, 1000 pairs", writes.left_loops, size = 1000, count = 100000 },
    { "loops: left at once, then a swap, 1000 pairs", writes.left_loops,
      size = 1000, count = 100000, exchanges = true },
    { "loops: both sides left at once, then a swap, 1000 pairs", writes.left_loops,
      size = 1000, count = 100000, exchanges = true, both = true },
  } },

  { heading = "Loops over long keys, ns per pair", entrants = contenders, cases = {
    { "loops: pairs, keys of 60 bytes", reads.loop, size = 10000, key = bytes_60 },
    { "loops: otom.next, keys of 60 bytes", reads.loop, size = 10000, key = bytes_60, iterator = otom.next },
    { "loops: pairs, keys of 10000 bytes", reads.loop, size = 1000, key = bytes_10000, rounds = 5 },
    { "loops: otom.next, keys of 10000 bytes", reads.loop,
      size = 1000, key = bytes_10000, iterator = otom.next, rounds = 5 },
    { "loops: pairs after a write, keys of 10000 bytes", reads.loop,
      size = 1000, key = bytes_10000, disturbed = true, rounds = 5 },
  } },

  { heading = "Reads that a cache serves badly, ns per read", entrants = contenders, cases = {
    { "string to string, 10000: read by key, first pass", reads.worst_pass, size = 10000, key = word, passes = 1 },
    { "reads: 30000 ids in no order, first pass", reads.first_by_id, size = 30000, maps = 16 },
    { "reads: long keys that differ in 5 bytes, first pass", reads.worst_pass,
      size = 10000, key = path, passes = 1, rounds = 3 },
    -- The keys of these four would crowd the nodes of a Lua table, the long ones only on Lua 5.3.
    { "reads: long keys that differ in 5 bytes, worst pass", reads.worst_pass,
      size = 10000, key = path, passes = 6, rounds = 1 },
    { "reads: clock readings, worst pass", reads.worst_pass,
      size = 20000, key = clock_reading, passes = 5, rounds = 3 },
    { "reads: multiples of 32,767 << 8, worst pass", reads.worst_pass,
      size = 20000, key = multiple, passes = 5, rounds = 1 },
    { "reads: packed coordinates, worst pass", reads.worst_pass,
      size = 20000, key = coordinates, passes = 5, rounds = 3 },
    { "reads: uncached misses, 50000, fresh", reads.misses, size = 50000, value = scattered, rewrites = 0 },
    { "reads: uncached misses, 50000, after 500000 writes", reads.misses,
      size = 50000, value = scattered, rewrites = 10, rounds = 5 },
    -- These two sides are too large to get a cache.
    { "reads: 8 hot names, 300000, read often", reads.steady, size = 300000, key = name, value = id, hot = 8 },
    { "reads: 8 hot keys of 60 bytes, 300000, read often", reads.steady,
      size = 300000, key = bytes_60, value = id, hot = 8 },
  } },

  { heading = "What safety costs, ns per pair", entrants = {
    { name = "ordinary", new = otom.new },
    { name = "strict", new = otom.strict },
  }, cases = {
    { "strict: insert, 10000 pairs", writes.insert, size = 10000 },
  } },

  { heading = "A save and a load, ns per pair", entrants = saves.WAYS, cases = {
    { "save and load: 10 pairs", saves.round_trip, size = 10 },
    { "save and load: 1000000 pairs", saves.round_trip, size = 1000000, rounds = 3 },
  } },

  { heading = "Bytes per pair", entrants = contenders, rounds = 1, cases = {
    { "bytes: a list of 100000", reads.bytes, size = 100000, is_list = true },
    { "bytes: a list of 100000, read often both ways", reads.bytes, size = 100000, is_list = true, is_read = true },
    { "bytes: string to string, 100000", reads.bytes, size = 100000, key = word },
    { "bytes: string to string, 100000, read often both ways", reads.bytes, size = 100000, key = word, is_read = true },
    { "bytes: sparse integers, 100000", reads.bytes, size = 100000, key = scattered, value = scattered },
    { "bytes: sparse integers, 100000, read often both ways", reads.bytes,
      size = 100000, key = scattered, value = scattered, is_read = true },
  } },

  { heading = "A million pairs, ns per pair", entrants = contenders, rounds = 3, cases = {
    { "bulk, 1000000: new(list)", writes.from_list, size = 1000000 },
    { "integer to string, 1000000: insert", writes.insert, size = 1000000 },
    { "integer to string, 1000000: delete, insert", writes.delete_and_insert, size = 1000000 },
    { "integer to string, 1000000: new values", writes.new_values, size = 1000000 },
    { "integer to string, 1000000: read by value", reads.steady, size = 1000000, by_value = true, warm_up = 1 },
    { "integer to string, 1000000: pairs(reverse)", reads.loop, size = 1000000, by_value = true },
  } },

  -- The sizes are the most keys that a cache hashes after a few reads, and the most that it hashes at all.
  { heading = "The longest single read, ms", entrants = { contenders[1] }, rounds = 3, cases = {
    { "pause: string to string, 32768", reads.pause, size = 32768, key = word },
    { "pause: string to string, 262144", reads.pause, size = 262144, key = word },
  } },

  { heading = "A queue of so many pairs, ns per push and pop", rounds = 3, entrants = {
    { name = "100000", size = 100000 },
    { name = "1000000", size = 1000000 },
  }, cases = {
    { "scaling: evict the first pair and add one, ns", writes.queue, oldest = otom.next },
    { "scaling: the same with a loop that is left at once, ns", writes.queue, oldest = first_of_a_loop },
  } },

  -- This comes last, as it keeps a map of a million pairs that would slow each later collection.
  { heading = "10 pairs that were once a million, ns per call", rounds = 3, most = 3, entrants = {
    { name = "small" },
    { name = "shrunk", has_shrunk = true },
  }, cases = require("bench.shrunk") },
}
