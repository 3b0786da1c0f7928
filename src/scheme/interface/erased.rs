//! [`Scheme`] as an Agent holds it, without its type.

use super::{Ask, Neighbour, Node, Packet, Scheme};

/// Declares the hooks of [`Scheme`] again, and passes each on. Those before the `;` take a packet.
macro_rules! hooks {
    ($(fn $on_packet:ident($($more:ident: $more_type:ty),*) -> $verdict:ty),*;
     $(fn $other:ident($($argument:ident: $type:ty),*) -> $result:ty),*) => {
        pub trait Hooks: Send {
            $(fn $on_packet(&mut self, node: &Node, it: &Packet $(, $more: $more_type)*) -> $verdict;)*
            $(fn $other(&mut self, node: &Node $(, $argument: $type)*) -> $result;)*
        }

        impl<S: Scheme> Hooks for S {
            $(fn $on_packet(&mut self, node: &Node, it: &Packet $(, $more: $more_type)*) -> $verdict {
                node.watch::<S, _>(|| {
                    if S::READS_NAMES {
                        let name = &it.parsed_name().to_string();
                        return Scheme::$on_packet(self, node, &Packet { name, ..*it } $(, $more)*);
                    }
                    Scheme::$on_packet(self, node, it $(, $more)*)
                })
            })*

            $(fn $other(&mut self, node: &Node $(, $argument: $type)*) -> $result {
                node.watch::<S, _>(|| Scheme::$other(self, node $(, $argument)*))
            })*
        }
    };
}

hooks! {
    fn admit() -> bool,
    fn on_interest() -> u64,
    fn on_answer(from_cache: bool) -> u64,
    fn on_miss() -> Option<Ask>,
    fn on_failure(peer: Option<u32>, timed_out: bool) -> Option<Ask>,
    fn on_push() -> bool,
    fn on_overhear(to: u32) -> bool,
    fn on_receive() -> Option<u32>,
    fn on_data(kept: bool) -> u64;
    fn on_erase(key: u64) -> (),
    fn write_beacon() -> Vec<u8>,
    fn on_beacon(from: &Neighbour) -> (),
    fn on_message(from: u32, message: &[u8]) -> bool,
    fn on_timer(token: u64) -> (),
    fn cluster_head() -> Option<u32>
}

pub fn boxed<S: Scheme>(node: &Node) -> Box<dyn Hooks> {
    Box::new(S::new(node))
}
