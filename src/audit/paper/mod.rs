//! Audits a manuscript as it stands: which equations follow, from what, and where the slips are.
//!
//! `read` gives each formula the meaning that its names have at that place. `walk` then goes through the relations in
//! order. For each, `pool` and `derive` offer premises, `probe` tests them at a random point, and `prove` puts what
//! passes to the judge. What fails is tried after each small `edit`, and is otherwise a new premise.

mod derive;
mod edit;
mod entry;
mod extremum;
mod fact;
mod jacobian;
mod linear;
mod matrix;
mod pin;
mod pool;
mod probe;
mod prove;
mod read;
mod recast;
mod results;
mod slip;
mod steer;
mod step;
mod sums;
mod system;
mod walk;
mod wording;

pub(super) use pin::Step;
pub(crate) use pin::draft;

use self::read::Paper;
use self::steer::Steering;
use self::walk::Walk;
use super::{Claim, Survey};
use crate::Result;
use crate::manuscript::Manuscript;

/// Judges a manuscript. Each of `steps` must be found in it. `progress` hears how many formulas are done, of how many.
pub(super) fn survey(
    manuscript: &Manuscript,
    steps: &[Step],
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<Claim>, Survey)> {
    let passages = manuscript.passages();
    let steering = Steering::read(manuscript, &passages)?;
    let paper = Paper::new(manuscript, passages, &steering)?;
    let mut walk = Walk::new(&paper, &steering);
    let pinned = walk.pin(steps);
    walk.run(&steering, progress);
    Ok(walk.results(steps, &pinned))
}
