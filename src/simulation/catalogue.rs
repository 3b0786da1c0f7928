//! The contents that consumers ask for: their names, owners and popularity.

use std::fmt::Write;

use rand::seq::SliceRandom;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;

use super::births::Births;
use crate::model::{Data, Name, Random, Time, random_stream};

#[derive(Clone, Debug)]
pub struct ContentType {
    /// A name component. The only type of a catalogue may leave it empty.
    pub name: String,
    /// Its part in the requests, relative to the other types.
    pub weight: f64,
    pub freshness: Time,
}

/// Contents are named `/p<share>[/<type>][/c<category>/s<subcategory>]/<item>[/<segment>]`.
///
/// The types divide the items into equal runs. Items are dealt in turn to the shares that producers
/// own, and then to the categories. Within a type, ranks are dealt to items at random.
///
/// The first items are also the catalogue's places. Under drift a new content takes the place of
/// one that dies, with its ranks, type, share and categories, and the next number that leaves the
/// same remainder.
#[derive(Clone, Debug)]
pub struct Catalogue {
    pub types: Vec<ContentType>,
    pub shares: u32,
    /// The number at each of two levels, or 0 for names without categories.
    pub categories: u32,
    pub segments: u32,
    pub payload_bytes: u32,
    /// Items, in order of type and then of rank.
    items: Vec<u32>,
    zipf: f64,
    shift: f64,
    popularity: Option<WeightedAliasIndex<f64>>,
    /// As `items`, for each region.
    local_items: Vec<Vec<u32>>,
    births: Births,
}

impl Catalogue {
    /// A catalogue with nothing in it until [`Self::fill`].
    pub fn new(types: Vec<ContentType>, shares: u32, payload_bytes: u32) -> Self {
        let (items, zipf, shift, popularity, local_items, births) = Default::default();
        let (categories, segments) = (0, 1);
        Self {
            types,
            shares,
            categories,
            segments,
            payload_bytes,
            items,
            zipf,
            shift,
            popularity,
            local_items,
            births,
        }
    }

    /// Rank r of each type is requested in proportion to (r + `shift`)^-`zipf`.
    pub fn fill(&mut self, contents: u32, zipf: f64, shift: f64, seed: u64) {
        for index in 0..self.types.len() as u64 {
            let first = self.items.len();
            self.items.extend(first as u32..self.end_of_type(index, contents));
            self.items[first..].shuffle(&mut random_stream(seed, "ranks", index));
        }
        (self.zipf, self.shift) = (zipf, shift);
        self.popularity = WeightedAliasIndex::new(self.weights()).ok();
    }

    fn end_of_type(&self, index: u64, contents: u32) -> u32 {
        (u64::from(contents) * (index + 1)).div_ceil(self.types.len() as u64) as u32
    }

    /// In order of type and then of rank.
    fn weights(&self) -> Vec<f64> {
        let mut weights = Vec::with_capacity(self.items.len());
        for (index, kind) in (0..).zip(&self.types) {
            let first = weights.len();
            let ranks = 1..=self.end_of_type(index, self.places()) as usize - first;
            weights.extend(ranks.map(|rank| (rank as f64 + self.shift).powf(-self.zipf)));
            let total: f64 = weights[first..].iter().sum();
            weights[first..].iter_mut().for_each(|weight| *weight *= kind.weight / total);
        }
        weights
    }

    /// For each place, the chance that a request is for it, by a region's ranking or else by the
    /// common one.
    pub fn chances(&self, region: Option<usize>) -> Vec<f64> {
        let (weights, mut chances) = (self.weights(), vec![0.0; self.items.len()]);
        let total: f64 = weights.iter().sum();
        for (place, weight) in self.ranking(region).iter().zip(weights) {
            chances[*place as usize] = weight / total;
        }
        chances
    }

    fn ranking(&self, region: Option<usize>) -> &[u32] {
        region.map_or(&self.items, |it| &self.local_items[it])
    }

    /// Gives each of `regions` a ranking of its own, within each type.
    pub fn rank_locally(&mut self, regions: u32, seed: u64) {
        let kind = |item: &u32| *item as usize * self.types.len() / self.items.len();
        let ranking = |region: u32| {
            let mut random = random_stream(seed, "local ranks", region.into());
            let mut items: Vec<u32> = (0..self.places()).collect();
            items.chunk_by_mut(|a, b| kind(a) == kind(b)).for_each(|it| it.shuffle(&mut random));
            items
        };
        self.local_items = (0..regions).map(ranking).collect();
    }

    /// Lets contents die after `mean_life_s` on average.
    pub fn drift(&mut self, mean_life_s: f64, until: Time, seed: u64) {
        self.births = Births::draw(self.places(), mean_life_s, until, seed);
    }

    /// How many contents there are at any one time.
    pub fn places(&self) -> u32 {
        self.items.len() as u32
    }

