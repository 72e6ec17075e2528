//! A map loses a pair while it is serialized, as a finalizer or another thread could make it.

use mlua::{Lua, Nil, Result};
use otom::Map;
use serde::{Serialize, Serializer};

/// Deletes the key 2 of its map when it is serialized.
struct Deleter(Map);

impl Serialize for Deleter {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.0.set(2, Nil).unwrap();
        serializer.serialize_unit()
    }
}

/// A format that has stored the size by then would be left with too few pairs.
#[test]
fn a_map_that_shrinks_while_it_is_serialized_is_refused() -> Result<()> {
    let lua = Lua::new();
    let map = Map::new(&lua)?;
    map.set(1, lua.create_ser_any_userdata(Deleter(map.clone()))?)?;
    map.set(2, "b")?;
    let problem = serde_json::to_string(&map).unwrap_err().to_string();
    assert!(problem.contains("changed while it was serialized"), "{problem}");
    Ok(())
}
