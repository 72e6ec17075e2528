-- What 5.3, 5.4 and 5.5 have in common.
std = "lua53"
include_files = { "**/*.lua", "*.rockspec", ".busted", ".luacheckrc" }
exclude_files = { "target/" }
files["spec/"] = { std = "+busted" }
-- Definitions have parameters but no bodies.
files["types/"] = { unused_args = false }
