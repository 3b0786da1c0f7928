//! The schemes' formulas alone.

use super::input::{Growable, Out, array, sized, time, within};
use super::status::{Failure, call, roadcache_status};
use crate::cache::popularity::Parabola;
use crate::scheme::cluster::centrality::{Centrality, MOST_NEIGHBOURS};
use crate::scheme::formulas::{self, Content, Proximity};

/// With more, the regression's exact sums could overflow.
const MOST_PERIODS: usize = 256;

/// What ctxCAP knows of a content.
#[repr(C)]
pub struct roadcache_ctxcap_content {
    pub size: usize,
    /// Its count of requests, and the highest count among it and the stored contents.
    pub frequency: u64,
    pub max_frequency: u64,
    /// The time since it was produced.
    pub age_s: f64,
    /// Zero for a content that is always fresh.
    pub freshness_s: f64,
    /// For a new content: the links that its Interest and its Data crossed to this node, and
    /// whether a vehicle answered.
    pub interest_hops: u64,
    pub data_hops: u64,
    pub mobile_source: bool,
    /// A stored content has `mean_proximity` instead: the mean of 1 / hops over its Interests.
    pub stored: bool,
    pub mean_proximity: f64,
}

unsafe impl Growable for roadcache_ctxcap_content {}

/// ctxCAP's value of a content (Algorithm 1), from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ctxcap_score(
    content: *const roadcache_ctxcap_content,
    score: *mut f64,
) -> roadcache_status {
    call(|| {
        let (it, out) = unsafe { (sized(content, "content")?, Out::required(score, "score")?) };
        let average = within(it.mean_proximity, 0.0..=1.0, "mean_proximity")?;
        let roadcache_ctxcap_content { mobile_source, data_hops, interest_hops, .. } = it;
        let content = Content {
            frequency: within(it.frequency, 0..=it.max_frequency, "frequency")?,
            age: time(it.age_s, "age_s")?,
            freshness: time(it.freshness_s, "freshness_s")?,
            proximity: match it.stored {
                true => Proximity::Stored { average },
                false => Proximity::New { mobile_source, data_hops, interest_hops },
            },
        };
        out.put(content.score(it.max_frequency));
        Ok(())
    })
}

/// CSPC's popularity level (equation 8): 1 for the most popular contents, and `levels` for the least.
/// `lowest` and `highest` are the extremes of all contents' popularity, from 1e-100 to 1e100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_cspc_level(
    popularity: f64,
    lowest: f64,
    highest: f64,
    levels: u32,
    level: *mut u32,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(level, "level") }?;
        within(lowest, 1e-100..=1e100, "lowest")?;
        within(highest, lowest..=1e100, "highest")?;
        within(popularity, lowest..=highest, "popularity")?;
        within(levels, 1..=64, "levels")?;
        out.put(formulas::level(popularity, lowest, highest, levels.into()) as u32);
        Ok(())
    })
}

/// CSPC's chance of caching (equation 6). `weights` has three numbers that add up to 1, in the order
/// of the three terms, which are each from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_cspc_probability(
    weights: *const f64,
    content_similarity: f64,
    moving_similarity: f64,
    privacy_utility: f64,
    probability: *mut f64,
) -> roadcache_status {
    call(|| {
        let (weights, out) = unsafe {
            (array(weights, 3, 3, "weights")?, Out::required(probability, "probability")?)
        };
        let share = |value, what| within(value, 0.0..=1.0, what);
        weights.iter().try_for_each(|weight| share(*weight, "weights").map(drop))?;
        // As in a policy's text, three times 0.33 is close enough.
        let sum = within(weights.iter().sum(), 0.989..=1.011, "the sum of the weights")?;
        let terms = [
            share(content_similarity, "content_similarity")?,
            share(moving_similarity, "moving_similarity")?,
            share(privacy_utility, "privacy_utility")?,
        ];
        out.put(formulas::probability(std::array::from_fn(|index| weights[index] / sum), terms));
        Ok(())
    })
}

/// PPCR's regression: the least-squares parabola through the request counts of 3 to 256 periods, the
/// oldest first, read at the next period. It can be negative, which PPCR takes as 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_regression_forecast(
    counts: *const u32,
    period_count: usize,
    forecast: *mut f64,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(forecast, "forecast") }?;
        within(period_count, 3..=MOST_PERIODS, "period_count")?;
        let counts = unsafe { array(counts, period_count, MOST_PERIODS, "counts") }?;
        out.put(Parabola::new(period_count).extrapolate(counts.iter().copied()));
        Ok(())
    })
}

/// Two neighbours of a node that hear each other, by their indices. It will not grow.
#[repr(C)]
pub struct roadcache_link {
    pub a: u32,
    pub b: u32,
}

/// CCMPCH's bridging centrality (equation 1) of a node with up to 255 neighbours: its `degree` times
/// its betweenness among them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_centrality(
    degree: u32,
    links: *const roadcache_link,
    link_count: usize,
    centrality: *mut f64,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(centrality, "centrality") }?;
        let links = unsafe { array(links, link_count, MOST_NEIGHBOURS.pow(2), "links") }?;
        within(degree, 0..=MOST_NEIGHBOURS as u32, "degree")?;
        if let Some(it) = links.iter().find(|it| it.a == it.b || it.a.max(it.b) >= degree) {
            let message = format!(
                "the link of {} and {} does not join two of {degree} neighbours",
                it.a, it.b
            );
            return Err(Failure::invalid(message));
        }
        let hears =
            |index: usize| links.iter().filter(move |it| it.a as usize == index).map(|it| it.b);
        out.put(Centrality::of(&(0..degree).collect::<Vec<_>>(), hears).bridging());
        Ok(())
    })
}
