//! How an RSU forms and adjusts CCMPCH's clusters.

use rand::Rng;
use roadcache::model::{NodeId, Vec2, random_stream};
use roadcache::scheme::cluster::ppm::Cell;
use roadcache::scheme::cluster::roster::{Cluster, Sighting, Sightings, adjust};

/// Vehicles on a line with a range of 100 m, each with its id, place and centrality.
fn road(vehicles: &[(NodeId, f64, f32)]) -> Sightings {
    let sighting = |&(id, x, centrality): &(NodeId, f64, f32)| {
        let near = vehicles.iter().filter(|it| it.0 != id && (it.1 - x).abs() <= 100.0);
        let (position, neighbours) = (Vec2::new(x, 0.0), near.map(|it| it.0).collect());
        (id, Sighting { position, centrality, neighbours, ..Sighting::default() })
    };
    vehicles.iter().map(sighting).collect()
}

fn cluster(cores: &[NodeId], others: &[NodeId]) -> Cluster {
    Cluster { cores: cores.into(), others: others.into() }
}

fn adjusted(before: &[Cluster], seen: &Sightings) -> Vec<Cluster> {
    let mut clusters = before.to_vec();
    adjust(&mut clusters, seen);
    clusters
}

const FIVE: [(NodeId, f64, f32); 5] =
    [(1, 0.0, 1.0), (2, 10.0, 5.0), (3, 20.0, 3.0), (4, 30.0, 4.0), (5, 40.0, 2.0)];

#[test]
fn the_most_central_leads_and_the_upper_half_are_cores() {
    assert_eq!(adjusted(&[], &road(&FIVE)), [cluster(&[2, 4, 3], &[5, 1])]);
}

#[test]
fn equal_centrality_goes_to_the_least_mean_distance() {
    let mut seen = road(&[(1, 0.0, 1.0), (2, 10.0, 1.0)]);
    seen.get_mut(&1).unwrap().mean_distance_m = 5.0;
    assert_eq!(adjusted(&[], &seen), [cluster(&[2], &[1])]);
}

#[test]
fn a_member_takes_the_nearest_head_that_is_predicted_near_it() {
    let mut seen = road(&[(1, 0.0, 9.0), (2, 150.0, 8.0), (3, 90.0, 0.0)]);
    assert_eq!(adjusted(&[], &seen), [cluster(&[1], &[]), cluster(&[2], &[3])]);
    seen.get_mut(&1).unwrap().predicted = Cell { x: 1, y: -1 };
    seen.get_mut(&2).unwrap().predicted = Cell { x: 2, y: 0 };
    assert_eq!(adjusted(&[], &seen), [cluster(&[1], &[3]), cluster(&[2], &[])]);
}

#[test]
fn a_head_that_departs_is_followed_by_the_best_core() {
    let mut vehicles = FIVE;
    vehicles[1].1 = 500.0;
    // A member is now the most central, but is no core.
    vehicles[0].2 = 9.0;
    let after = adjusted(&[cluster(&[2, 3, 4], &[5, 1])], &road(&vehicles));
    assert_eq!(after, [cluster(&[4, 3], &[5, 1]), cluster(&[2], &[])]);
}

#[test]
fn a_core_that_departs_is_followed_by_the_best_member() {
    let seen = road(&[FIVE[0], FIVE[1], FIVE[2], FIVE[4]]);
    assert_eq!(adjusted(&[cluster(&[2, 4], &[1, 5, 3])], &seen), [cluster(&[2, 3], &[5, 1])]);
}

#[test]
fn an_orphan_joins_the_nearest_cluster_as_a_plain_member() {
    let before = [cluster(&[1, 3], &[2]), cluster(&[4], &[5])];
    let mut seen =
        road(&[(1, 0.0, 0.0), (2, 0.0, 0.0), (3, 90.0, 9.0), (4, 150.0, 0.0), (5, 150.0, 0.0)]);
    assert_eq!(adjusted(&before, &seen), before);
    seen.get_mut(&3).unwrap().orphan_of = Some(before[0].digest());
    assert_eq!(adjusted(&before, &seen), [cluster(&[1], &[2]), cluster(&[4], &[5, 3])]);
}

#[test]
fn a_cluster_splits_when_its_cores_fall_below_a_quarter() {
    let four = adjusted(&[cluster(&[2], &[1])], &road(&FIVE[..4]));
    assert_eq!(four, [cluster(&[2], &[1, 4, 3])]);
    assert_eq!(adjusted(&four, &road(&FIVE)), [cluster(&[2, 3], &[1]), cluster(&[4], &[5])]);
}

#[test]
fn every_vehicle_is_in_one_cluster_and_in_range_of_its_head() {
    let (mut random, mut clusters) = (random_stream(1, "roster", 0), Vec::new());
    let mut places: Vec<f64> = (0..30).map(|_| random.random_range(0.0..600.0)).collect();
    for _ in 0..300 {
        let mut present = Vec::new();
        for (id, x) in (0..).zip(&mut places) {
            *x = (*x + random.random_range(-20.0..20.0)).clamp(0.0, 600.0);
            present.extend(Some((id, *x, random.random())).filter(|_| random.random_bool(0.95)));
        }
        let seen = road(&present);
        adjust(&mut clusters, &seen);
        let mut members: Vec<_> = clusters.iter().flat_map(Cluster::members).collect();
        members.sort_unstable();
        assert!(members.iter().eq(seen.keys()));
        for it in &clusters {
            assert!(4 * it.cores.len() >= it.size(), "{it:?}");
            assert!(it.members().skip(1).all(|id| seen[&id].neighbours.contains(&it.cores[0])));
        }
    }
}
