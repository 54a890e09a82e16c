//! How the head gets to the restart, and what the operator must see to first.

use super::Resumer;
use crate::dryrun::rewrite::words::{Pen, amended};
use crate::dryrun::simulate::coordinates::Lift;
use crate::dryrun::simulate::interpret::LIFTED;
use crate::geometry::Point;
use crate::model::Code;

/// Relative Z moves that add up to less than this have cancelled out.
const NO_STEP: f64 = 0.005;

#[derive(Clone, Copy)]
struct Advice {
    comment: &'static str,
    warning: &'static str,
}

const LIFT_FIRST: Advice = Advice {
    comment: "LIFT THE HEAD BEFORE STARTING",
    warning: "the program has no lift to repeat here. Lift the head clear of the sheet and of loose parts before you start",
};
const RESET_HEIGHT: Advice = Advice {
    comment: "SET THE STARTING HEIGHT BEFORE STARTING",
    warning: "the program steps Z from wherever the head stood, and so does the restart. Lift the head back to \
     the height at which the job started, and clear its way",
};

impl Resumer<'_> {
    /// G92.1 wipes every axis, and with it any zero that is not set again.
    pub(super) fn may_clear_shift(&self) -> bool {
        let has_other_zero = self.machine.frames.zeroed_at_head.is_some() || self.machine.height.zeroed_at.is_some();
        !has_other_zero && !self.post.dialect.has_one_command_a_line()
    }

    /// How far a zero that was set at the head's starting place, and is not set again, moves the plot.
    pub(super) fn dropped_zero(&self) -> Point {
        let zeroed = self.machine.frames.zeroed_at_head.filter(|_| !self.post.dialect.starts_at_head);
        zeroed.map_or(Point::ZERO, |zeroed| zeroed.1)
    }

    pub(super) fn go_to_restart(&mut self) {
        let (dialect, modes) = (&self.post.dialect, &self.machine.modes);
        let stays_relative = dialect.starts_at_head && modes.relative;
        let mut pen = self.pen(stays_relative, self.machine.frames.in_program(Point::ZERO));
        let (lift, descent, is_clear) = self.heights(&pen);
        let height_advice = match self.z_steps() {
            Some(_) => Some(RESET_HEIGHT),
            None => (!is_clear).then_some(LIFT_FIRST),
        };
        let mut lines = self.notices(height_advice);
        lines.extend([pen.units(), if stays_relative { "G91" } else { "G90" }.into()]);
        lines.extend(dialect.tool_off.first().map(|code| code.text.clone()));
        lines.extend(lift);
        lines.extend(self.rapid(&mut pen));
        lines.extend(descent);
        if let Some(z) = self.z_steps() {
            lines.extend(["G91".into(), format!("{} Z{}", pen.motion(0), pen.number(z)), "G90".into()]);
        }
        lines.extend((modes.relative && !stays_relative).then(|| "G91".into()));
        let tool = &self.machine.tool;
        let arming = self.carried.arming.as_ref().filter(|_| tool.armed);
        lines.extend(arming.map(|code| if tool.power.is_some() { format!("{code} S0") } else { code.clone() }));
        self.lines.extend(lines);
        self.warnings.extend(height_advice.map(|advice| Code::BeforeStarting.warning(advice.warning)));
    }

    /// The comments for whoever reads the program at the machine.
    fn notices(&self, height_advice: Option<Advice>) -> Vec<String> {
        let frames = &self.machine.frames;
        let place = if self.restart.within.is_some() { "WITHIN THE CUT OF" } else { "AT" };
        let title = format!("RESUME {place} PIERCE {}", self.restart.number);
        let relies_on_zero = frames.follows_the_head() || frames.offset_at.or(self.run.first_shift).is_some();
        let zero = relies_on_zero.then_some("CHECK THE X AND Y ZERO BEFORE STARTING");
        let thick = self.run.starts_from_edges.then_some("EDGE STARTS ONLY");
        let notices = [Some(&title[..]), thick, zero, height_advice.map(|advice| advice.comment)];
        notices.into_iter().flatten().filter_map(|words| self.post.comment(words)).collect()
    }

    /// The move to the restart, with the shift that is in force there.
    fn rapid(&self, pen: &mut Pen<'_>) -> Vec<String> {
        let (frames, feed) = (&self.machine.frames, self.machine.modes.feed);
        let at = frames.in_program(self.restart.at);
        // The stopped run may have left any of its shifts in force.
        let clears = self.run.first_shift.is_some() && self.may_clear_shift();
        let mut lines = if clears { vec!["G92.1".into()] } else { Vec::new() };
        if frames.shifted_at.is_some() {
            lines.push(pen.to(0, at + frames.shift));
            lines.push(format!("G92 X{} Y{}", pen.number(at.x), pen.number(at.y)));
        } else {
            // Where power is inline, G0 is only another name for G1 and needs a feed.
            let feed = (self.post.dialect.inline_power && feed > 0.0).then(|| format!("F{}", pen.number(feed)));
            lines.push(amended(&pen.to(0, at), None, feed.as_slice()));
        }
        lines
    }

    /// The sum of the Z moves so far, if all of them were relative.
    fn z_steps(&self) -> Option<f64> {
        let height = &self.machine.height;
        Some(height.z)
            .filter(|z| !height.is_known && !height.is_parked && height.zeroed_at.is_none() && z.abs() > NO_STEP)
    }

    /// The Z moves before and after the rapid, and whether the first takes the head clear.
    fn heights(&self, pen: &Pen<'_>) -> (Option<String>, Option<String>, bool) {
        let height = &self.machine.height;
        let to = |z: f64| format!("{} Z{}", pen.motion(0), pen.number(z));
        let cutting_z = f64::from(self.run.moves[self.run.pierces[self.restart.pierce].first_move].z);
        let own = (height.is_known && !height.is_parked).then_some(height.z);
        match &height.lift {
            Some(Lift::Line(line)) => (Some(line.clone()), own.map(to), true),
            Some(Lift::To(top)) if *top > cutting_z => {
                (Some(to(*top)), own.filter(|z| z != top).map(to), *top >= cutting_z + LIFTED)
            }
            _ => (None, own.map(to), false),
        }
    }

    /// `probed_at` is the last probe before the restart.
    pub(super) fn warn_of_zeros(&mut self, probed_at: Option<usize>) {
        let (frames, height) = (&self.machine.frames, &self.machine.height);
        let back = "put the head back where the job started";
        let plane = match frames.zeroed_at_head {
            _ if self.post.dialect.starts_at_head => {
                Some(format!("this controller measures from where the head stands: {back} before you start"))
            }
            Some((line, by)) => Some(format!(
                "line {line} set the X and Y zero at the head, and is not repeated. If the controller \
                 has lost that zero, {back} and set it to {} there",
                Point::ZERO - by
            )),
            None if frames.follows_the_head() => Some(format!(
                "the program moves from wherever the head stood, and the resumed one takes that place \
                 to be X0 Y0. First {back}, and zero X and Y there"
            )),
            None => self.run.first_shift.map(|line| match self.may_clear_shift() {
                true => format!(
                    "line {line} shifts X and Y with G92, so the restart clears any G92 in force. Zero the \
                     job in its work offset, and not with G92"
                ),
                false => format!(
                    "line {line} shifts X and Y with G92. If the stopped run got that far, first set the \
                     zero as it was before the job"
                ),
            }),
        };
        let offset = frames.offset_at.map(|line| {
            format!(
                "line {line} moves the work offset with G10, and a stopped run leaves it moved. First set \
                 the zero as it was before the job"
            )
        });
        let unprobed = probed_at
            .filter(|_| height.probed_at == probed_at)
            .or(height.zeroed_at.filter(|_| height.probed_at.is_none() && height.is_known));
        let z = unprobed.map(|line| {
            format!(
                "this pierce does not probe, and relies on the Z zero of line {line}. If the controller has \
                 been reset, set that zero again first"
            )
        });
        let homing = self.carried.homing_line.map(|line| {
            format!(
                "line {line} sends the head home, and is not repeated. If the machine has lost its place, home it first"
            )
        });
        let clamps = (!self.run.clamps().is_empty()).then(|| {
            let at = self.run.setup.shop_units.place(self.restart.at);
            format!("the first rapid goes straight to {at}. Put the head where no clamp is in its way")
        });
        self.warnings.extend(
            [plane, offset, z, homing, clamps].into_iter().flatten().map(|own| Code::BeforeStarting.warning(own)),
        );
    }
}
