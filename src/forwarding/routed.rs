//! Unicast along the shortest path that the scenario's routing gives.

use super::Forwarding;
use crate::model::{Arrival, Data, Face, Interest, Name, Time};
use crate::scheme::context::Context;

/// An Interest that waits for a route.
struct Carried {
    name: Name,
    from: Face,
    until: Time,
}

#[derive(Default)]
pub struct Routed {
    carried: Vec<Carried>,
}

impl Routed {
    /// A route that leads back to where the Interest came from is no route.
    fn try_to_send(cx: &mut Context, name: &Name, from: Face) -> bool {
        let next = cx.routes.next_hop(name).map(Face::Peer).filter(|next| *next != from);
        next.inspect(|next| cx.forward(name.key(), *next)).is_some()
    }

    fn stop_carrying(&mut self, name: &Name) {
        self.carried.retain(|carried| carried.name.key() != name.key());
    }
}

impl Forwarding for Routed {
    fn forward(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) {
        self.stop_carrying(&interest.name);
        if !Self::try_to_send(cx, &interest.name, arrival.from) {
            let until = cx.now + interest.lifetime;
            self.carried.push(Carried { name: interest.name.clone(), from: arrival.from, until });
        }
    }

    fn after_data(&mut self, _: &mut Context, data: &Data, _: &Arrival) {
        self.stop_carrying(&data.name);
    }

    fn after_new_routes(&mut self, cx: &mut Context) {
        self.carried.retain(|it| cx.now < it.until && !Self::try_to_send(cx, &it.name, it.from));
    }
}
