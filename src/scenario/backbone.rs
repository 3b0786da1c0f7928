//! The fixed network of `highway` and `trace`.

use super::ScenarioError;
use super::common::Draft;
use crate::model::{Role, Vec2};

/// RSUs at `sites`, each wired to one gateway, and that to the origin of all contents.
pub fn add(draft: &mut Draft, sites: &[Vec2]) -> Result<(), ScenarioError> {
    let middle =
        sites.iter().fold(Vec2::default(), |sum, site| sum + *site) * (1.0 / sites.len() as f64);
    let origin = draft.add_fixed(Role::Router, middle, Vec::new());
    draft.station(origin).share = Some(0);
    draft.station(origin).profile.capacity = 0;
    let gateway = draft.add_fixed(Role::Router, middle, Vec::new());
    draft.wire(origin, gateway)?;
    for site in sites {
        let rsu = draft.add_fixed(Role::Rsu, *site, vec![draft.rsu_antenna()]);
        draft.wire(gateway, rsu)?;
    }
    Ok(())
}

#[derive(serde::Deserialize)]
pub struct Rsus {
    pub count: u32,
}
