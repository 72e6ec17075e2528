local helpers = require("spec.support.helpers")
local system = require("spec.support.system")

local function demo(path) return helpers.run_lua("examples/vocabulary.lua", path) end

local function demo_on(text)
  local path = system.temporary_path()
  assert(io.open(path, "wb")):write(text):close()
  local output, status = demo(path)
  os.remove(path)
  return output, status
end

describe("the demo", function()
  it("encodes a text, whatever its line ends and byte order mark", function()
    local output, status = demo_on("\u{FEFF}to be or\r\nnot to be\n")
    assert.matches("6 words, 4 distinct.*encoded: 1 2 3 4 1 2\nround trip: ok", output)
    assert.equal(0, status)
  end)

  it("parts words at each of Unicode's spaces, and never inside another character", function()
    local spaces = "\u{85}\u{A0}\u{1680}\u{2000}\u{2007}\u{200A}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}"
    assert.matches(" 12 words, 1 distinct", (demo_on("a" .. spaces:gsub(utf8.charpattern, "%0a"))))
    -- These end in the same bytes as U+00A0 and U+0085.
    assert.matches(" 1 words.*text: +\u{E0}\u{C5}\u{2020}x\n", (demo_on("\u{E0}\u{C5}\u{2020}x")))
  end)

  it("says why it cannot read a file", function()
    assert.same({ "vocabulary: cannot read absent.txt: No such file or directory\n", 1 }, { demo("absent.txt") })
    local reason = system.is_windows and "Permission denied" or "Is a directory"
    assert.same({ "vocabulary: cannot read spec: " .. reason .. "\n", 1 }, { demo("spec") })
    assert.matches("not UTF%-8 text", (demo_on("\xff\xfet\0o\0")))
  end)
end)
