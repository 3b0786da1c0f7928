//! The calls that cross between Rust and C++. cxx turns them into `bridge.rs.h`.

use super::port::{Port, key_of, new_port};
use super::script::{Script, check_policy, load_plugin, new_script};
#[cfg(feature = "ns3")]
use super::session::Session;
use crate::simulation::network::Network;

#[cxx::bridge(namespace = "ns3::roadcache::core")]
pub mod calls {
    unsafe extern "C++" {
        include!("roadcache/src/host/ns3/values.rs.h");

        type Action = crate::host::ns3::values::Action;
        type Counts = crate::host::ns3::values::Counts;
        type Demands = crate::host::ns3::values::Demands;
        type Enrolment = crate::host::ns3::values::Enrolment;
        type FaceRef = crate::host::ns3::values::FaceRef;
        type Heard = crate::host::ns3::values::Heard;
        type Outlet = crate::host::ns3::values::Outlet;
        type Pose = crate::host::ns3::values::Pose;
        type Reception = crate::host::ns3::values::Reception;
        type Stamp = crate::host::ns3::values::Stamp;
        type Verdict = crate::host::ns3::values::Verdict;
        #[cfg(feature = "ns3")]
        type Command = crate::host::ns3::values::Command;
        #[cfg(feature = "ns3")]
        type Layout = crate::host::ns3::values::Layout;
        #[cfg(feature = "ns3")]
        type Leg = crate::host::ns3::values::Leg;
    }