    /// Draws a type and a rank in it, in constant time. `None` where nothing can be requested.
    pub fn draw_rank(&self, random: &mut Random) -> Option<usize> {
        self.popularity.as_ref().map(|popularity| popularity.sample(random))
    }

    /// Draws an item by the common ranking at time 0.
    pub fn draw(&self, random: &mut Random) -> Option<u32> {
        self.draw_rank(random).map(|rank| self.items[rank])
    }

    /// The item that has `rank` at `now`, in a region's ranking or else in the common one.
    pub fn item(&self, rank: usize, region: Option<usize>, now: Time) -> u32 {
        self.living(self.ranking(region)[rank], now).0
    }

    /// The item at `place` at `now`, and when it dies.
    pub fn living(&self, place: u32, now: Time) -> (u32, Option<Time>) {
        let (forebears, dies) = self.births.at(place, now);
        (place + forebears * self.places(), dies)
    }

    fn place_of(&self, item: u32) -> u32 {
        if item < self.places() { item } else { item % self.places() }
    }

    pub fn prefix(share: u32) -> Name {
        Name::from_path(&format!("/p{share}"))
    }

    pub fn type_of(&self, item: u32) -> &ContentType {
        &self.types[self.place_of(item) as usize * self.types.len() / self.items.len()]
    }

    pub fn share_of(&self, item: u32) -> u32 {
        self.place_of(item) % self.shares
    }

    /// Its places, which are the items that it has at time 0.
    pub fn items_of(&self, share: u32) -> impl Iterator<Item = u32> {
        (0..self.items.len() as u32).filter(move |item| self.share_of(*item) == share)
    }

    pub fn name(&self, item: u32, segment: u32) -> Name {
        let mut path = format!("/p{}/{}", self.share_of(item), self.type_of(item).name);
        if self.categories > 0 {
            // Shifting by the share keeps a share of fewer items than categories from always
            // getting the first ones.
            let turn = self.place_of(item) / self.shares;
            let (spot, count) = (turn + self.share_of(item) * self.turns(), self.categories);
            let _ = write!(path, "/c{}/s{}", spot % count, spot / count % count);
        }
        let _ = write!(path, "/{item}");
        let name = Name::from_path(&path);
        if self.segments > 1 { name.with_segment(segment) } else { name }
    }

    /// The items in one share, at most.
    fn turns(&self) -> u32 {
        (self.items.len() as u32).div_ceil(self.shares)
    }

    /// The Data that a producer makes for one of the catalogue's names.
    pub fn data(&self, name: &Name) -> Data {
        let kind = match self.types.as_slice() {
            [only] => Some(only),
            types => {
                let category = name.categories().next();
                types.iter().find(|kind| Some(Name::from_path(&kind.name).key()) == category)
            }
        };
        let freshness = kind.map_or(Time::ZERO, |kind| kind.freshness);
        Data { name: name.clone(), freshness, payload_bytes: self.payload_bytes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_type(name: &str, weight: f64) -> ContentType {
        ContentType { name: name.into(), weight, freshness: Time::from_secs_f64(weight) }
    }

    #[test]
    fn draws_follow_zipf_mandelbrot_within_each_type() {
        let mut catalogue = Catalogue::new(vec![of_type("a", 3.0), of_type("b", 1.0)], 1, 0);
        catalogue.fill(6, 1.0, 1.0, 7);
        let (mut random, mut counts) = (random_stream(1, "test", 0), [0.0; 6]);
        (0..200_000).for_each(|_| counts[catalogue.draw(&mut random).unwrap() as usize] += 5e-6);
        for (kind, share) in [(0, 0.75), (1, 0.25)] {
            let mut seen: Vec<f64> = counts[3 * kind..3 * kind + 3].to_vec();
            seen.sort_by(f64::total_cmp);
            // 1/4, 1/3 and 1/2, over their sum of 13/12.
            for (seen, expected) in seen.iter().zip([3.0 / 13.0, 4.0 / 13.0, 6.0 / 13.0]) {
                assert!((seen - share * expected).abs() < 0.004, "{counts:?}");
            }
        }
        assert_eq!(catalogue.data(&catalogue.name(3, 0)).freshness, Time::from_secs(1));
    }

    #[test]
    fn shares_and_categories_are_even() {
        let mut catalogue = Catalogue::new(vec![of_type("", 1.0)], 50, 0);
        catalogue.categories = 10;
        catalogue.fill(2000, 1.0, 0.0, 1);
        let mut sizes = std::collections::BTreeMap::new();
        for item in 0..2000 {
            *sizes.entry(catalogue.name(item, 0).categories().last()).or_insert(0) += 1;
        }
        assert_eq!(sizes.into_values().collect::<Vec<_>>(), [20; 100]);
        assert!((0..50).all(|share| catalogue.items_of(share).count() == 40));
        assert!(
            catalogue
                .items_of(7)
                .all(|it| Catalogue::prefix(7).is_prefix_of(&catalogue.name(it, 0)))
        );
    }
}
