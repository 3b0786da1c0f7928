//! CCMPCH's Table V: the CPU time of one vehicle's decisions on 10,000 packets, with no ns-3.
//!
//! `cargo bench --no-default-features --features cli --bench packets`

use roadcache::experiment::design::packet_time;

fn main() {
    println!("{:<10}{:>8}{:>12}", "policy", "ms", "times lce");
    let mut baseline_ms = None;
    for policy in ["lce", "lce+ewma", "ccmpch", "dpc", "comp", "ccmp", "ccsamp"] {
        let time = packet_time(&policy.parse().expect("a registered policy"));
        let median_ms = time.expect("one of the group caches").as_secs_f64() * 1e3;
        let ratio = median_ms / *baseline_ms.get_or_insert(median_ms);
        println!("{policy:<10}{median_ms:>8.2}{ratio:>12.2}");
    }
}
