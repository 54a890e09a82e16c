//! What a comment does to the run.

use super::Interpreter;
use crate::dryrun::Action;
use crate::dryrun::parse::remarks::{Remark, remark};
use crate::model::Code;

impl Interpreter<'_> {
    pub(super) fn read_comment(&mut self, comment: &str) {
        let Some(remark) = remark(comment) else { return };
        let (setup, announced) = (&mut self.run.setup, &mut self.announced);
        match remark {
            // Our programs must be safe with laser mode off too.
            Remark::Own => (self.run.is_own, self.tool.laser_mode) = (true, self.tool.laser_mode.or(Some(false))),
            Remark::Stock { size, kerf } => (setup.sheet, setup.kerf) = (size, kerf),
            Remark::Timing(machine) => match machine.resolve() {
                Ok(_) => setup.machine = machine,
                Err(error) => self.report(Code::NotSimulated, &format!("the timing is not used: {error}")),
            },
            Remark::Origin(corner, at) => (setup.on_table.origin, setup.on_table.offset) = (Some(corner), Some(at)),
            Remark::KeepOut(clamp) => setup.on_table.keep_out.get_or_insert_default().push(clamp),
            Remark::EdgeStarts => self.run.starts_from_edges = true,
            Remark::FollowsZ => self.follows_z = true,
            Remark::ProbeTime(seconds) => setup.machine.probe_time = Some(seconds),
            Remark::Feed(feed) => setup.feed = Some(feed),
            Remark::FullPower(power) => self.traps.full_power = power,
            Remark::Resumed { pierce } => self.run.pierces_before = pierce.saturating_sub(1),
            Remark::Edge { shared } => self.shared = shared,
            Remark::PierceOnEdge => {
                announced.on_edge = true;
                self.report(Code::PierceOnEdge, "the pierce had no room for a lead, and will scar a part's edge");
            }
            Remark::Mark => announced.work = Some(Action::Mark),
            Remark::Overburn => self.work = self.work.map(|_| Action::Score),
            Remark::Wiggle { has_ended: false } => announced.work = Some(Action::Score),
            Remark::Wiggle { has_ended: true } => (self.work, announced.work) = (self.work.map(|_| Action::Cut), None),
            Remark::Pass { is_first, is_last } => {
                (announced.work, announced.is_further_pass) = ((!is_last).then_some(Action::Score), !is_first)
            }
            Remark::Tab => self.run.tabs.push(self.here),
            Remark::Material(list) if self.post.dialect.materials => self.traps.material(list),
            Remark::LaserWriter if !self.post.dialect.laser_mode.is_empty() => {
                _ = self.tool.laser_mode.get_or_insert(true)
            }
            Remark::Layer { engraves } => self.engraves = engraves,
            Remark::Material(_) | Remark::LaserWriter => {}
        }
    }
}
