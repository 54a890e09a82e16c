//! Whether the tool is lit, as each kind of controller decides it.

use crate::dryrun::parse::block::Block;
use crate::post::{Beam, Dialect};

#[derive(Clone, Default)]
pub struct Tool {
    /// It has been switched on, lit or not.
    pub armed: bool,
    pub power: Option<f64>,
    /// A marker is on, not the cutting tool.
    pub marking: bool,
    /// Marlin's power rides with the moves.
    pub inline: bool,
    /// GRBL darkens the beam for a rapid. `None` until something has decided it.
    pub laser_mode: Option<bool>,
    /// An S word lasts, though the dialect's usually do not.
    pub keeps_power: bool,
    /// It was switched on by a code that gives no power at rest.
    dynamic: bool,
    coasting: bool,
}

impl Tool {
    pub fn new(laser_mode: Option<bool>) -> Self {
        Self { laser_mode, ..Self::default() }
    }

    pub fn is_lit(&self, dialect: &Dialect, is_rapid: bool) -> bool {
        let dark_rapids = self.inline || self.laser_mode == Some(true) || dialect.fires_by_motion();
        let is_on = self.armed || dialect.fires_by_motion();
        is_on && self.power != Some(0.0) && !self.coasting && !(is_rapid && dark_rapids)
    }

    pub fn burns_at_rest(&self, dialect: &Dialect, is_rapid: bool) -> bool {
        let waits_for_a_move = dialect.fires_by_motion() || (self.dynamic && self.laser_mode == Some(true));
        self.is_lit(dialect, is_rapid) && !waits_for_a_move
    }

    /// Whether it has been given power that it cannot use.
    pub fn is_disarmed(&self) -> bool {
        self.inline && !self.armed && self.power.is_some_and(|power| power > 0.0)
    }

    /// Acts on the line's tool codes, and says whether it has any.
    pub fn switch(&mut self, block: &Block, dialect: &Dialect) -> bool {
        let names_inline = dialect.inline_power && block.has(b'I');
        if dialect.switches_on(|codes| block.has_any(codes)) {
            (self.armed, self.coasting, self.marking) = (true, false, block.has_any(&dialect.mark_on));
            self.inline |= names_inline;
            self.dynamic = block.has_any(&dialect.laser_mode);
            self.laser_mode = self.laser_mode.or(self.dynamic.then_some(true));
        } else if block.has_any(&dialect.tool_off) {
            self.inline &= !names_inline;
            self.armed = self.inline && !dialect.off_disarms;
            self.power = if self.inline { Some(0.0) } else { self.power };
            (self.coasting, self.marking) = (false, false);
        } else if block.has_any(&dialect.coast) {
            self.coasting = true;
        } else {
            return false;
        }
        true
    }

    /// What a move does to the power, where that does not simply stay.
    pub fn before_move(&mut self, block: &Block, dialect: &Dialect, is_rapid: bool) {
        if (self.inline && is_rapid) || (dialect.beam == Beam::EachMove && !self.keeps_power && !block.has(b'S')) {
            self.power = Some(0.0);
        }
    }
}
