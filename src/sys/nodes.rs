//! The node of a table that Lua gives a key. It mirrors `ltable.c` and `lstring.c`, and only speed
//! depends on it.

use std::hash::BuildHasher;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub use super::version::SAMPLES_STRINGS;
use super::{Lua, Table};

/// Lua 5.3 and early 5.4 take an integer's low bits, where later ones take a remainder.
static MASKS_INTEGERS: AtomicBool = AtomicBool::new(false);

impl Lua<'_> {
    /// Finds out how this Lua hashes integers: of four nodes, a mask gives 5 the earlier, and a
    /// remainder 6.
    pub fn probe_nodes(&mut self) {
        let table = Table::new(self, 0, 4);
        table.set(self, 5, true);
        table.set(self, 6, true);
        let first = table.first_key(self).and_then(|key| self.as_integer(key));
        MASKS_INTEGERS.store(first == Some(5), Relaxed);
    }
}

/// What Lua hashes of a key, for each kind in which a pattern can put many keys on one node. That
/// leaves booleans, and strings whose every byte is hashed.
#[derive(Clone, Copy)]
pub enum NodeKey {
    Integer(u64),
    Float(u64),
    /// Of a light userdata or of any object but a string.
    Address(u64),
    /// A hash of the bytes that Lua looks at. Its own is seeded, but agrees wherever this does.
    Sample(u64),
}

impl NodeKey {
    /// For a Lua that [samples strings](SAMPLES_STRINGS).
    pub fn of_string(bytes: &[u8]) -> Option<Self> {
        let (step, hasher) = (bytes.len() / 32 + 1, foldhash::quality::FixedState::default());
        let sample = bytes.iter().rev().step_by(step).take(bytes.len() / step);
        let mix = |hash: u64, &byte: &u8| hash.wrapping_mul(0x100_0000_01b3) ^ u64::from(byte);
        (step > 1).then(|| Self::Sample(hasher.hash_one(sample.fold(bytes.len() as u64, mix))))
    }

    pub fn node(self, nodes: usize) -> usize {
        match self {
            Self::Integer(bits) if !MASKS_INTEGERS.load(Relaxed) => {
                (bits % odd(nodes) as u64) as usize
            }
            Self::Integer(bits) | Self::Sample(bits) => (bits % nodes.max(1) as u64) as usize,
            Self::Float(bits) => float_hash(bits) % odd(nodes),
            Self::Address(address) => address as u32 as usize % odd(nodes),
        }
    }
}

/// Only the exponent and the top 31 bits count.
fn float_hash(bits: u64) -> usize {
    let (exponent, top) = ((bits >> 52 & 0x7ff) as i32 - 1022, (bits << 12 >> 34) as i32 | 1 << 30);
    let sum = exponent.wrapping_add(if bits >> 63 == 0 { top } else { -top });
    sum.max(!sum) as usize
}

fn odd(nodes: usize) -> usize {
    nodes.saturating_sub(1) | 1
}

#[cfg(all(test, feature = "vendored"))]
mod tests {
    use mlua::{LightUserData, Value};

    use super::*;

    /// Keys that each have a node to themselves come out of a table in the order of those nodes.
    #[test]
    fn agrees_with_the_order_of_a_real_table() {
        const NODES: usize = 256;
        let lua = mlua::Lua::new();
        crate::register(&lua).unwrap();
        let mut keys = vec![None; NODES];
        for i in 1..60_u64 {
            let bits = i.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let float = (bits.cast_signed() >> (20 + i % 30)) as f64 + 0.3;
            let pointer = LightUserData(std::ptr::without_provenance_mut(bits as usize));
            keys[NodeKey::Integer(bits).node(NODES)] = Some(Value::Integer(bits.cast_signed()));
            keys[NodeKey::Float(float.to_bits()).node(NODES)] = Some(Value::Number(float));
            keys[NodeKey::Address(bits).node(NODES)] = Some(Value::LightUserData(pointer));
            let table = Value::Table(lua.create_table().unwrap());
            let node = NodeKey::Address(table.to_pointer().addr() as u64).node(NODES);
            keys[node] = Some(table);
        }
        let keys: Vec<Value> = keys.into_iter().flatten().collect();
        let table = lua.create_table_with_capacity(0, NODES).unwrap();
        keys.iter().for_each(|key| table.raw_set(key, true).unwrap());
        let order: Vec<Value> = table.pairs::<Value, bool>().map(|pair| pair.unwrap().0).collect();
        assert_eq!(order, keys);
    }
}
