//! Replays random operations against a plain list, and checks the invariants after each.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// This class stands for long strings. Its tokens have few distinct bits, and so collide. The label
/// plays the part of the string's real content.
const DIGEST: u8 = 9;

#[derive(Clone, Debug)]
enum Operation {
    Assign(Side, Token, Token),
    Remove(Side, Token),
    /// Exchanges the values of the pairs with these ranks by two assignments, as Lua does.
    Exchange(Side, usize, usize),
    /// Rotates the first pair's key, if that is an integer, and so many `more` keys above it.
    Rotate {
        side: Side,
        more: i64,
        direction: Direction,
    },
    Swap(Side, usize, usize),
    Renumber(Side, i64),
    Truncate,
    Move,
    Compact,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Direction {
    Forwards,
    Reversed,
}

fn is_same(one: Token, other: Token) -> bool {
    one.is_same_key(other) && (one.class() != DIGEST || one.label() == other.label())
}

fn lookup(map: &Bimap, side: Side, token: Token) -> Lookup {
    if token.class() == DIGEST {
        map.lookup_digest(side, token, |position| is_same(map.token(side, position), token))
    } else {
        map.lookup(side, token)
    }
}

/// Moves `map` to a block that starts at an odd address.
fn moved<'new>(map: &Bimap, extra: usize, block: &'new mut Vec<u8>) -> Bimap<'new> {
    let layout = map.layout_for(extra).unwrap();
    block.resize(layout.bytes() + 1, 0);
    map.moved_to(layout, &mut block[1..], map.positions())
}

fn assign(map: &mut Bimap, side: Side, key: Token, value: Token) {
    let key = lookup(map, side, key);
    let value = lookup(map, !side, value);
    if let Some(position) = key.position() {
        map.edit(side, position, key.token, value);
    } else if let Some(position) = value.position() {
        map.edit(!side, position, value.token, key);
    } else {
        map.append(side, key, value);
    }
}

fn assign_in_model(model: &mut Vec<BySide<Token>>, side: Side, key: Token, value: Token) {
    let by_key = model.iter().position(|pair| is_same(pair[side], key));
    let by_value = model.iter().position(|pair| is_same(pair[!side], value));
    match by_key.or(by_value) {
        Some(at) => model[at] = side.arrange(key, value),
        None => model.push(side.arrange(key, value)),
    }
    if let (Some(kept), Some(evicted)) = (by_key, by_value)
        && kept != evicted
    {
        model.remove(evicted);
    }
}

/// Evicts the key at `one`, and gives it the value from `other` in the vacancy that it has left. The
/// key must be an integer, which the key one lower does not follow.
fn exchange(map: &mut Bimap, side: Side, one: Position, other: Position) {
    let key = map.token(side, one);
    let other_value = map.token(!side, other);
    map.edit(side, other, map.token(side, other), lookup(map, !side, map.token(!side, one)));
    let vacancy = map.with_vacancy(side, lookup(map, side, key)).vacancy();
    assert_eq!(vacancy, Some(one));
    map.fill_vacancy(side, one, key, lookup(map, !side, other_value));
}

fn can_exchange(model: &[BySide<Token>], side: Side, one: usize, other: usize) -> bool {
    let Some(key) = model.get(one).and_then(|pair| pair[side].as_integer()) else { return false };
    let is_lower_key = |pair: &BySide<Token>| pair[side].as_integer() == Some(key.wrapping_sub(1));
    one != other && other < model.len() && !model[one..].iter().any(is_lower_key)
}

/// Each pair at these places takes the value of the next, and the last that of the first.
fn rotate_in_model(model: &mut [BySide<Token>], side: Side, places: &[usize]) {
    let mut values: Vec<Token> = places.iter().map(|&at| model[at][!side]).collect();
    values.rotate_left(1);
    for (&place, value) in places.iter().zip(values) {
        model[place][!side] = value;
    }
}

fn rotate_keys(
    map: &mut Bimap,
    model: &mut [BySide<Token>],
    side: Side,
    more: i64,
    direction: Direction,
) {
    let Some(low) = model.first().and_then(|pair| pair[side].as_integer()) else { return };
    let high = low.saturating_add(more);
    let place_of = |key| model.iter().position(|pair| pair[side].as_integer() == Some(key));
    let places: Result<Vec<usize>, AbsentKey> =
        (low..=high).map(|key| place_of(key).ok_or(AbsentKey(key))).collect();
    let ring = Ring::of_keys(map, side, low, high);
    assert_eq!(places.as_ref().err(), ring.as_ref().err());
    if let (Ok(mut places), Ok(mut ring)) = (places, ring) {
        if direction == Direction::Reversed {
            places.reverse();
            ring = ring.reversed();
        }
        map.rotate(ring);
        rotate_in_model(model, side, &places);
    }
}

