//! The analytical model of CCMPCH's section IV: the expected hops as a function of β.

use std::f64::consts::PI;

/// The model's inputs. All must be above 0.
#[derive(Clone, Copy, Debug)]
pub struct HopModel {
    /// α.
    pub zipf: f64,
    /// θ_c.
    pub contents: usize,
    /// ω, in contents.
    pub vehicle_cache: f64,
    /// Ω.
    pub rsu_cache: f64,
    /// g_n, in one cluster.
    pub cores: f64,
    pub vehicles: f64,
    pub rsus: f64,
    pub rsu_range_m: f64,
    pub area_m2: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    /// Pr(L).
    pub local: f64,
    /// Pr(C).
    pub cluster: f64,
    /// Pr(N). The two above both count the most popular contents, so this can be negative, and
    /// `hops` then means nothing.
    pub beyond: f64,
    /// E[h].
    pub hops: f64,
}

impl HopModel {
    /// The paper's Table III. It gives neither g_n nor Ω, which is taken to equal ω.
    pub fn table_iii(cores: u32) -> Self {
        Self {
            zipf: 0.8,
            contents: 2000,
            vehicle_cache: 50.0,
            rsu_cache: 50.0,
            cores: cores.into(),
            vehicles: 270.0,
            rsus: 30.0,
            rsu_range_m: 500.0,
            area_m2: 4000.0 * 3000.0,
        }
    }

    pub fn expect(&self, beta: f64) -> Expectation {
        self.expect_with(&self.cumulative(), beta)
    }

    /// The β from 0 to 20, in steps of 0.001, with the fewest hops. The sums run over whole ranks,
    /// so the curve is jagged and a scan is the only safe search.
    pub fn best_beta(&self) -> f64 {
        let cumulative = self.cumulative();
        let betas = (0..=20_000).map(|step| f64::from(step) / 1000.0);
        let hops = betas.map(|beta| (beta, self.expect_with(&cumulative, beta).hops));
        hops.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(beta, _)| beta)
    }

    /// Equation 4, summed over the first 0, 1, 2... ranks.
    fn cumulative(&self) -> Vec<f64> {
        let mut sums = vec![0.0];
        (1..=self.contents)
            .for_each(|rank| sums.push(sums[rank - 1] + (rank as f64).powf(-self.zipf)));
        sums.iter().map(|sum| sum / sums[self.contents]).collect()
    }

    fn expect_with(&self, cumulative: &[f64], beta: f64) -> Expectation {
        let up_to = |rank: f64| cumulative[(rank as usize).min(self.contents)];
        let (cores, cache) = (self.cores, self.vehicle_cache);
        let ratio = (1.0 + beta).powf(1.0 / self.zipf); // 6
        let covered = PI * self.rsu_range_m.powi(2) / self.area_m2;
        let in_cluster = cache * (cores * ratio + 1.0) / (ratio + 1.0); // 7
        let cluster = up_to(in_cluster + self.rsu_cache * covered * self.rsus); // 8, 9
        let r2 = cores * cache / (cores - 1.0 + ratio); // 13
        let local = up_to(r2) + (up_to(ratio * r2) - up_to(r2)) / cores; // 12, 14
        let beyond = 1.0 - cluster - local; // 10
        let around_rsu = covered * self.vehicles / 2.0 * in_cluster / cores + self.rsu_cache; // 15
        let hops_beyond = self.contents as f64 / around_rsu / 2.0; // 16, 17
        Expectation { local, cluster, beyond, hops: cluster + beyond * hops_beyond } // 3
    }
}
