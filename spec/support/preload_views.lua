-- As preload.lua, but `otom.new` returns views in place of proxies.
dofile("spec/support/preload.lua")
local open = package.preload.otom

function package.preload.otom()
  local otom = open()
  local new = otom.new
  function otom.new(...) return otom.view(new(...)) end
  return otom
end
