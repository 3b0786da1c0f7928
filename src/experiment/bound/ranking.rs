//! The most demand that some sources and some room in caches can answer.

use std::collections::BTreeMap;

use crate::model::Vec2;
use crate::simulation::Plan;

/// The rankings that are kept hold about so many contents together.
const MOST_KEPT: usize = 10_000_000;

/// The contents, with the likeliest first.
pub struct Ranking {
    /// Each one's share of the catalogue, and its chance.
    contents: Vec<(u32, f64)>,
    /// The summed chance of the first 0, 1, 2... contents.
    sums: Vec<f64>,
    /// By share: the rank of each of its contents, and the chance of that and its later ones.
    tails: Vec<Vec<(usize, f64)>>,
}

impl Ranking {
    fn new(mut contents: Vec<(u32, f64)>, shares: u32) -> Self {
        contents.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut sums, mut tails) = (vec![0.0], vec![Vec::new(); shares as usize]);
        for (rank, &(share, chance)) in contents.iter().enumerate() {
            sums.push(sums[rank] + chance);
            tails[share as usize].push((rank, chance));
        }
        for tail in &mut tails {
            (1..tail.len()).rev().for_each(|index| tail[index - 1].1 += tail[index].1);
        }
        Self { contents, sums, tails }
    }
}

/// Makes each region's ranking when it is first needed. Drift changes none of them, since a new
/// content takes the chance and the share of the one that died.
pub struct Rankings<'a> {
    plan: &'a Plan,
    made: BTreeMap<Option<usize>, Ranking>,
}

impl<'a> Rankings<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, made: BTreeMap::new() }
    }

    /// That of a request made here.
    pub fn at(&mut self, position: Vec2) -> &Ranking {
        let Plan { catalogue, regions, .. } = self.plan;
        let region = regions.map(|it| it.of(position));
        if !self.made.contains_key(&region)
            && self.made.len() * catalogue.places() as usize > MOST_KEPT
        {
            self.made.clear();
        }
        self.made.entry(region).or_insert_with(|| {
            let locality = regions.map_or(0.0, |it| it.locality);
            let both = catalogue.chances(None).into_iter().zip(catalogue.chances(region));
            let chances = both.map(|(common, local)| common + locality * (local - common));
            let shares = (0..).map(|place| catalogue.share_of(place));
            Ranking::new(shares.zip(chances).collect(), catalogue.shares)
        })
    }
}

/// Sources answer for their shares, and caches hold the likeliest of the other contents.
pub struct Cover<'a> {
    ranking: &'a Ranking,
    /// By share.
    has_source: Vec<bool>,
    sources: usize,
    /// Every content before this rank is answered, `cached` of them by caches.
    rank: usize,
    cached: usize,
    chance: f64,
}

impl<'a> Cover<'a> {
    pub fn new(ranking: &'a Ranking) -> Self {
        let has_source = vec![false; ranking.tails.len()];
        Self { ranking, has_source, sources: 0, rank: 0, cached: 0, chance: 0.0 }
    }

    pub fn add_source(&mut self, share: u32) {
        if !std::mem::replace(&mut self.has_source[share as usize], true) {
            let tail = &self.ranking.tails[share as usize];
            let freed = tail.partition_point(|(rank, _)| *rank < self.rank);
            self.sources += 1;
            self.cached -= freed;
            self.chance += tail.get(freed).map_or(0.0, |(_, chance)| *chance);
        }
    }

    /// The chance that a request is answered, with room for so many contents. `room` may not fall
    /// from call to call. A part of a content is worth that part of its chance.
    pub fn with_room(&mut self, room: f64) -> f64 {
        let Ranking { contents, sums, tails } = self.ranking;
        if self.sources == tails.len() || room >= contents.len() as f64 {
            return 1.0;
        }
        let whole = room as usize;
        if self.sources == 0 {
            (self.rank, self.cached, self.chance) = (whole, whole, sums[whole]);
        }
        while let Some(&(share, chance)) = contents.get(self.rank) {
            if !self.has_source[share as usize] {
                if self.cached == whole {
                    return self.chance + room.fract() * chance;
                }
                self.cached += 1;
                self.chance += chance;
            }
            self.rank += 1;
        }
        1.0
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random_stream;

    #[test]
    fn a_growing_cover_equals_the_best_of_all_placements() {
        let mut random = random_stream(1, "test", 0);
        for _ in 0..200 {
            let mut contents = [(); 7].map(|()| (random.random_range(0..4), random.random()));
            let total: f64 = contents.iter().map(|it| it.1).sum();
            contents.iter_mut().for_each(|it| it.1 /= total);
            let ranking = Ranking::new(contents.into(), 4);
            let (mut cover, mut sources, mut room) = (Cover::new(&ranking), Vec::new(), 0);
            for _ in 0..5 {
                room += random.random_range(0..2);
                sources.extend(Some(random.random_range(0..8)).filter(|it| *it < 4));
                sources.iter().for_each(|share| cover.add_source(*share));
                let answered = |held: u32| {
                    let each = (0..).zip(contents);
                    let each = each.filter(|(n, it)| held >> n & 1 == 1 || sources.contains(&it.0));
                    each.map(|(_, it)| it.1).sum::<f64>()
                };
                let placements = (0..128_u32).filter(|held| held.count_ones() <= room);
                let best = placements.map(answered).fold(0.0, f64::max);
                assert!((cover.with_room(room.into()) - best).abs() < 1e-12, "{contents:?}");
            }
        }
    }
}
