local helpers = require("spec.support.helpers")

local function demo(path) return helpers.run_lua("examples/vocabulary.lua", path) end

local function demo_on(text)
  local path = os.tmpname()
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

  it("says why it cannot read a file", function()
    assert.same({ "vocabulary: cannot read absent.txt: No such file or directory\n", 1 }, { demo("absent.txt") })
    assert.same({ "vocabulary: cannot read spec: Is a directory\n", 1 }, { demo("spec") })
    assert.matches("not UTF%-8 text", (demo_on("\xff\xfet\0o\0")))
  end)
end)
