//! CSCoC's cluster dividing (section III-A and Algorithm 1), as one vehicle takes part in it.

mod packets;
mod view;

use rand::Rng;

pub use packets::{Leader, Message};

use crate::model::message::{Motion, Wire};
use crate::model::{NodeId, Time};
use crate::scheme::context::Context;
use packets::{Apply, Note};
use view::View;

/// Beacons that a newcomer sends before it may stand: one to be heard, one to give its ARV.
const BEACONS_BEFORE_STANDING: u32 = 2;
/// Heads whose distances from the centre differ by less than this count as equally near.
const TIE_M: f64 = 1.0;
/// Keeps a `leave` within one frame.
const MAX_HEADS_IN_LEAVE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub length_m: f64,
    pub heading_tolerance_deg: f64,
    /// The longest time from one beacon, or one `leader`, to the next.
    pub period: Time,
    /// A head that is silent for this long is lost.
    pub lost_after: Time,
    /// How long an applicant waits for a `leader` or a nearer applicant.
    pub apply_wait: Time,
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

    pub fn is_head(&self) -> bool {
        matches!(self.state, State::Head { .. })
    }

    /// The head that this vehicle can count on at this instant: itself, if it is one.
    pub fn head(&self, cx: &Context) -> Option<NodeId> {
        match self.state {
            State::Orphan => None,
            State::Head { .. } => Some(cx.profile.id),
            State::Member { head } => (self.view.last_known(head, cx.now))
                .filter(|leader| {
                    !self.view.is_lost(head, cx.now) && self.view.could_join(cx, leader)
                })
                .map(|leader| leader.head),
        }
    }

    /// The nearest other head in range that goes the same way.
    pub fn neighbour_head(&self, cx: &Context, except: Option<NodeId>) -> Option<NodeId> {
        let leader = self.view.heads(cx).into_iter().find(|leader| Some(leader.head) != except)?;
        let in_range = leader.motion.position.distance(cx.motion.position) <= cx.profile.range_m;
        in_range.then_some(leader.head)
    }

    /// Does the periodic work, and returns the beacon's note.
    pub fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        self.view.heading.follow(cx.motion.velocity);
        match self.state {
            State::Head { .. } => self.lead(cx),
            State::Member { head } if self.head(cx).is_none() => self.lose_head(cx, head),
            State::Orphan if self.wins_cold_start(cx) => self.take_office(cx, cx.motion, None),
            _ => {}
        }
        self.view.forget_lost_heads(cx.now);
        self.beacons_sent = self.beacons_sent.saturating_add(1);
        self.arv_cmps = self.view.arv_cmps(cx);
        Note { heading: self.view.heading, arv_cmps: self.arv_cmps, head: self.head(cx) }.to_bytes()
    }

    pub fn on_message(&mut self, cx: &mut Context, from: NodeId, message: &Message) {
        self.view.heading.follow(cx.motion.velocity);
        match message {
            Message::Leader(leader) => self.on_leader(cx, leader),
            Message::Apply(apply) => self.on_apply(cx, from, apply),
            Message::Leave(heads) => {
                self.view.inherit(cx, heads);
                if matches!(self.state, State::Member { head } if head == from) {
                    self.lose_head(cx, from);
                }
                self.view.forget_head(from);
            }
        }
    }

    pub fn on_timer(&mut self, cx: &mut Context) {
        if self.reply_due.take_if(|due| *due <= cx.now).is_some()
            && let State::Head { own, announced, .. } = self.state
        {
            let leader = Leader { motion: cx.motion, ..own.after(cx.now - announced) };
            cx.broadcast(&Message::Leader(leader).to_bytes());
        }
        let Some(bid) = self.bid.take_if(|bid| bid.due <= cx.now) else { return };
        let centre = bid.centre.after(cx.now - bid.opened);
        match bid.step {
            Step::ToSend => {
                let (heading, former) = (self.view.heading, bid.former);
                let apply = Apply { heading, motion: cx.motion, former, centre };
                cx.broadcast(&Message::Apply(apply).to_bytes());
                self.set_bid(cx, bid, Step::Sent, self.view.rules.apply_wait);
            }
            Step::Sent => self.take_office(cx, centre, bid.former),
            // The nearer applicant never announced itself, or its cluster leaves this vehicle out.
            Step::Outbid if self.head(cx).is_none() => self.open_bid(cx, None, cx.motion),
            Step::Outbid => {}
        }
    }

    fn wins_cold_start(&self, cx: &Context) -> bool {
        self.bid.is_none()
            && self.beacons_sent >= BEACONS_BEFORE_STANDING
            && self.view.has_lowest_arv(cx, self.arv_cmps)
    }

    fn on_leader(&mut self, cx: &mut Context, leader: &Leader) {
        self.view.note_head(cx.now, *leader);
        let fits = self.view.could_join(cx, leader);
        match self.state {
            State::Head { own, announced, .. }
                if fits && is_nearer_the_centre(leader, &own.after(cx.now - announced)) =>
            {
                self.step_down(cx);
                self.join(leader.head);
            }
            State::Head { .. } => {}
            State::Member { head } if head == leader.head && !fits => self.lose_head(cx, head),
            _ if fits && self.head(cx).is_none_or(|head| head == leader.head) => {
                self.join(leader.head);
            }
            _ => {}
        }
    }

    fn on_apply(&mut self, cx: &mut Context, from: NodeId, apply: &Apply) {
        if !self.view.same_way(apply.heading) {
            return;
        }
        let own_cluster = match self.state {
            State::Head { own, announced, .. } => {
                if self.view.inside(own.centre.after(cx.now - announced), apply.motion) {
                    let due = cx.now + self.pause(cx);
                    cx.wake_at(*self.reply_due.get_or_insert(due), 0);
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
        let nearer = precedes((distance(cx.motion), cx.profile.id), (distance(apply.motion), from));
        match self.bid {
            Some(bid) if !nearer => {
                self.set_bid(cx, bid, Step::Outbid, 2 * self.view.rules.apply_wait);
            }
            // Lines 7 and 8 of Algorithm 1: the nearer member returns `apply`.
            None | Some(Bid { step: Step::Sent, .. }) if nearer => {
                self.open_bid(cx, apply.former, apply.centre);
            }
            _ => {}
        }
    }

    fn join(&mut self, head: NodeId) {
        self.state = State::Member { head };
        self.bid = None;
    }

    fn lose_head(&mut self, cx: &mut Context, head: NodeId) {
        let cluster = self.view.last_known(head, cx.now).filter(|it| self.view.could_join(cx, it));
        self.state = State::Orphan;
        self.seek_head(cx, cluster);
    }

    /// Joins a known cluster, or else applies: for the lead of the `headless` cluster that this
    /// vehicle is still in, or of a new one around itself.
    fn seek_head(&mut self, cx: &mut Context, headless: Option<Leader>) {
        let former = headless.map(|cluster| cluster.head);
        let heads = self.view.heads(cx);
        match heads.iter().find(|it| Some(it.head) != former && self.view.could_join(cx, it)) {
            Some(leader) => self.join(leader.head),
            None => self.open_bid(cx, former, headless.map_or(cx.motion, |it| it.centre)),
        }
    }

    /// Answers to one broadcast would collide if all were sent at once.
    fn pause(&self, cx: &mut Context) -> Time {
        self.view.rules.apply_wait.mul_f64(cx.random.random_range(0.0..0.25))
    }

    fn open_bid(&mut self, cx: &mut Context, former: Option<NodeId>, centre: Motion) {
        let bid = Bid { former, centre, opened: cx.now, step: Step::ToSend, due: cx.now };
        let pause = self.pause(cx);
        self.set_bid(cx, bid, Step::ToSend, pause);
    }

    fn set_bid(&mut self, cx: &mut Context, bid: Bid, step: Step, wait: Time) {
        self.bid = Some(Bid { step, due: cx.now + wait, ..bid });
        cx.wake_at(cx.now + wait, 0);
    }

    fn take_office(&mut self, cx: &mut Context, centre: Motion, predecessor: Option<NodeId>) {
        let inherited = predecessor.and_then(|_| self.census(cx, centre, predecessor));
        let (centre, size) = inherited.unwrap_or((cx.motion, 1));
        self.announce(cx, centre, size, predecessor);
    }

    /// The cluster's new centre and size, unless this vehicle would be outside it within a period.
    fn census(
        &self,
        cx: &Context,
        centre: Motion,
        former: Option<NodeId>,
    ) -> Option<(Motion, u16)> {
        let period = self.view.rules.period;
        let (centre, size) = self.view.census(cx, centre, former, period);
        let stays = |elapsed| self.view.inside(centre.after(elapsed), cx.motion.after(elapsed));
        (stays(Time::ZERO) && stays(period)).then_some((centre, size))
    }

    fn lead(&mut self, cx: &mut Context) {
        let State::Head { own, announced, predecessor } = self.state else { return };
        let served = cx.now - announced;
        cx.measure("head_lifetime_s", served.as_secs_f64(), 0.0);
        if let Some((centre, size)) = self.census(cx, own.centre.after(served), predecessor) {
            cx.measure("cluster_size", size.into(), 1.0);
            cx.measure("lone_head_share", f64::from(size == 1), 1.0);
            self.announce(cx, centre, size, None);
        } else {
            self.step_down(cx);
            // It lets the members settle on a successor, or its own new cluster would draw them off.
            let now = cx.now;
            let bid =
                Bid { former: None, centre: cx.motion, opened: now, step: Step::Outbid, due: now };
            self.set_bid(cx, bid, Step::Outbid, 2 * self.view.rules.apply_wait);
        }
    }

    fn announce(&mut self, cx: &mut Context, centre: Motion, size: u16, before: Option<NodeId>) {
        let heading = self.view.heading;
        let own = Leader { head: cx.profile.id, heading, motion: cx.motion, centre, size };
        self.state = State::Head { own, announced: cx.now, predecessor: before };
        cx.broadcast(&Message::Leader(own).to_bytes());
    }

    fn step_down(&mut self, cx: &mut Context) {
        // Time served over terms ended, so that terms which the run cuts short do not lower it.
        cx.measure("head_lifetime_s", 0.0, 1.0);
        let mut heads = self.view.heads(cx);
        heads.truncate(MAX_HEADS_IN_LEAVE);
        cx.broadcast(&Message::Leave(heads).to_bytes());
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
