//! Code that would corrupt a map, and must not compile.
#![allow(unused)]

use crate::bimap::{Position, Side};
use crate::error::Result;
use crate::map::bulk::{self, Draft, RepeatMode};
use crate::map::writing::{self, Policy, Ready, Request};
use crate::map::{self, Otom, Proxy, loops};
use crate::sys::*;

fn a_write_is_committed_twice(write: Ready) {
    write.commit();
    write.commit(); // rejected: E0382
}

fn a_write_is_committed_after_a_callback(
    lua: &mut Lua,
    map: Proxy,
    request: Request,
    callback: Value,
) -> Result<()> {
    let write = Ready::prepare(lua, map, request, Policy::Evict);
    lua.call(callback.into(), []); // rejected: E0499
    Ok(write.commit())
}

fn a_write_is_committed_after_an_allocation(lua: &mut Lua, map: Proxy, request: Request) {
    let write = Ready::prepare(lua, map, request, Policy::Evict);
    Table::new(lua, TableSize::EMPTY); // rejected: E0499
    write.commit();
}

fn a_write_is_committed_after_a_freeze(lua: &mut Lua, map: Proxy, request: Request) {
    let write = Ready::prepare(lua, map, request, Policy::Evict);
    writing::freeze(lua, map); // rejected: E0499
    write.commit();
}

fn two_writes_are_prepared_at_once(lua: &mut Lua, map: Proxy, request: Request) {
    let first = Ready::prepare(lua, map, request, Policy::Evict);
    let second = Ready::prepare(lua, map, request, Policy::Evict); // rejected: E0499
    first.commit();
}

fn the_scope_of_a_write_runs_lua_code(write: Ready) {
    Table::new(write.scope(), TableSize::EMPTY); // rejected: E0308
}

fn the_scope_is_taken_out_of_a_write(write: Ready) {
    write.lua.string("collects"); // rejected: E0616
}

fn a_change_is_committed_unchecked() {
    _ = writing::commit::commit; // rejected: E0603
}

fn a_position_is_deleted(lua: &mut Lua, map: Proxy, position: Position) {
    writing::delete(lua, map, position); // rejected: E0308
}

fn many_deletes_share_the_stack_of_one_section(lua: &mut Lua, map: Proxy, key: Value) {
    lua.atomically(|lua| (0..17).for_each(|_| _ = writing::delete(lua, map, key))); // rejected: E0308
}

fn a_function_reads_as_the_metamethod_does(lua: &mut Lua, map: Proxy, key: Value) {
    map::reading::serve_index(lua, map, key); // rejected: E0308
}

fn the_bimap_is_changed_alone(lua: &mut Lua, map: Proxy) {
    map.change_state(lua, |state| state.write().clear()); // rejected: E0624
}

fn the_bimap_is_changed_in_a_section(lua: &mut Atomic, map: Proxy) {
    map.with_state(lua, |state| state.write().clear()); // rejected: E0624
}

fn the_userdata_is_taken_out_of_a_proxy(lua: &mut Atomic, map: Proxy, table: Table) {
    map.0.set_index_table(lua, table); // rejected: E0616
}

fn the_userdata_is_found_again(lua: &mut Lua, map: Proxy) {
    SharedUserdata::of(lua, Otom(()), map.value()); // rejected: E0423
}

fn the_map_of_a_script_is_used_up_by_an_update(lua: &mut Lua, map: Proxy, source: Proxy) {
    bulk::update(lua, map, source, RepeatMode::Err); // rejected: E0308
}

fn a_draft_is_filled_after_its_update(lua: &mut Lua, map: Proxy, any: Value) {
    let draft = Draft::for_update(lua, map);
    bulk::update(lua, map, draft, RepeatMode::Err);
    draft.put(lua, RepeatMode::Err, any, any); // rejected: E0382
}

fn a_draft_is_filled_after_it_is_finished(lua: &mut Lua, draft: Draft, table: Table) {
    draft.finish(lua);
    draft.fill_from_table(lua, RepeatMode::Err, table); // rejected: E0382
}

fn a_draft_is_returned_to_a_script(draft: Draft) -> Results {
    Results::one(draft) // rejected: E0277
}

fn the_proxy_is_taken_out_of_a_draft(lua: &mut Lua, draft: Draft) {
    draft.0.inverse(lua); // rejected: E0616
}

fn the_parts_of_a_change_are_made_alone() {
    _ = map::storage::anchors::release; // rejected: E0603
    _ = map::cache::follow_delete; // rejected: E0603
    _ = loops::journal::retire; // rejected: E0603
    _ = writing::moving::NewStorage::give_to; // rejected: E0603
    _ = writing::room::reclaim_position; // rejected: E0603
    _ = bulk::fill::trim; // rejected: E0603
}
