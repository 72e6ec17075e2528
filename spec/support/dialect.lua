-- What Lua 5.3, 5.4 and 5.5 differ in, as far as the specs care.
local minor = tonumber(_VERSION:match("%d+$"))

local dialect = {
  minor = minor,
  has = {
    ["to-be-closed values"] = minor >= 4,
    ["generational collector"] = minor >= 4,
    ["fourth result of pairs"] = minor >= 5,
    ["uninterned short strings"] = minor >= 5,
  },
}

--- Returns a string equal to `text`, which Lua 5.5 has not interned, as it took over a read buffer.
function dialect.uninterned(text)
  local file = assert(io.tmpfile())
  assert(file:write(text)):seek("set")
  local copy = file:read(4096)
  file:close()
  return copy
end

return dialect