fn check_order(map: &Bimap) {
    let live: Vec<Position> = (0..map.end()).filter(|&position| map.is_live(position)).collect();
    assert_eq!(live.len(), map.len());
    assert_eq!(map.nth(live.len()), None);
    for position in 0..=map.end() {
        let rank = live.partition_point(|&other| other < position);
        assert_eq!(map.next_live(position), live.get(rank).copied());
        assert_eq!(map.previous_live(position), live[..rank].last().copied());
        assert_eq!(map.nth(rank), live.get(rank).copied());
        assert!(position == map.end() || map.rank(position) == rank);
    }
}

fn check(map: &Bimap, model: &[BySide<Token>]) {
    assert_eq!(map.len(), model.len());
    check_order(map);
    for side in Side::BOTH {
        let tokens = map.positions().map(|position| map.token(side, position));
        assert!(tokens.eq(model.iter().map(|pair| pair[side])));
        let indexed = (0..map.end()).filter(|&at| !map.token(side, at).is_none());
        assert_eq!(map.indexes[side].count(), indexed.clone().count());
        for position in indexed {
            let token = map.token(side, position);
            if map.is_live(position) {
                assert_eq!(lookup(map, side, token).position(), Some(position));
            } else if token.class() != DIGEST {
                let deleted = lookup(map, side, token);
                assert_eq!(deleted.position(), None);
                assert_eq!(map.last_known_position(side, deleted), Some(position));
            }
        }
        let has = |key| model.iter().any(|pair| pair[side].as_integer() == Some(key));
        let border = map.border(side);
        assert!((border == 0 || has(border)) && !has(border + 1));
        let highest_key = model.iter().filter_map(|pair| pair[side].as_integer()).max();
        assert!(map.next_id(side) >= highest_key.map(|key| key.saturating_add(1)));
    }
}

fn side() -> impl Strategy<Value = Side> {
    prop::sample::select(&Side::BOTH[..])
}

fn direction() -> impl Strategy<Value = Direction> {
    prop::sample::select(&[Direction::Forwards, Direction::Reversed][..])
}

/// Gives integers from `base` on. But `oddity` percent of the tokens are of other classes.
fn token(base: i64, oddity: u32) -> impl Strategy<Value = Token> {
    let integer = (0..80_i64).prop_map(move |offset| Token::integer(base.wrapping_add(offset)));
    let other = (1..=2_u8, 0..20_u64).prop_map(|(class, bits)| Token::new(class, bits << 32));
    let colliding = (0..2_u64).prop_map(|bits| Token::new(DIGEST, bits));
    let any = prop_oneof![2 * (100 - oddity) => integer, oddity => other, oddity => colliding];
    (any, 0..8_u8).prop_map(|(token, label)| token.with_label(label))
}

