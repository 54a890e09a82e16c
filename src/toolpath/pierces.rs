//! What a torch does in thick plate before it comes down to its cut height. It does so only along its lead.

use super::abilities::Abilities;
use super::strokes::Stroke;
use crate::geometry::{Segment, path_length, path_slice};
use crate::model::Machining;
use crate::route::{Manner, Side, Step};

/// How often a wiggle goes there and back.
const WIGGLES: usize = 2;
/// The torch is at its cut height for at least the rest of its lead.
const MOST_OF_A_LEAD: f64 = 0.7;

pub fn with_pierce_moves(mut stroke: Stroke, machining: &Machining, abilities: Abilities) -> Stroke {
    if machining.starts_from_edges() {
        return stroke;
    }
    let in_scrap = stroke.steps.iter().take_while(|step| step.side == Side::Scrap);
    let lead: Vec<Segment> = in_scrap.map(|step| step.segment).collect();
    let (process, most) = (&machining.process, MOST_OF_A_LEAD * path_length(&lead));
    if abilities.wiggles {
        let there = path_slice(&lead, 0.0, process.wiggle.min(most));
        let back = there.iter().rev().map(Segment::reversed).collect();
        stroke.wiggle = [there, back].concat().repeat(WIGGLES);
    }
    if abilities.jumps && machining.jump_height().is_some() && most > 0.0 {
        let asked = process.puddle_jump_time * stroke.work.feed / 60.0;
        let length = if asked > 0.0 { asked.min(most) } else { most };
        let high = path_slice(&lead, 0.0, length)
            .into_iter()
            .map(|line| Step { manner: Manner::High, ..Step::in_scrap(line) });
        let rest = path_slice(&lead, length, f64::MAX).into_iter().map(Step::in_scrap);
        stroke.steps.splice(..lead.len(), high.chain(rest));
    }
    stroke
}
