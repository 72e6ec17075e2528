//! Predicts where a Lua table puts a key, so that otom can spot keys that would be slow in one.
//!
//! The hash part of a table is an array of *nodes*, and a key's hash picks its first node. This
//! file mirrors how `ltable.c` and `lstring.c` do that. Only speed depends on its being right.

use std::hash::BuildHasher;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub use super::version::SAMPLES_STRINGS;
use super::{Lua, Operand, Table, TableSize};

/// Lua 5.3 and early 5.4 take an integer's low bits, where later versions take a remainder.
static MASKS_INTEGERS: AtomicBool = AtomicBool::new(false);

impl Lua<'_> {
    /// Finds out how this Lua hashes integers, from the order of the keys 5 and 6 in a table of
    /// four nodes. By their low bits 5 has the earlier node, and by their remainders 6 has.
    pub fn probe_nodes(&mut self) {
        let table = Table::new(self, TableSize::hashed(4));
        table.set(self, 5, true);
        table.set(self, 6, true);
        let first_key =
            table.entry_after(self, Operand::Nil).and_then(|entry| self.as_integer(entry.key));
        MASKS_INTEGERS.store(first_key == Some(5), Relaxed);
    }
}

/// The part of a key that Lua hashes. It covers each kind of key in which a pattern can put many
/// keys on one node. Booleans are left out, and so are strings whose every byte is hashed.
#[derive(Clone, Copy)]
pub enum NodeKey {
    Integer(u64),
    Float(u64),
    /// The address of a light userdata, or of any object but a string.
    Address(u64),
    /// A hash of those bytes of a string that Lua looks at. It is not Lua's hash, which has a
    /// secret seed. But strings that have the same sample get the same node in both.
    Sample(u64),
}

impl NodeKey {
    /// The key of a string, on a Lua that [samples strings](SAMPLES_STRINGS). It is `None` for a
    /// string so short that every byte is hashed.
    pub fn of_string(bytes: &[u8]) -> Option<Self> {
        const FNV_PRIME: u64 = 0x100_0000_01b3;
        let step = bytes.len() / 32 + 1;
        if step == 1 {
            return None;
        }
        let mut hash = bytes.len() as u64;
        for &byte in bytes.iter().rev().step_by(step).take(bytes.len() / step) {
            hash = hash.wrapping_mul(FNV_PRIME) ^ u64::from(byte);
        }
        Some(Self::Sample(foldhash::quality::FixedState::default().hash_one(hash)))
    }

    /// The key's first node in a table with so many `nodes`, which is a power of two.
    pub fn node(self, nodes: usize) -> usize {
        let by_mask = |bits: u64| bits as usize & nodes.saturating_sub(1);
        let odd_modulus = nodes.saturating_sub(1) as u64 | 1;
        let by_remainder = |bits: u64| (bits % odd_modulus) as usize;
        match self {
            Self::Integer(bits) if MASKS_INTEGERS.load(Relaxed) => by_mask(bits),
            Self::Integer(bits) => by_remainder(bits),
            Self::Float(bits) => by_remainder(float_hash(bits)),
            Self::Address(address) => by_remainder(address & u64::from(u32::MAX)),
            Self::Sample(hash) => by_mask(hash),
        }
    }
}

/// Lua's `l_hashfloat`, from the bits of a float. It adds the exponent to the top 31 bits of the
/// mantissa, so floats that differ only in lower bits get the same hash.
fn float_hash(bits: u64) -> u64 {
    const IMPLIED_BIT: i32 = 1 << 30;
    let is_negative = bits >> 63 == 1;
    let exponent = ((bits >> 52) & 0x7ff) as i32 - 1022;
    let mantissa = IMPLIED_BIT | ((bits >> 22) as i32 & (IMPLIED_BIT - 1));
    let sum = exponent.wrapping_add(if is_negative { -mantissa } else { mantissa });
    let non_negative = if sum < 0 { !sum } else { sum };
    non_negative as u64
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
        for key in &keys {
            table.raw_set(key, true).unwrap();
        }
        let order: Vec<Value> = table.pairs::<Value, bool>().map(|pair| pair.unwrap().0).collect();
        assert_eq!(order, keys);
    }
}
