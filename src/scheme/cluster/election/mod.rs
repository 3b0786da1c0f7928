//! CSCoC's cluster dividing (section III-A and Algorithm 1), as one vehicle takes part in it.

mod packets;
mod view;

pub use packets::{Leader, Message};

use crate::model::message::{Motion, Wire};
use crate::model::{NodeId, Profile, Time};
use crate::scheme::interface::{Node, To};
use packets::{Apply, Note};
use view::View;

/// Beacons that a newcomer sends before it may stand: one to be heard, one to give its ARV.
const BEACONS_BEFORE_STANDING: u32 = 2;
/// Heads whose distances from the centre differ by less than this count as equally near.
const TIE_M: f64 = 1.0;
/// Keeps a `leave` within one frame.
const MAX_HEADS_IN_LEAVE: usize = 16;

/// The settings of an [`Election`].
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    length_m: f64,
    heading_tolerance_deg: f64,
    /// The longest time from one beacon, or one `leader`, to the next.
    period: Time,
    lost_after: Time,
    apply_wait: Time,
}

impl Rules {
    /// A cluster spans up to `length_m`, and its vehicles' headings differ by up to `heading_deg`.
    /// A head is lost when so many of its announcements are `missed`. An applicant waits
    /// `apply_wait` for a head or a nearer applicant. CSCoC has 50 m, 45 degrees, 3 and 0.1 s.
    pub fn new(
        node: &Node,
        length_m: f64,
        heading_deg: f64,
        missed: u32,
        apply_wait: Time,
    ) -> Self {
        let period = node.profile().beacon_interval.mul_f64(1.0 + Profile::BEACON_JITTER);
        let lost_after = period.mul_f64(missed.into()) + apply_wait;
        Self { length_m, heading_tolerance_deg: heading_deg, period, lost_after, apply_wait }
    }

    /// A head that is silent for this long is lost.
    pub fn lost_after(&self) -> Time {
        self.lost_after
    }
}

/// What a message of an [`Election`] says of its sender, to a node that takes no part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Announcement {
    /// It is a head.
    Leader,
    /// It calls for a head.
    Apply,
    /// It is a head no longer.
    Leave,
}

impl Announcement {
    /// `None` for any other message.
    pub fn read(message: &[u8]) -> Option<Self> {
        Some(match Message::from_bytes(message).ok()? {
            Message::Leader(_) => Self::Leader,
            Message::Apply(_) => Self::Apply,
            Message::Leave(_) => Self::Leave,
        })
    }
}

#[derive(Clone, Copy)]
enum State {
    Orphan,
    Member { head: NodeId },
    Head { own: Leader, announced: Time, predecessor: Option<NodeId> },
}

/// This vehicle's `apply`, from the decision to send it until a head is found.
#[derive(Clone, Copy)]
struct Bid {
    former: Option<NodeId>,
    centre: Motion,
    opened: Time,
    step: Step,
    due: Time,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    ToSend,
    Sent,
    Outbid,
}

/// CSCoC's election of cluster heads, as one vehicle takes part in it.
///
/// Its scheme has beacons and timers and cooperates, and passes the three hooks of these names on.
pub struct Election {
    view: View,
    state: State,
    bid: Option<Bid>,
    /// When this head answers an `apply`.
    reply_due: Option<Time>,
    beacons_sent: u32,
    /// As last announced, since that is what rivals compare themselves with.
    arv_cmps: u16,
}

impl Election {
    /// What it measures, for a scheme that lists them among its own.
    pub const FIGURES: [&str; 3] = ["cluster_size", "lone_head_share", "head_lifetime_s"];

    /// The vehicle starts with no head.
    pub fn new(rules: Rules) -> Self {
        let view = View::new(rules);
        Self {
            view,
            state: State::Orphan,
            bid: None,
            reply_due: None,
            beacons_sent: 0,
            arv_cmps: 0,
        }
    }

    /// Whether this vehicle is a head.
    pub fn is_head(&self) -> bool {
        matches!(self.state, State::Head { .. })
    }

    /// The head that this vehicle can count on at this instant: itself, if it is one.
    pub fn head(&self, node: &Node) -> Option<NodeId> {
        match self.state {
            State::Orphan => None,
            State::Head { .. } => Some(node.id),
            State::Member { head } => (self.view.last_known(head, node.now))
                .filter(|leader| {
                    !self.view.is_lost(head, node.now) && self.view.could_join(node, leader)
                })
                .map(|leader| leader.head),
        }
    }

    /// The nearest other head in range that goes the same way.
    pub fn neighbour_head(&self, node: &Node, except: Option<NodeId>) -> Option<NodeId> {
        let leader =
            self.view.heads(node).into_iter().find(|leader| Some(leader.head) != except)?;
        let in_range = leader.motion.position.distance(node.course.position) <= node.range_m;
        in_range.then_some(leader.head)
    }

