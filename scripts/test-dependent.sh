#!/bin/sh
# Builds and runs a program that names its Lua once, to a library crate that uses otom and passes the
# choice on to mlua alone. Run through `make test-dependent`.
# Usage: test-dependent.sh VERSION
set -eu
version=$1
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/src" "$work/palette/src"
ln -s "$project" "$work/otom"
# The lock file keeps the versions of the dependencies as otom has them.
cp "$project/Cargo.lock" "$work"

cat >"$work/palette/Cargo.toml" <<'END'
package = { name = "palette", edition = "2024" }
features = { lua53 = ["mlua/lua53"], lua54 = ["mlua/lua54"], lua55 = ["mlua/lua55"] }
dependencies = { mlua = "0.12", otom = { path = "../otom", default-features = false } }
END
cat >"$work/palette/src/lib.rs" <<'END'
pub fn colours(lua: &mlua::Lua) -> mlua::Result<otom::Map> {
    otom::Map::from_pairs(lua, [("red", 1), ("green", 2)])
}
END

cat >"$work/Cargo.toml" <<END
package = { name = "painter", edition = "2024" }
workspace = { exclude = ["otom"] }
[dependencies]
mlua = { version = "0.12", features = ["vendored"] }
palette = { path = "palette", features = ["lua5${version#5.}"] }
END
cat >"$work/src/main.rs" <<'END'
fn main() -> mlua::Result<()> {
    let lua = mlua::Lua::new();
    lua.load("print(_VERSION .. ': green is ' .. (...).green)").call(palette::colours(&lua)?)
}
END

cd "$project"
eval "${CARGO_COMMAND:-cargo}" 'run --quiet --manifest-path "$work/Cargo.toml"' >"$work/output"
grep -x "Lua $version: green is 2" "$work/output"
