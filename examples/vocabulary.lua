-- Numbers the words of a text, encodes the text as those ids, and decodes it again.
-- A word is any run of characters between spaces, of whatever kind.
-- Usage: lua examples/vocabulary.lua [FILE]
local otom = require("otom")

-- Unicode's White_Space characters beyond ASCII, which `%s` does not know.
local PLAIN_SPACE_FOR = {}
for _, code in ipairs({ 0x85, 0xA0, 0x1680, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000 }) do
  PLAIN_SPACE_FOR[utf8.char(code)] = " "
end
for code = 0x2000, 0x200A do PLAIN_SPACE_FOR[utf8.char(code)] = " " end

---@param path string
---@return string? text, string? problem
local function read_text(path)
  local file, open_problem = io.open(path, "rb")
  if not file then return nil, open_problem end
  local text, read_problem = file:read("a")
  file:close()
  if not text then return nil, path .. ": " .. read_problem end
  if text:find("\0", 1, true) then return nil, path .. ": not UTF-8 text (is it UTF-16?)" end
  return (text:gsub("^\u{FEFF}", ""))
end

local path = arg[1] or "README.md"
local text, problem = read_text(path)
if not text then
  io.stderr:write("vocabulary: cannot read ", problem, "\n")
  os.exit(1)
end

local word_of, id_of = otom.strict()
local words = {}
for word in text:gsub(utf8.charpattern, PLAIN_SPACE_FOR):gmatch("%S+") do
  words[#words + 1] = word
  otom.intern(word_of, word)
end

local ids = otom.translate(id_of, words)
local decoded = otom.translate(word_of, ids)
assert(table.concat(decoded, " ") == table.concat(words, " "), "the round trip changed the text")

local shown = math.min(#words, 8)
print(("%s: %d words, %d distinct"):format(path, #words, otom.size(id_of)))
print("text:    " .. table.concat(words, " ", 1, shown))
print("encoded: " .. table.concat(ids, " ", 1, shown))
print("round trip: ok")
