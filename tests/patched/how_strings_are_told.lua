-- Prints whether otom tells short strings apart "by address" or "by bytes".
local is_told_by_bytes = require("spec.support.strings").is_told_by_bytes

assert(is_told_by_bytes(("x"):rep(300)), "the way in which a string is told no longer shows")
local is_by_bytes = is_told_by_bytes("")
assert(is_told_by_bytes(("x"):rep(40)) == is_by_bytes, "short strings are told in two ways")
print(is_by_bytes and "by bytes" or "by address")