    extern "Rust" {
        type Network;
        /// `name` is the value of a Name element.
        fn key_of(name: &[u8]) -> u64;

        /// One node's Agent as NFD's hooks meet it. It remembers the packet being handled.
        type Port;
        fn new_port(id: u32) -> Box<Port>;
        /// Returns whether the node has an Agent. Without one the other calls do nothing.
        fn advance(self: &Port, network: &mut Network, now_ns: i64, pose: &Pose) -> bool;
        fn receive(
            self: &mut Port,
            network: &mut Network,
            from: u32,
            radio: i32,
            frame: &[u8],
        ) -> Reception;
        fn overhears(self: &Port, network: &mut Network) -> bool;
        /// For a frame to another node. A Data that the scheme wants goes on as a push.
        fn overhear(
            self: &mut Port,
            network: &mut Network,
            from: u32,
            to: u32,
            radio: i32,
            frame: &[u8],
        ) -> Reception;
        /// What NFD handles next comes from an app. A `produced_ms` of -1 is the present instant.
        fn expect_app(self: &mut Port, produced_ms: i64);
        fn may_answer(self: &Port, network: &mut Network, interest: &[u8]) -> bool;
        fn is_produced_here(self: &Port, network: &mut Network, interest: &[u8]) -> bool;
        fn on_hit(self: &mut Port, network: &mut Network, interest: &[u8], data: &[u8]);
        fn on_miss(
            self: &Port,
            network: &mut Network,
            interest: &[u8],
            looked: bool,
            outlet: Outlet,
        );
        fn on_data(self: &mut Port, network: &mut Network, data: &[u8], solicited: bool)
        -> Verdict;
        /// A Data that the Content Store was not offered.
        fn pass_data(self: &mut Port, network: &mut Network, data: &[u8]);
        fn publish(self: &Port, network: &mut Network, data: &[u8]) -> Verdict;
        fn on_nack(self: &Port, network: &mut Network, interest: &[u8]);
        fn close_pending(self: &Port, network: &mut Network, interest: &[u8], satisfied: bool);
        fn erase(self: &Port, network: &mut Network, key: u64);
        /// Erases every entry but these.
        fn keep_only(self: &Port, network: &mut Network, keys: &[u64]);
        fn resize(self: &Port, network: &mut Network, capacity: u64) -> Vec<u64>;
        fn on_timer(self: &Port, network: &mut Network);
        fn next_deadline(self: &Port, network: &mut Network) -> i64;
        fn poll_action(self: &mut Port, network: &mut Network) -> Action;
        /// `nack_reason` is -1 for a packet that is no Nack.
        fn frame(
            self: &mut Port,
            network: &mut Network,
            face: FaceRef,
            packet: &[u8],
            nack_reason: i64,
        ) -> Vec<u8>;
        fn note_request(self: &Port, network: &mut Network, app_face: u64, interest: &[u8]);
        fn note_answer(self: &Port, network: &mut Network, app_face: u64, interest: &[u8]);
        fn counts(self: &Port, network: &mut Network) -> Counts;
        /// -1 for a node in no cluster.
        fn cluster_head(self: &Port, network: &mut Network) -> i64;

        /// The Agents of a user's own ndnSIM script.
        type Script;
        fn check_policy(text: &str) -> Result<Demands>;
        fn load_plugin(path: &str) -> Result<()>;
        fn new_script(rng_seed: u32, rng_run: u64) -> Box<Script>;
        fn network(self: &mut Script) -> &mut Network;
        fn enrol(self: &mut Script, node: &Enrolment, now_ns: i64, pose: &Pose) -> Result<()>;
        /// `prefix` is the value of a Name element. Announcements last until the next `tick`.
        fn announce(self: &mut Script, node: u32, prefix: &[u8]);
        /// Renews routes and the density map, from the positions last given.
        fn tick(self: &mut Script, now_ns: i64);
        fn count_frame(self: &mut Script);
        /// The script's own cache policy has evicted an entry.
        fn count_eviction(self: &mut Script, node: u32);
        /// The port's Agent has just seen the Data of this name, which may now go on.
        fn keep_onward(self: &mut Script, port: &Port, name: &[u8]);
        /// Counts a frame that a script's face gives a device. Without `pays` it keeps its length.
        fn stamp(self: &mut Script, node: u32, frame: &[u8], on_air: bool, pays: bool) -> Stamp;
        fn hear(self: &mut Script, node: u32, from: u32, radio: i32, frame: &[u8], stamp: &Stamp);
        /// `packet` is an Interest or a Data, bare or in an LpPacket.
        fn recall(self: &mut Script, node: u32, packet: &[u8]) -> Heard;
        fn set_attached(self: &mut Script, parts: &str);
        fn add_note(self: &mut Script, note: &str);
        /// The record as one line of JSON.
        fn finish(self: &mut Script, now_ns: i64, ns3_minor: u32) -> String;
    }

    #[cfg(feature = "ns3")]
    extern "Rust" {
        /// One run of a plan.
        type Session;
        fn layout(self: &Session) -> Layout;
        fn leg(self: &Session, node: u32, now_ns: i64) -> Leg;
        fn agents(self: &mut Session) -> &mut Network;
        fn step(self: &mut Session, now_ns: i64) -> i64;
        fn wake(self: &mut Session, node: u32, now_ns: i64);
        /// `to` is another node for a frame that is overheard.
        fn on_frame(
            self: &mut Session,
            node: u32,
            now_ns: i64,
            from: u32,
            to: u32,
            radio: i32,
            frame: &[u8],
        );
        /// Returns whether there are commands.
        fn deliver(self: &mut Session, port: &Port, now_ns: i64, packet: &[u8]) -> bool;
        fn on_transmission(self: &mut Session, node: u32, now_ns: i64, duration_ns: i64);
        fn poll_command(self: &mut Session) -> Command;
    }

    #[cfg(feature = "ns3")]
    unsafe extern "C++" {
        include!("helper/hosts/hosts.hpp");

        #[cxx_name = "RunOnNs3"]
        fn run_on_ns3(session: &mut Session) -> Result<()>;
        #[cfg(feature = "ndnsim")]
        #[cxx_name = "RunOnNdnsim"]
        fn run_on_ndnsim(session: &mut Session) -> Result<()>;
    }
}