    /// Does the periodic work, and returns the beacon's note.
    pub fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        self.view.heading.follow(node.course.velocity);
        match self.state {
            State::Head { .. } => self.lead(node),
            State::Member { head } if self.head(node).is_none() => self.lose_head(node, head),
            State::Orphan if self.wins_cold_start(node) => {
                self.take_office(node, node.course, None)
            }
            _ => {}
        }
        self.view.forget_lost_heads(node.now);
        self.beacons_sent = self.beacons_sent.saturating_add(1);
        self.arv_cmps = self.view.arv_cmps(node);
        Note { heading: self.view.heading, arv_cmps: self.arv_cmps, head: self.head(node) }
            .to_bytes()
    }

    /// Returns whether the message is one of an election. Those begin with a byte from 0 to 2.
    pub fn on_message(&mut self, node: &Node, from: NodeId, message: &[u8]) -> bool {
        let Ok(message) = &Message::from_bytes(message) else { return false };
        self.view.heading.follow(node.course.velocity);
        match message {
            Message::Leader(leader) => self.on_leader(node, leader),
            Message::Apply(apply) => self.on_apply(node, from, apply),
            Message::Leave(heads) => {
                self.view.inherit(node, heads);
                if matches!(self.state, State::Member { head } if head == from) {
                    self.lose_head(node, from);
                }
                self.view.forget_head(from);
            }
        }
        true
    }

    /// Does what is due. Its timers have the token 0.
    pub fn on_timer(&mut self, node: &Node) {
        if self.reply_due.take_if(|due| *due <= node.now).is_some()
            && let State::Head { own, announced, .. } = self.state
        {
            let leader = Leader { motion: node.course, ..own.after(node.now - announced) };
            node.send(To::Broadcast, &Message::Leader(leader).to_bytes());
        }
        let Some(bid) = self.bid.take_if(|bid| bid.due <= node.now) else { return };
        let centre = bid.centre.after(node.now - bid.opened);
        match bid.step {
            Step::ToSend => {
                let (heading, former) = (self.view.heading, bid.former);
                let apply = Apply { heading, motion: node.course, former, centre };
                node.send(To::Broadcast, &Message::Apply(apply).to_bytes());
                self.set_bid(node, bid, Step::Sent, self.view.rules.apply_wait);
            }
            Step::Sent => self.take_office(node, centre, bid.former),
            // The nearer applicant never announced itself, or its cluster leaves this vehicle out.
            Step::Outbid if self.head(node).is_none() => self.open_bid(node, None, node.course),
            Step::Outbid => {}
        }
    }

    fn wins_cold_start(&self, node: &Node) -> bool {
        self.bid.is_none()
            && self.beacons_sent >= BEACONS_BEFORE_STANDING
            && self.view.has_lowest_arv(node, self.arv_cmps)
    }

    fn on_leader(&mut self, node: &Node, leader: &Leader) {
        self.view.note_head(node.now, *leader);
        let fits = self.view.could_join(node, leader);
        match self.state {
            State::Head { own, announced, .. }
                if fits && is_nearer_the_centre(leader, &own.after(node.now - announced)) =>
            {
                self.step_down(node);
                self.join(leader.head);
            }
            State::Head { .. } => {}
            State::Member { head } if head == leader.head && !fits => self.lose_head(node, head),
            _ if fits && self.head(node).is_none_or(|head| head == leader.head) => {
                self.join(leader.head);
            }
            _ => {}
        }
    }

    fn on_apply(&mut self, node: &Node, from: NodeId, apply: &Apply) {
        if !self.view.same_way(apply.heading) {
            return;
        }
        let own_cluster = match self.state {
            State::Head { own, announced, .. } => {
                if self.view.inside(own.centre.after(node.now - announced), apply.motion) {
                    let due = node.now + self.pause(node);
                    node.wake_at(*self.reply_due.get_or_insert(due), 0);
                }
                return;
            }
            State::Member { head } => Some(head),
            State::Orphan => self.bid.and_then(|bid| bid.former),
        };
        if apply.former.is_none() || apply.former != own_cluster {
            return;
        }
        let distance = |motion: Motion| motion.position.distance(apply.centre.position);
        let nearer = precedes((distance(node.course), node.id), (distance(apply.motion), from));
        match self.bid {
            Some(bid) if !nearer => {
                self.set_bid(node, bid, Step::Outbid, 2 * self.view.rules.apply_wait);
            }
            // Lines 7 and 8 of Algorithm 1: the nearer member returns `apply`.
            None | Some(Bid { step: Step::Sent, .. }) if nearer => {
                self.open_bid(node, apply.former, apply.centre);
            }
            _ => {}
        }
    }

    fn join(&mut self, head: NodeId) {
        self.state = State::Member { head };
        self.bid = None;
    }

    fn lose_head(&mut self, node: &Node, head: NodeId) {
        let cluster =
            self.view.last_known(head, node.now).filter(|it| self.view.could_join(node, it));
        self.state = State::Orphan;
        self.seek_head(node, cluster);
    }

    /// Joins a known cluster, or else applies: for the lead of the `headless` cluster that this
    /// vehicle is still in, or of a new one around itself.
    fn seek_head(&mut self, node: &Node, headless: Option<Leader>) {
        let former = headless.map(|cluster| cluster.head);
        let heads = self.view.heads(node);
        match heads.iter().find(|it| Some(it.head) != former && self.view.could_join(node, it)) {
            Some(leader) => self.join(leader.head),
            None => self.open_bid(node, former, headless.map_or(node.course, |it| it.centre)),
        }
    }

    /// Answers to one broadcast would collide if all were sent at once.
    fn pause(&self, node: &Node) -> Time {
        self.view.rules.apply_wait.mul_f64(node.random_between(0.0, 0.25))
    }

    fn open_bid(&mut self, node: &Node, former: Option<NodeId>, centre: Motion) {
        let bid = Bid { former, centre, opened: node.now, step: Step::ToSend, due: node.now };
        let pause = self.pause(node);
        self.set_bid(node, bid, Step::ToSend, pause);
    }

    fn set_bid(&mut self, node: &Node, bid: Bid, step: Step, wait: Time) {
        self.bid = Some(Bid { step, due: node.now + wait, ..bid });
        node.wake_at(node.now + wait, 0);
    }

    fn take_office(&mut self, node: &Node, centre: Motion, predecessor: Option<NodeId>) {
        let inherited = predecessor.and_then(|_| self.census(node, centre, predecessor));
        let (centre, size) = inherited.unwrap_or((node.course, 1));
        self.announce(node, centre, size, predecessor);
    }

    /// The cluster's new centre and size, unless this vehicle would be outside it within a period.
    fn census(&self, node: &Node, centre: Motion, former: Option<NodeId>) -> Option<(Motion, u16)> {
        let period = self.view.rules.period;
        let (centre, size) = self.view.census(node, centre, former, period);
        let stays = |elapsed| self.view.inside(centre.after(elapsed), node.course.after(elapsed));
        (stays(Time::ZERO) && stays(period)).then_some((centre, size))
    }

    fn lead(&mut self, node: &Node) {
        let State::Head { own, announced, predecessor } = self.state else { return };
        let served = node.now - announced;
        node.measure("head_lifetime_s", served.as_secs_f64(), 0.0);
        if let Some((centre, size)) = self.census(node, own.centre.after(served), predecessor) {
            node.measure("cluster_size", size.into(), 1.0);
            node.measure("lone_head_share", f64::from(size == 1), 1.0);
            self.announce(node, centre, size, None);
        } else {
            self.step_down(node);
            // It lets the members settle on a successor, or its own new cluster would draw them off.
            let now = node.now;
            let bid = Bid {
                former: None,
                centre: node.course,
                opened: now,
                step: Step::Outbid,
                due: now,
            };
            self.set_bid(node, bid, Step::Outbid, 2 * self.view.rules.apply_wait);
        }
    }

    fn announce(&mut self, node: &Node, centre: Motion, size: u16, before: Option<NodeId>) {
        let heading = self.view.heading;
        let own = Leader { head: node.id, heading, motion: node.course, centre, size };
        self.state = State::Head { own, announced: node.now, predecessor: before };
        node.send(To::Broadcast, &Message::Leader(own).to_bytes());
    }

    fn step_down(&mut self, node: &Node) {
        // Time served over terms ended, so that terms which the run cuts short do not lower it.
        node.measure("head_lifetime_s", 0.0, 1.0);
        let mut heads = self.view.heads(node);
        heads.truncate(MAX_HEADS_IN_LEAVE);
        node.send(To::Broadcast, &Message::Leave(heads).to_bytes());
        self.state = State::Orphan;
    }
}

/// Compares two heads by the centre of all their vehicles, on which both can agree.
fn is_nearer_the_centre(rival: &Leader, own: &Leader) -> bool {
    let (a, b) = (f64::from(rival.size.max(1)), f64::from(own.size));
    let centre = (rival.centre.position * a + own.centre.position * b) * (1.0 / (a + b));
    let rank = |leader: &Leader| (leader.motion.position.distance(centre), leader.head);
    precedes(rank(rival), rank(own))
}

/// Orders by distance, and by id where the distances are about equal.
fn precedes((a_m, a): (f64, NodeId), (b_m, b): (f64, NodeId)) -> bool {
    if (a_m - b_m).abs() < TIE_M { a < b } else { a_m < b_m }
}
