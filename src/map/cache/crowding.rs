//! Spots keys that a Lua table would put on one node, where each read would have to pass them all.
//!
//! Beside a cache lie its *chains*, two bytes for each node. The first counts the keys that the
//! node has taken. The second is a short hash of the latest, so that one key which is deleted and
//! added again and again counts only once.

use crate::bimap::{Cursor, Token};
use crate::map::state::cache_layout::CacheLayout;
use crate::map::storage::{PairReader, Proxy};
use crate::map::token::{self, Spelling};
use crate::sys::nodes::{self, NodeKey};
use crate::sys::{Atomic, Operand};

/// Random keys all but never put more than this on one node.
const LONGEST_CHAIN: u8 = 12;

pub fn bytes_for(nodes: u32) -> usize {
    2 * nodes as usize
}

/// What Lua hashes of a key, unless its hash spreads all keys of that kind. `object` is the key
/// itself.
#[inline]
pub fn hashed_part(lua: &mut Atomic, key: Token, object: Operand) -> Option<NodeKey> {
    if !token::is_text(key) {
        return token::node_key(key);
    }
    nodes::SAMPLES_STRINGS.then(|| {
        lua.nested(|lua| {
            let string = lua.hold(object);
            NodeKey::of_string(lua.bytes(string))
        })
    })?
}

/// Counts a key on its node, and tells whether that is one too many.
pub fn count(chains: &mut [u8], key: Token, part: NodeKey) -> bool {
    let (chains, _) = chains.as_chunks_mut();
    let node = part.node(chains.len());
    let Some([count, latest]) = chains.get_mut(node) else { return false };
    let short_hash = (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
    *count += u8::from(std::mem::replace(latest, short_hash) != short_hash);
    *count > LONGEST_CHAIN
}

/// As [`count`], for all keys of the proxy's side.
pub fn count_all(lua: &mut Atomic, map: Proxy, layout: CacheLayout, chains: &mut [u8]) -> bool {
    let (pairs, mut cursor) = (PairReader::new(lua, map), Cursor::default());
    while let Some(position) = cursor.next(map.bimap(lua)) {
        let (key, object) =
            (map.bimap(lua).token(map.side(), position), pairs.key(lua, position, Spelling::AsKey));
        if layout.needs_node(key)
            && hashed_part(lua, key, object).is_some_and(|part| count(chains, key, part))
        {
            return true;
        }
    }
    false
}
