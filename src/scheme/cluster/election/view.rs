//! What one vehicle can work out from the beacons and `leader` packets that it has heard.

use std::collections::BTreeMap;

use super::Rules;
use super::packets::{Heading, Leader, Note};
use crate::model::message::{Motion, Wire};
use crate::model::{NodeId, Time};
use crate::scheme::interface::Node;

pub struct View {
    pub rules: Rules,
    pub heading: Heading,
    /// Each head's last announcement, and when it was made.
    heads: BTreeMap<NodeId, (Time, Leader)>,
}

impl View {
    pub fn new(rules: Rules) -> Self {
        Self { rules, heading: Heading::default(), heads: BTreeMap::new() }
    }

    pub fn same_way(&self, heading: Heading) -> bool {
        self.heading.agrees(heading, self.rules.heading_tolerance_deg)
    }

    /// A cluster is the disc whose diameter is the longest length.
    pub fn inside(&self, centre: Motion, vehicle: Motion) -> bool {
        centre.position.distance(vehicle.position) <= self.rules.length_m / 2.0
    }

    pub fn could_join(&self, node: &Node, leader: &Leader) -> bool {
        self.same_way(leader.heading) && self.inside(leader.centre, node.course)
    }

    pub fn note_head(&mut self, now: Time, leader: Leader) {
        self.heads.insert(leader.head, (now, leader));
    }

    /// Takes a departing head's word for the heads that this vehicle has not heard itself.
    pub fn inherit(&mut self, node: &Node, heads: &[Leader]) {
        for leader in heads.iter().filter(|leader| leader.head != node.id) {
            node.introduce(leader.head);
            self.heads.entry(leader.head).or_insert((node.now, *leader));
        }
    }

    pub fn forget_head(&mut self, head: NodeId) {
        self.heads.remove(&head);
    }

    pub fn forget_lost_heads(&mut self, now: Time) {
        self.heads.retain(|_, (heard, _)| now < *heard + self.rules.lost_after);
    }

    /// The last that was heard of `head`, carried forward to now, however long ago that was.
    pub fn last_known(&self, head: NodeId, now: Time) -> Option<Leader> {
        self.heads.get(&head).map(|(heard, leader)| leader.after(now - *heard))
    }

    pub fn is_lost(&self, head: NodeId, now: Time) -> bool {
        self.heads.get(&head).is_none_or(|(heard, _)| now >= *heard + self.rules.lost_after)
    }

    /// The living heads that go this vehicle's way, nearest first.
    pub fn heads(&self, node: &Node) -> Vec<Leader> {
        let mut heads: Vec<Leader> = (self.heads.keys())
            .filter(|head| !self.is_lost(**head, node.now))
            .filter_map(|head| self.last_known(*head, node.now))
            .filter(|leader| self.same_way(leader.heading))
            .collect();
        let distance = |leader: &Leader| leader.motion.position.distance(node.course.position);
        heads.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        heads
    }

    /// The one-hop neighbours that move the same way.
    fn companions(&self, node: &Node) -> impl Iterator<Item = (NodeId, Motion, Note)> {
        node.neighbours().filter_map(|neighbour| {
            let note = Note::from_bytes(neighbour.note).ok()?;
            self.same_way(note.heading).then(|| (neighbour.id, neighbour.motion.course(), note))
        })
    }

    /// The mean of |v_i - v_j| over the companions, and 0 with none.
    pub fn arv_cmps(&self, node: &Node) -> u16 {
        let (sum, count) =
            self.companions(node).fold((0.0, 0.0), |(sum, count), (_, motion, _)| {
                (sum + motion.velocity.distance(node.course.velocity), count + 1.0)
            });
        (100.0 * sum / f64::max(count, 1.0)).round() as u16
    }

    /// Whether no orphan within a cluster's length has a lower ARV, or the same and a lower id.
    pub fn has_lowest_arv(&self, node: &Node, arv_cmps: u16) -> bool {
        self.companions(node).all(|(id, motion, note)| {
            note.head.is_some()
                || motion.position.distance(node.course.position) > self.rules.length_m
                || (arv_cmps, node.id) < (note.arv_cmps, id)
        })
    }

    /// The mean motion and the number of this vehicle and the members of the cluster around
    /// `centre`. A member is one whose beacon names this vehicle or its `predecessor` as head, and
    /// who will still be inside after `period`.
    pub fn census(
        &self,
        node: &Node,
        centre: Motion,
        predecessor: Option<NodeId>,
        period: Time,
    ) -> (Motion, u16) {
        let (mut sum, mut size) = (node.course, 1_u16);
        for (_, motion, note) in self.companions(node) {
            let follows = note.head.is_some_and(|h| h == node.id || Some(h) == predecessor);
            if follows && self.inside(centre.after(period), motion.after(period)) {
                sum.position = sum.position + motion.position;
                sum.velocity = sum.velocity + motion.velocity;
                size = size.saturating_add(1);
            }
        }
        let share = 1.0 / f64::from(size);
        (Motion { position: sum.position * share, velocity: sum.velocity * share }, size)
    }
}
