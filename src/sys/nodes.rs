//! The node of a table that Lua gives a key which it hashes with no seed. It mirrors `ltable.c`,
//! and only speed depends on it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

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

pub fn integer_node(key: u64, nodes: usize) -> usize {
    let divisor = if MASKS_INTEGERS.load(Relaxed) { nodes.max(1) } else { odd(nodes) };
    (key % divisor as u64) as usize
}

/// Only the exponent and the top 31 bits count.
pub fn float_node(bits: u64, nodes: usize) -> usize {
    let (exponent, top) = ((bits >> 52 & 0x7ff) as i32 - 1022, (bits << 12 >> 34) as i32 | 1 << 30);
    let sum = exponent.wrapping_add(if bits >> 63 == 0 { top } else { -top });
    sum.max(!sum) as usize % odd(nodes)
}

pub fn pointer_node(address: u64, nodes: usize) -> usize {
    address as u32 as usize % odd(nodes)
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
            keys[integer_node(bits, NODES)] = Some(Value::Integer(bits.cast_signed()));
            keys[float_node(float.to_bits(), NODES)] = Some(Value::Number(float));
            keys[pointer_node(bits, NODES)] = Some(Value::LightUserData(pointer));
        }
        let keys: Vec<Value> = keys.into_iter().flatten().collect();
        let table = lua.create_table_with_capacity(0, NODES).unwrap();
        keys.iter().for_each(|key| table.raw_set(key, true).unwrap());
        let order: Vec<Value> = table.pairs::<Value, bool>().map(|pair| pair.unwrap().0).collect();
        assert_eq!(order, keys);
    }
}
