-- Makes `require` load this checkout's otom.so, even where the original's otom.lua is installed.
package.preload.otom = assert(package.loadlib("./otom.so", "luaopen_otom"))
