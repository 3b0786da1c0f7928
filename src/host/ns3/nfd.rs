//! NFD as a run's stack. It lives in C++, so all that it is told becomes an errand.

use crate::model::{Data, Header, Packet};
use crate::node::Agent;
use crate::simulation::{Command, Errand, NewStack, Orders, Stack};

struct Nfd;

pub const NFD: NewStack = |orders| {
    send(Errand::Begin, orders);
    Box::new(Nfd)
};

fn send(errand: Errand, orders: &mut Orders) {
    orders.give(Command::Errand(errand.into()));
}

impl Stack for Nfd {
    fn inject(&mut self, _: &mut Agent, packet: Packet, header: Header, orders: &mut Orders) {
        send(Errand::Inject(packet, header), orders);
    }

    fn publish(&mut self, _: &mut Agent, data: Data, orders: &mut Orders) {
        send(Errand::Publish(data), orders);
    }

    fn rest(&mut self, agent: &Agent, orders: &mut Orders) {
        if agent.has_actions() {
            send(Errand::Drain, orders);
        }
    }
}