fn operations() -> impl Strategy<Value = Vec<Operation>> {
    let bases = prop::sample::select(&[0, -40, 5000, i64::MAX - 40][..]);
    (bases, prop::sample::select(&[0, 1, 60][..])).prop_flat_map(|(base, oddity)| {
        let token = move || token(base, oddity);
        let operation = prop_oneof![
            200 => (side(), token(), token())
                .prop_map(|(side, key, value)| Operation::Assign(side, key, value)),
            80 => (side(), token()).prop_map(|(side, key)| Operation::Remove(side, key)),
            20 => (side(), 0..12_i64, direction())
                .prop_map(|(side, more, direction)| Operation::Rotate { side, more, direction }),
            10 => (side(), 0..20_usize, 0..20_usize)
                .prop_map(|(side, a, b)| Operation::Swap(side, a, b)),
            20 => (side(), 0..70_usize, 0..70_usize)
                .prop_map(|(side, a, b)| Operation::Exchange(side, a, b)),
            2 => (side(), -2..3_i64).prop_map(|(side, first)| Operation::Renumber(side, first)),
            20 => Just(Operation::Truncate),
            2 => Just(Operation::Move),
            3 => Just(Operation::Compact),
        ];
        prop::collection::vec(operation, 0..300)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn agrees_with_a_list(seed: u64, operations in operations()) {
        let mut blocks = vec![Vec::new(); operations.len()];
        let mut map = Bimap::new(seed);
        let mut model = Vec::new();
        for (operation, block) in operations.into_iter().zip(&mut blocks) {
            match operation {
                Operation::Assign(side, key, value) => {
                    if map.unused_capacity() == 0 {
                        map = moved(&map, 1, block);
                    }
                    assign(&mut map, side, key, value);
                    assign_in_model(&mut model, side, key, value);
                }
                Operation::Remove(side, key) => {
                    if let Some(position) = lookup(&map, side, key).position() {
                        map.remove(position);
                    }
                    model.retain(|pair| !is_same(pair[side], key));
                }
                Operation::Rotate { side, more, direction } => {
                    rotate_keys(&mut map, &mut model, side, more, direction);
                }
                Operation::Swap(side, a, b) => {
                    if let (Some(one), Some(other)) = (map.nth(a), map.nth(b)) {
                        map.rotate(Ring::of_two(side, one, other));
                        rotate_in_model(&mut model, side, &[a, b]);
                    }
                }
                Operation::Exchange(side, a, b) => {
                    if can_exchange(&model, side, a, b) {
                        let (one, other) = (map.nth(a).unwrap(), map.nth(b).unwrap());
                        exchange(&mut map, side, one, other);
                        rotate_in_model(&mut model, side, &[a, b]);
                    }
                }
                Operation::Renumber(side, first) => {
                    map.renumber(side, first);
                    for (key, pair) in (first..).zip(&mut model) {
                        pair[side] = Token::integer(key);
                    }
                }
                Operation::Truncate => {
                    map.truncate(map.previous_live(map.end()).map_or(0, |at| at + 1));
                }
                Operation::Move => map = moved(&map, 0, block),
                Operation::Compact => map.compact(),
            }
            check(&map, &model);
        }
    }

    #[test]
    fn keeps_the_order_across_long_gaps(
        len in 1..1500_u32,
        gaps in prop::collection::vec((0..1500_u32, 1..400_u32), 0..8),
    ) {
        let mut block = Vec::new();
        let mut map = moved(&Bimap::new(0), len as usize, &mut block);
        let key = |position: Position| Token::integer(position.into());
        for position in 0..len {
            assign(&mut map, Side::Left, key(position), key(position));
        }
        let is_gap = |at: &u32| gaps.iter().any(|&(start, len)| (start..start + len).contains(at));
        for position in (0..len).filter(is_gap) {
            map.remove(position);
        }
        prop_assert!(map.positions().eq((0..len).filter(|position| !is_gap(position))));
        check_order(&map);
    }

    #[test]
    fn a_layout_has_the_room_asked_for(
        live in 0..MAX_PAIRS / 2,
        extra in 0..MAX_PAIRS / 2,
        tombstones in 0..2_usize,
    ) {
        let used = live + tombstones;
        let capacity = Layout::holding(live, extra, used, used).unwrap().capacity();
        prop_assert!((live + extra..=MAX_PAIRS).contains(&capacity));
    }
}

#[test]
fn refuses_to_grow_past_the_limit() {
    assert_eq!(
        Layout::holding(MAX_PAIRS - 1, 1, MAX_PAIRS, MAX_PAIRS).unwrap().capacity(),
        MAX_PAIRS
    );
    assert!(Layout::holding(MAX_PAIRS, 1, MAX_PAIRS, MAX_PAIRS).is_none());
    assert!(Layout::holding(1, usize::MAX, 1, 8).is_none());
}

#[test]
fn a_full_block_is_kept_unless_it_is_far_too_large() {
    let capacity_for = |live| Layout::holding(live, 1, 4096, 4096).unwrap().capacity();
    assert_eq!(capacity_for(1000), 4096);
    assert_eq!(capacity_for(10), 32);
}

#[test]
fn a_queue_of_integers_keeps_its_array_index_and_moves_rarely() {
    let mut blocks = vec![Vec::new(); 200];
    let mut blocks = blocks.iter_mut();
    let mut map = Bimap::new(0);
    for id in 1_000_000..1_020_000 {
        if map.unused_capacity() == 0 {
            map = moved(&map, 1, blocks.next().expect("too many moves"));
        }
        assign(&mut map, Side::Left, Token::integer(id), Token::new(1, id.cast_unsigned()));
        if map.len() > 200 {
            map.remove(map.next_live(0).unwrap());
        }
        assert!(map.indexes[Side::Left].is_array());
    }
}

#[test]
fn patterned_keys_spread_out_whatever_the_seed() {
    const KEYS: u32 = 4096;
    let patterns: [fn(u64) -> u64; 3] = [|i| i << 32, |i| i << 52, |i| (i as f64 + 0.5).to_bits()];
    for pattern in patterns {
        let key = |i: u32| Token::new(1, pattern(i.into()));
        let wrong_offers = [1, 2, 3, 4].map(|seed| {
            let mut block = Vec::new();
            let mut map = moved(&Bimap::new(seed), KEYS as usize, &mut block);
            for i in 0..KEYS {
                assign(&mut map, Side::Left, key(i), key(i));
            }
            let mut wrong_offers = 0;
            for i in 0..KEYS {
                map.indexes[Side::Left].find(key(i), |position| {
                    wrong_offers += u32::from(position != i);
                    position == i
                });
            }
            wrong_offers
        });
        assert!(wrong_offers.iter().all(|&count| count < KEYS / 16), "{wrong_offers:?}");
        assert!(wrong_offers.iter().any(|&count| count != wrong_offers[0]), "the seed is unused");
    }
}
