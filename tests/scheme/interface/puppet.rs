//! A plugin that notes each hook, and does what its test says. It goes through the C ABI.

use std::cell::RefCell;
use std::sync::Once;

use roadcache::plugin::{About, Ask, Definition, Node, Packet, Scheme};

use crate::support::world::{Stage, World};

pub struct Call<'a> {
    pub node: &'a Node<'a>,
    pub hook: &'static str,
    pub packet: Option<&'a Packet<'a>>,
    /// What the hook returns.
    pub accepts: bool,
    pub field: u64,
    pub ask: Option<Ask>,
    pub heir: Option<u32>,
}

impl Call<'_> {
    pub fn is(&self, id: u32, hook: &str) -> bool {
        (self.node.id(), self.hook) == (id, hook)
    }
}

type Script = Box<dyn FnMut(&mut Call)>;

thread_local! {
    static SCRIPT: RefCell<Script> = RefCell::new(Box::new(|_| ()));
    static JOURNAL: RefCell<Vec<(u32, String)>> = RefCell::default();
}

pub fn start(stage: Stage, script: impl FnMut(&mut Call) + 'static) -> World {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| Definition::new().scheme::<Puppet>().register().unwrap());
    SCRIPT.set(Box::new(script));
    JOURNAL.take();
    stage.start("puppet")
}

pub fn note(id: u32, words: String) {
    JOURNAL.with_borrow_mut(|journal| journal.push((id, words)));
}

/// A node's hooks and notes since it was last asked.
pub fn journal(id: u32) -> String {
    let take = |all: &mut Vec<(u32, String)>| {
        all.extract_if(.., |it| it.0 == id).map(|it| it.1).collect::<Vec<_>>().join(" ")
    };
    JOURNAL.with_borrow_mut(take)
}

fn call<'a>(
    node: &'a Node<'a>,
    hook: &'static str,
    packet: Option<&'a Packet<'a>>,
    detail: String,
) -> Call<'a> {
    note(node.id(), format!("{hook}{detail}"));
    let field = packet.map_or(0, |it| it.field);
    let mut call = Call { node, hook, packet, accepts: true, field, ask: None, heir: None };
    SCRIPT.with_borrow_mut(|script| script(&mut call));
    call
}

fn on<'a>(node: &'a Node<'a>, hook: &'static str, packet: &'a Packet<'a>) -> Call<'a> {
    call(node, hook, Some(packet), String::new())
}

struct Puppet;

impl Scheme for Puppet {
    const ABOUT: About = About::new("puppet", "");
    const FIGURES: &[&str] = &["mean", "mean_by_node"];
    const OVERHEARS: bool = true;
    const TIMERS: bool = true;

    fn new(node: &Node) -> Self {
        call(node, "new", None, String::new());
        Self
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        on(node, "admit", data).accepts
    }

    fn on_interest(&mut self, node: &Node, interest: &Packet) -> u64 {
        on(node, "on_interest", interest).field
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, _: bool) -> u64 {
        on(node, "on_answer", data).field
    }

    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        on(node, "on_miss", interest).ask
    }

    fn on_failure(
        &mut self,
        node: &Node,
        it: &Packet,
        peer: Option<u32>,
        late: bool,
    ) -> Option<Ask> {
        let (who, how) = (peer.map_or("fetch".into(), |it| it.to_string()), ["nack", "silence"]);
        call(node, "on_failure", Some(it), format!("({who},{})", how[usize::from(late)])).ask
    }

    fn on_push(&mut self, node: &Node, data: &Packet) -> bool {
        on(node, "on_push", data).accepts
    }

    fn on_overhear(&mut self, node: &Node, packet: &Packet, to: u32) -> bool {
        call(node, "on_overhear", Some(packet), format!("({to})")).accepts
    }

    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<u32> {
        on(node, "on_receive", data).heir
    }

    fn on_data(&mut self, node: &Node, data: &Packet, _: bool) -> u64 {
        on(node, "on_data", data).field
    }

    fn on_erase(&mut self, node: &Node, _: u64) {
        call(node, "on_erase", None, String::new());
    }

    fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        call(node, "on_message", None, format!("({from},{})", message.escape_ascii())).accepts
    }

    fn on_timer(&mut self, node: &Node, token: u64) {
        call(node, "on_timer", None, format!("({token},{:?})", node.now()));
    }

    fn cluster_head(&self, node: &Node) -> Option<u32> {
        call(node, "cluster_head", None, String::new()).heir
    }
}
