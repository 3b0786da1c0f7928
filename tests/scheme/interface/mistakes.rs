//! Each mistake ends the run, with its cause and its hook.

use std::time::Duration;

use roadcache::Error;
use roadcache::model::guard;
use roadcache::plugin::{About, Ask, Definition, Node, Packet, Scheme, To};

use super::cell;
use super::puppet::{Call, start};
use crate::support::world::secs;

const SECOND: Duration = Duration::from_secs(1);

fn cause_of(run: impl FnOnce()) -> String {
    match guard::catch(run) {
        Err(Error::PluginFailed(cause)) => cause,
        other => panic!("{other:?}"),
    }
}

fn asks(call: &mut Call, peer: u32, timeout: Duration) {
    call.node.introduce(3);
    call.ask = Some(Ask { peer, lookups: 1, timeout });
}

#[test]
fn each_mistake_names_its_cause_and_its_hook() {
    type Mistake = fn(&mut Call);
    let mistakes: [(&str, Mistake, &str); 20] = [
        ("on_miss", |it| asks(it, 77, SECOND), "it asked node 77, an unknown neighbour"),
        ("on_miss", |it| asks(it, 2, SECOND), "it asked its own node"),
        ("on_miss", |it| asks(it, 3, Duration::ZERO), "its timeout is 0 s"),
        ("on_receive", |it| it.heir = Some(4), "it handed a Data to node 4, an unknown"),
        ("admit", |it| it.node.send(To::Neighbour(4), b""), "it sent a message to node 4, an"),
        (
            "admit",
            |it| it.node.send(To::Neighbour(u32::MAX), b""),
            "it sent a message to no single",
        ),
        ("admit", |it| it.node.send(To::Broadcast, &[0; 1401]), "its message has 1401 bytes"),
        ("admit", |it| it.node.push(To::Broadcast, 1, 0, &[]), "it pushed a Data that the store"),
        ("admit", |it| it.node.carry(b"x"), "it called `carry` outside"),
        ("on_data", |it| it.node.carry(&[0; 41]), "its field has 41 bytes, and may have 40"),
        (
            "on_data",
            |it| it.node.wake_at(secs(0.5), 0),
            "it set a timer for 0.5 s, which is in the",
        ),
        ("on_data", |it| it.node.fetch("p0", SECOND, false), "`name` must start with `/`"),
        ("on_data", |it| it.node.fetch("/p0", Duration::MAX, false), "the lifetime of its fetch"),
        ("on_data", |it| it.node.measure("maen", 1.0, 1.0), "it measured an undeclared figure"),
        (
            "on_data",
            |it| it.node.measure("mean", f64::NAN, 1.0),
            "it measured what is not a finite",
        ),
        ("on_data", |it| (0..1001).for_each(|_| it.node.send(To::Broadcast, b"")), "it floods"),
        ("on_timer", |it| it.node.wake_at(it.node.now(), 0), "it floods: over 1000"),
        ("on_timer", |it| it.node.wake_at(it.node.now() + Duration::from_nanos(1), 0), "it floods"),
        (
            "on_timer",
            |it| (0..2).for_each(|_| it.node.wake_at(it.node.now() + secs(0.01), 0)),
            "it floods: over 100000 of its timers",
        ),
        ("cluster_head", |it| _ = it.node.random(), "it drew a number or changed something"),
    ];
    for (hook, mistake, words) in mistakes {
        let cause = cause_of(|| {
            let mut world = start(cell(), move |call| {
                if call.is(2, hook) {
                    mistake(call);
                } else if call.is(2, "new") {
                    call.node.wake_at(SECOND, 0);
                }
            });
            world.run_until(1.0);
            world.fetch(2, 5);
            world.agent(2).cluster_head();
        });
        assert!(cause.starts_with(&format!("plugin `puppet`: {words}")), "{cause}");
        assert!(cause.contains(&format!("(in `{hook}` of node 2, at 1")), "{cause}");
    }
}

#[test]
fn a_thousand_messages_in_each_millisecond_are_no_flood() {
    let mut world = start(cell(), |call| {
        if call.node.id() == 2 && call.node.now() < secs(0.003) {
            (0..1000).for_each(|_| call.node.send(To::Broadcast, b""));
            call.node.wake_at(call.node.now() + Duration::from_millis(1), 0);
        }
    });
    world.run_until(1.0);
    assert_eq!(world.log.len(), 3000);
}

/// It declares nothing, and does what its parameter says.
struct Modest;

impl Scheme for Modest {
    const ABOUT: About =
        About::new("modest", "").with_parameters(&[roadcache::plugin::Parameter {
            name: "deed",
            summary: "",
            default: 0.0,
            min: 0.0,
            max: 2.0,
        }]);
    const FIGURES: &[&str] = &["some"];

    fn new(_: &Node) -> Self {
        Self
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        match node.parameters()[0] as u8 {
            0 => node.send(To::Broadcast, b""),
            1 => node.fetch(data.name, SECOND, false),
            _ => node.wake_at(node.now(), 0),
        }
        true
    }
}

#[test]
fn a_power_that_is_not_declared_is_a_mistake() {
    Definition::new().scheme::<Modest>().register().unwrap();
    let causes = ["does not say that it cooperates", "it fetched, and does not", "no `on_timer`"];
    for (deed, words) in causes.into_iter().enumerate() {
        let cause = cause_of(|| _ = cell().start(&format!("modest:deed={deed}")).fetch(2, 5));
        assert!(cause.contains(words) && cause.contains("in `admit`"), "{cause}");
    }
}

#[test]
fn figures_cannot_overwrite_a_field_of_the_record() {
    let record = &crate::support::run("highway --host native", "lce", "duration=1")[0];
    for field in record.as_object().unwrap().keys() {
        let refusal = Definition::new().scheme_named::<Modest>(field).register().expect_err(field);
        assert!(refusal.to_string().contains("as a record's field is"), "{refusal}");
    }
}
