std = "lua54"
include_files = { "**/*.lua", "*.rockspec", ".busted", ".luacheckrc" }
exclude_files = { "target/" }
files["spec/"] = { std = "+busted" }
-- Definitions have parameters but no bodies.
files["types/"] = { unused_args = false }
