-- The whole benchmark. docs/performance.md describes its method.
print(("otom %s on %s"):format(require("otom")._VERSION, _VERSION))
require("bench.programs")
require("bench.mix")
require("bench.speed")
require("bench.memory")
require("bench.pause")
require("bench.scaling")
require("bench.patterns")
