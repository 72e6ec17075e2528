//! A map and all that is in it, as they were at one moment.

use mlua::{Error, IntoLua, Result, Table, Value};

use super::Map;
use crate::api::for_host;
use crate::snapshot::Snapshot;
use crate::sys;

pub struct Moment {
    pub snapshot: Snapshot,
    /// Each userdata of the snapshot, under its index. It is `None` if there are none, or if Lua
    /// has no memory for the list.
    userdata_list: Option<Table>,
}

impl Moment {
    /// A table whose metatable is `array_metatable` counts as an array.
    pub fn of(map: &Map, array_metatable: impl IntoLua + Copy) -> Result<Self> {
        let lua = map.lua.upgrade();
        let mut userdata_list = None;
        let mut room = 0;
        // The walk cannot make the list, so where there are userdata, a first walk counts them.
        loop {
            let mut snapshot = Snapshot::default();
            let arguments = (map, array_metatable, userdata_list.clone());
            sys::run_in_host(&lua, arguments, &mut |lua, arguments| {
                for_host::take_snapshot(lua, arguments, room, &mut snapshot);
            })?;
            let count = snapshot.userdata_count();
            if count <= room {
                return Ok(Self { snapshot, userdata_list });
            }
            // If a thread or a finalizer keeps adding userdata, twice the room makes this end.
            room = if userdata_list.take().is_none() { count } else { 2 * count };
            userdata_list = lua.create_table_with_capacity(room, 0).ok();
            if userdata_list.is_none() {
                return Ok(Self { snapshot, userdata_list });
            }
        }
    }

    pub fn userdata(&self, index: usize) -> Result<Value> {
        let Some(list) = &self.userdata_list else {
            let count = self.snapshot.userdata_count();
            let problem = format!("not enough memory to list the {count} userdata in the map");
            return Err(Error::MemoryError(problem));
        };
        list.raw_get(index)
    }
}
