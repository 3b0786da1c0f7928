//! Prediction, centrality, the ring and the hop model, each on its own.

use rand::Rng;
use roadcache::model::{DensityMap, Key, Name, NodeId, Vec2, random_stream};
use roadcache::scheme::HopModel;
use roadcache::scheme::cluster::centrality::Centrality;
use roadcache::scheme::cluster::hmm::Hmm;
use roadcache::scheme::cluster::ppm::{Cell, Ppm};
use roadcache::scheme::cluster::ring::Ring;

fn cell(x: i32) -> Cell {
    Cell { x, y: 0 }
}

fn after(cells: &[i32]) -> Ppm {
    let mut ppm = Ppm::default();
    cells.iter().for_each(|x| ppm.observe(cell(*x)));
    ppm
}

#[test]
fn ppm_gives_the_worked_values_and_falls_back() {
    let ppm = after(&[5, 2, 3, 4, 2, 3, 8, 2, 3, 8]);
    let after_three = [(cell(4), 1.0 / 3.0), (cell(8), 2.0 / 3.0)];
    assert_eq!(ppm.chances((Some(cell(2)), cell(3))), after_three);
    assert_eq!(ppm.chances((Some(cell(9)), cell(3))), after_three);
    assert_eq!(ppm.chances((Some(cell(3)), cell(9))), [(cell(9), 1.0)]);
    // From (3, 8) it goes to 2, to 3, and then to 8 two times in three.
    assert!((ppm.expected_stay(3, |it| it.x == 2 || it.x == 8) - 5.0 / 3.0).abs() < 1e-12);
    // Cell 1 alone is mostly followed by 2, but after 7 it was followed by 3.
    assert_eq!(after(&[1, 2, 1, 2, 7, 1, 3, 7, 1]).predict(), Some(cell(3)));
}

#[test]
fn one_trip_does_not_lead_to_the_next() {
    let mut ppm = after(&[1, 2]);
    ppm.end_trip();
    [9, 2].into_iter().for_each(|x| ppm.observe(cell(x)));
    assert_eq!(ppm.predict(), Some(cell(2)));
}

fn bridging(degree: NodeId, links: &[(NodeId, NodeId)]) -> f64 {
    let hears = |a: usize| links.iter().filter(move |it| it.0 as usize == a).map(|it| it.1);
    Centrality::of(&(0..degree).collect::<Vec<_>>(), hears).bridging()
}

#[test]
fn centrality_gives_the_worked_values() {
    assert_eq!(bridging(4, &[]), 4.0);
    assert_eq!(bridging(3, &[(0, 1), (1, 2), (0, 2)]), 0.0);
    assert_eq!(bridging(3, &[(0, 1), (1, 2)]), 0.5);
    assert_eq!([bridging(0, &[]), bridging(1, &[])], [0.0; 2]);
}

#[test]
fn centrality_agrees_with_listing_every_shortest_path() {
    let mut random = random_stream(1, "graphs", 0);
    for degree in (2..12).cycle().take(100).chain([70]) {
        let density = random.random();
        let pairs: Vec<_> = (0..degree).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let links: Vec<_> = pairs.iter().copied().filter(|_| random.random_bool(density)).collect();
        // The node itself is number `degree`.
        let mut linked = vec![vec![false; degree as usize + 1]; degree as usize + 1];
        for (a, b) in links.iter().copied().chain((0..degree).map(|a| (a, degree))) {
            (linked[a as usize][b as usize], linked[b as usize][a as usize]) = (true, true);
        }
        let through = |&(from, to): &(NodeId, NodeId)| {
            let mut paths = vec![vec![from]];
            while !paths.iter().any(|path| path.ends_with(&[to])) {
                let longer = |path: &Vec<NodeId>| {
                    let row = &linked[*path.last().unwrap() as usize];
                    let next = (0..=degree).filter(|next| row[*next as usize]);
                    next.map(|next| [&path[..], &[next]].concat()).collect::<Vec<_>>()
                };
                paths = paths.iter().flat_map(longer).collect();
            }
            paths.retain(|path| path.ends_with(&[to]));
            paths.iter().filter(|path| path.contains(&degree)).count() as f64 / paths.len() as f64
        };
        let expected =
            f64::from(degree) * pairs.iter().map(through).sum::<f64>() / pairs.len() as f64;
        assert!((bridging(degree, &links) - expected).abs() < 1e-9, "{links:?}");
    }
}

