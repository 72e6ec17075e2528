//! Spots keys that a Lua table would put on one node, where each read would have to pass them all.
//!
//! Clock readings are such keys, as are coordinates packed into one number, and on Lua 5.3 long
//! strings that are much alike. With clock readings as keys, a cache would take 22 times as long.
//!
//! So beside each cache lies a block of *chains*, which counts the keys that each node has taken.
//! It misses the similar long strings that crowd a table in Lua 5.4.0 and 5.4.1.

use bytemuck::{Pod, Zeroable};

use crate::bimap::{Cursor, Token};
use crate::map::state::TableLayout;
use crate::map::storage::{PairReader, Proxy};
use crate::map::token;
use crate::sys::nodes::{NodeKey, SAMPLES_STRINGS};
use crate::sys::{Atomic, Operand};

/// Random keys all but never put more than this on one node.
const LONGEST_CHAIN: u8 = 12;

/// What is known of the keys of one node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Chain {
    keys: u8,
    /// With this, one key that is deleted and added again and again counts only once.
    hash_of_latest_key: u8,
}

/// How the keys that have been counted lie on the nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spread {
    Even,
    Crowded,
}

/// The size of the block of chains for a new cache.
pub fn bytes_for(layout: TableLayout) -> usize {
    layout.size_when_new().hashed * size_of::<Chain>()
}

/// What Lua hashes of a key, which is given both as a token and as an operand. It is `None` for a
/// kind of key that Lua always spreads well.
#[inline]
pub fn node_key(lua: &mut Atomic, token: Token, key: Operand) -> Option<NodeKey> {
    if !token::is_string(token) {
        return token::node_key(token);
    }
    if !SAMPLES_STRINGS {
        return None;
    }
    lua.nested(|lua| {
        let string = lua.hold(key);
        NodeKey::of_string(lua.bytes(string))
    })
}

/// Counts a key on its node.
pub fn count_key(chains: &mut [u8], token: Token, node_key: NodeKey) -> Spread {
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let chains: &mut [Chain] = bytemuck::cast_slice_mut(chains);
    let node = node_key.node(chains.len());
    // A table without nodes has no chains.
    let Some(chain) = chains.get_mut(node) else { return Spread::Even };
    let hash = (token.bits().wrapping_mul(MIXER) >> 56) as u8;
    if chain.hash_of_latest_key != hash {
        chain.hash_of_latest_key = hash;
        chain.keys += 1;
    }
    if chain.keys > LONGEST_CHAIN { Spread::Crowded } else { Spread::Even }
}

/// Counts each key of the proxy's side that needs a node.
pub fn count_all_keys(
    lua: &mut Atomic,
    map: Proxy,
    layout: TableLayout,
    chains: &mut [u8],
) -> Spread {
    let reader = PairReader::new(lua, map);
    let mut cursor = Cursor::default();
    while let Some(position) = cursor.next(map.bimap(lua)) {
        let token = map.bimap(lua).token(map.side(), position);
        if !layout.needs_node(token) {
            continue;
        }
        let key = reader.key(lua, position);
        let Some(node_key) = node_key(lua, token, key) else { continue };
        if count_key(chains, token, node_key) == Spread::Crowded {
            return Spread::Crowded;
        }
    }
    Spread::Even
}
