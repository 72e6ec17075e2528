//! Code that would corrupt memory, and must not compile.
#![allow(unused)]

use crate::map::{Kind, Otom, Proxy, writing};
use crate::sys::*;

fn a_value_outlives_its_scope(lua: &mut Lua) {
    let value = lua.nested(|lua| lua.string("gone")); // rejected: lifetime
}

fn a_table_outlives_its_scope(lua: &mut Lua) {
    let mut kept = None;
    lua.nested(|lua| kept = Some(Table::new(lua, TableSize::EMPTY))); // rejected: E0521
}

fn a_proxy_outlives_its_scope(lua: &mut Lua) {
    lua.nested(|lua| Proxy::new(lua, Kind::Ordinary)).size(lua); // rejected: lifetime
}

fn a_block_outlives_its_scope(lua: &mut Lua) {
    lua.nested(|lua| Block::new(lua, 8)).bytes(); // rejected: lifetime
}

fn the_bytes_of_a_block_outlive_it(lua: &mut Lua) {
    lua.nested(|lua| Block::new(lua, 8).bytes()); // rejected: E0515 lifetime
}

fn a_variable_outlives_its_scope(lua: &mut Lua) {
    lua.nested(|lua| lua.variable()); // rejected: lifetime
}

fn an_operand_outlives_its_table(lua: &mut Lua) {
    lua.nested(|lua| Table::new(lua, TableSize::EMPTY).item(1)); // rejected: lifetime
}

fn a_key_outlives_its_turn(lua: &mut Lua, table: Table) {
    let mut last = None;
    table.scan(lua, Operand::Nil, |_, entry| (last = Some(entry.key), Visit::Next).1); // rejected: E0521
}

fn a_scan_stores_into_a_table_that_has_gone(lua: &mut Lua, table: Table, size: TableSize) {
    table.scan(lua, 1, |lua, _| Visit::StoreValue(Table::new(lua, size), 1)); // rejected: lifetime
}

fn a_handle_outlives_its_call(lua: &mut Lua) -> Value<'static> {
    lua.string("gone") // rejected: lifetime
}

fn an_outer_scope_grows_under_an_inner_one(lua: &mut Lua) {
    lua.nested(|_| _ = lua.string("misplaced")); // rejected: E0500 E0501
}

fn a_scope_is_kept<'s>(lua: &mut Lua<'s>, mut kept: Option<&mut Lua<'s>>) {
    lua.nested(|inner| kept = Some(inner)); // rejected: E0521 lifetime
}

fn a_scope_is_copied<'s>(lua: &mut Lua<'s>) -> Lua<'s> {
    *lua // rejected: E0507
}

fn two_scopes_change_places(one: &mut Lua, other: &mut Lua) {
    std::mem::swap(one, other); // rejected: lifetime
}

fn a_call_is_run_twice(entry: Entry) {
    let body = |_: &mut Lua, []: Arguments<0>| crate::error::Result::Ok(Results::None);
    _ = (entry.run(body), entry.run(body)); // rejected: E0382
}

fn a_call_ends_as_another_did<'s>(_: Entry<'s>, other: Exit<'static>) -> Exit<'s> {
    other // rejected: lifetime
}

fn a_handle_is_made_up() {
    Value::at(5); // rejected: E0624
}

fn a_variable_is_taken_for_a_table(lua: &mut Lua, variable: Variable) {
    Table::of(lua, variable); // rejected: E0308
}

fn a_block_is_shown_to_a_script(lua: &mut Lua, block: Block) {
    lua.hold(block.value); // rejected: E0616
}

fn the_bytes_of_a_string_outlive_a_collection(lua: &mut Lua, string: Value) {
    let bytes = lua.bytes(string);
    lua.string(bytes); // rejected: E0502
}

fn an_atomic_section_allocates(lua: &mut Lua) {
    lua.atomically(|lua| _ = Table::new(lua, TableSize::EMPTY)); // rejected: E0308
}