#[test]
fn a_ring_is_even_and_only_a_leavers_contents_move() {
    let contents: Vec<Key> = (0..4000).map(|n| Name::from_path(&format!("/p/{n}")).key()).collect();
    let mut random = random_stream(1, "cores", 0);
    for count in [2, 3, 5, 8, 12] {
        let cores: Vec<NodeId> =
            (0..count).map(|n| 1000 * n + random.random_range(0..1000)).collect();
        let (before, after) = (Ring::new(&cores, 64), Ring::new(&cores[1..], 64));
        for key in &contents {
            assert_eq!(
                before.owner(*key) != after.owner(*key),
                before.owner(*key) == Some(cores[0])
            );
        }
        for core in &cores {
            let owned = contents.iter().filter(|key| before.owner(**key) == Some(*core)).count();
            // A share's standard deviation is about 1 / sqrt(64) of its mean, and this is three.
            let share = owned as f64 / 4000.0 * f64::from(count);
            assert!((share - 1.0).abs() < 0.375, "{core} of {count} has {share} of its due");
        }
    }
    assert_eq!(Ring::new(&[], 64).owner(contents[0]), None);
}

#[test]
fn a_markov_model_recovers_the_chain_that_made_its_symbols() {
    let chain = [[0.9, 0.1, 0.0], [0.0, 0.7, 0.3], [0.4, 0.0, 0.6]];
    let (mut random, mut state) = (random_stream(1, "chain", 0), 0);
    let mut step = || {
        state = if random.random_bool(chain[state][state]) { state } else { (state + 1) % 3 };
        state as u8
    };
    let (trips, mut model) = ([(0..3000).map(|_| step()).collect::<Vec<_>>()], Hmm::default());
    (0..20).for_each(|_| model.learn(&trips));
    for (learnt, made) in model.transitions.as_flattened().iter().zip(chain.as_flattened()) {
        assert!((learnt - made).abs() < 0.06, "{model:?}");
    }
    // From state 2: at once, or after one more step there.
    let chance = model.chance_within(model.filter(None, 2), 0, 2);
    assert!((chance - (0.4 + 0.6 * 0.4)).abs() < 0.06, "{chance}");
}

#[test]
fn blocks_are_ranked_by_their_visits() {
    let mut map = DensityMap::default();
    for x in [0.0, 10.0, 20.0, 210.0, 220.0, 410.0, 610.0] {
        map.visit(Vec2::new(x, 0.0));
    }
    let shares = [100.0, 300.0, 500.0, 700.0, 900.0].map(|x| map.busier_share(Vec2::new(x, 0.0)));
    assert_eq!(shares, [0.0, 0.25, 0.5, 0.5, 1.0]);
}

/// The expected values are from the paper's equations, worked separately in Python.
#[test]
fn the_hop_model_has_its_best_beta_well_below_the_papers() {
    let four = HopModel::table_iii(4).expect(2.483);
    let expected = [0.781_853_6, 0.325_548_6, 0.592_015_2, 0.082_436_2];
    for (ours, expected) in [four.hops, four.local, four.cluster, four.beyond].iter().zip(expected)
    {
        assert!((ours - expected).abs() < 1e-6, "{four:?}");
    }
    let best = [0.969, 1.205, 1.447, 1.372, 1.477, 1.246, 1.389, 1.213, 1.164];
    for (cores, best) in (2..).zip(best) {
        let model = HopModel::table_iii(cores);
        assert_eq!(model.best_beta(), best);
        assert_eq!(model.expect(best).beyond < 0.0, cores >= 8);
    }
}