fn an_atomic_section_writes_through_the_outer_scope(lua: &mut Lua, map: Proxy, any: Value) {
    lua.atomically(|_| writing::assign(lua, map, any, any)); // rejected: E0500 E0501
}

fn the_state_is_reached_outside_a_section<T: Shared>(lua: &mut Lua, own: SharedUserdata<T>) {
    own.state(lua); // rejected: E0308
}

fn the_state_outlives_its_section<T: Shared>(lua: &mut Lua, own: SharedUserdata<T>) {
    lua.atomically(|lua| own.state(lua)); // rejected: lifetime
}

fn the_state_changes_while_it_is_read<T: Shared>(lua: &mut Atomic, own: SharedUserdata<T>) {
    let state = own.state(lua);
    own.with_state(lua, |_| _ = &state); // rejected: E0502
}

fn the_registry_is_written(lua: &mut Lua) {
    Table::REGISTRY.set(lua, 1, true); // rejected: E0624
}

fn an_argument_is_taken_for_a_receiver<'s>(lua: &mut Lua, argument: Argument<'s>) {
    Proxy::receiver(lua, argument); // rejected: E0308
}

fn a_receiver_is_made_up(argument: Argument) {
    let receiver: Receiver<Otom> = argument.into(); // rejected: E0277
}

fn a_metamethod_becomes_a_function_for_scripts(metamethod: Metamethod<Otom>) {
    let function: Function = metamethod.function; // rejected: E0616
}

fn a_metamethod_serves_another_kind(metamethod: Metamethod<Leaky>) -> Metamethod<Otom> {
    metamethod // rejected: E0308
}

fn a_userdata_is_known_by_its_seal_alone(lua: &mut Lua, any: Value) {
    SharedUserdata::<Otom>::if_sealed(lua, any); // rejected: E0624
}

fn a_foreign_metatable_gets_a_private_key(
    lua: &mut Lua,
    foreign: Table,
    key: &'static RegistryKey,
) {
    foreign.set_private(lua, key, true.into()); // rejected: E0624
}

fn the_mark_of_a_kind_is_used_as_a_key(lua: &mut Lua, foreign: Table) {
    Otom::mark().key.set(lua, foreign); // rejected: E0616
}

fn a_metatable_is_taken_from_its_userdata(lua: &mut Lua, any: Value) {
    Table::metatable_of(lua, any); // rejected: E0624
}

fn a_userdata_gets_a_foreign_metatable(lua: &mut Lua, own: SharedUserdata<Otom>, foreign: Table) {
    own.use_own_metatable(lua, foreign, foreign); // rejected: E0308
}

fn a_value_is_said_to_be_a_table(mut typed: Typed) {
    typed.its_type = Type::TABLE; // rejected: E0594
}

/// This kind tries to keep the bytes of a block for ever.
struct Leaky;

impl Shared for Leaky {
    type State<'block> = &'block [u8];
    const ATTACHMENTS: u8 = 0;

    fn mark() -> &'static Mark<Self> {
        todo!()
    }

    fn shorten<'a, 'block: 'a>(state: &'a &'block [u8]) -> &'a &'a [u8] {
        let kept: &'static [u8] = state; // rejected: lifetime
        state
    }
}

/// This kind tries to use the mark of another, and to have a state through which a reader could
/// store a shorter borrow.
struct Bytes;

impl Shared for Bytes {
    type State<'block> = std::cell::Cell<&'block [u8]>;
    const ATTACHMENTS: u8 = 0;

    fn mark() -> &'static Mark<Self> {
        static OF_ANOTHER_KIND: Mark<Otom> = Mark::new();
        &OF_ANOTHER_KIND // rejected: E0308
    }

    fn shorten<'a, 'block: 'a>(state: &'a Self::State<'block>) -> &'a Self::State<'a> {
        state // rejected: lifetime
    }
}
