//! How a table works the material, and the machine-time model: how long a run of moves takes under a limit on acceleration.

use serde::{Deserialize, Serialize};

use super::Process;
use super::choices::{Entry, LeadStyle, Rapids, Sequence};
use super::numbers::Machine;
use super::operation::Operation;
use super::part::{Edge, Feature, LayerValues};
use crate::geometry::tolerance::{ANGLE_NOISE, LEAST_KERF};
use crate::geometry::{Contour, Point, Region, Segment};

/// A torch that is nearer to the sheet than this touches it, or the metal that a pierce throws up.
pub const LEAST_PIERCE_HEIGHT: f64 = 0.5;
pub const LEAST_CUT_HEIGHT: f64 = 0.25;
/// A faster probe stops well past its switch.
pub const FASTEST_PROBE: f64 = 300.0;

/// Two cuts that are nearer than this run together.
pub fn merging_distance(kerf: f64) -> f64 {
    const KERFS: f64 = 1.1;
    const LENGTH: f64 = 0.01;
    KERFS * kerf.max(LEAST_KERF) + LENGTH
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tool {
    Laser,
    Plasma,
}

/// All that the toolpath, the program and their timing depend on.
#[derive(Clone, Copy)]
pub struct Machining {
    pub tool: Tool,
    pub process: Process,
    pub machine: Machine,
    pub lead_style: LeadStyle,
    pub entry: Entry,
    pub rapids: Rapids,
    pub air_assist: bool,
    /// The program's own Z moves and probes are timed, and `lift_time` is only an estimate of them.
    pub times_own_heights: bool,
    pub sequence: Sequence,
    pub crop: bool,
    /// The longest side of the pieces that the skeleton is cut into.
    pub cut_up: Option<f64>,
    /// The dark run-up of a fill's lines, unless it is what their feed needs.
    pub overscan: Option<f64>,
    /// The direction of a fill's lines on the sheet, in degrees.
    pub hatch_angle: f64,
}

/// The seconds for a millimetre of straight cut, and for a pierce with its lead.
#[derive(Clone, Copy)]
pub struct Pace {
    pub per_millimetre: f64,
    pub per_pierce: f64,
}

/// How one stroke is made.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Work {
    pub feed: f64,
    /// In percent.
    pub power: f64,
    pub passes: u32,
}

impl Work {
    /// In proportion to the heat that it puts into a millimetre.
    pub fn dose(self) -> f64 {
        f64::from(self.passes) * self.power / self.feed
    }
}

impl Machining {
    pub fn cutting(&self, values: LayerValues) -> Work {
        // Less than full power would be PWM on a torch's relay.
        let power = if self.is_plasma() { 100.0 } else { values.power.unwrap_or(self.process.power) };
        Work {
            feed: values.feed.unwrap_or(self.process.feed),
            power,
            passes: values.passes.unwrap_or(self.process.passes as u32),
        }
    }

    pub fn marking(&self, values: LayerValues) -> Work {
        Work {
            feed: values.feed.unwrap_or(self.process.mark_feed),
            power: values.power.unwrap_or(self.process.mark_power),
            passes: values.passes.unwrap_or(1),
        }
    }

    pub fn working(&self, feature: &Feature) -> Work {
        if feature.operation.is_mark() { self.marking(feature.values) } else { self.cutting(feature.values) }
    }

    /// A cut that runs along several layers takes the strongest, so that it goes through everywhere.
    pub fn cutting_along<'a>(&self, edges: impl IntoIterator<Item = &'a Edge>) -> Work {
        let usual = [LayerValues::default()];
        let values = edges.into_iter().flat_map(|edge| if edge.values.is_empty() { &usual[..] } else { &edge.values });
        let strongest = values.map(|&own| self.cutting(own)).max_by(|a, b| a.dose().total_cmp(&b.dose()));
        strongest.unwrap_or(self.cutting(usual[0]))
    }

    pub fn is_plasma(&self) -> bool {
        self.tool == Tool::Plasma
    }

    /// The plate is too thick to pierce.
    pub fn starts_from_edges(&self) -> bool {
        self.is_plasma() && self.process.edge_start > 0.0
    }

    /// How far the head goes to reach that feed from rest, or to stop from it.
    pub fn run_up(&self, feed: f64) -> f64 {
        (feed.min(self.machine.rapid) / 60.0).powi(2) / (2.0 * self.machine.acceleration)
    }

    /// The height of a puddle jump, if there is one.
    pub fn jump_height(&self) -> Option<f64> {
        let Process { pierce_height, puddle_jump, cut_height, .. } = self.process;
        Some(pierce_height * puddle_jump / 100.0).filter(|&height| self.is_plasma() && height > cut_height)
    }

    /// How far from every centre line a pierce must be, to leave a web and to keep its crater off the parts.
    pub fn pierce_room(&self) -> f64 {
        merging_distance(self.process.kerf).max((self.process.crater - self.process.kerf) / 2.0)
    }

    pub fn pace(&self) -> Pace {
        let process = &self.process;
        let per_millimetre = process.passes * 60.0 / process.feed.min(self.machine.rapid);
        let stop_and_start = process.feed / 60.0 / self.machine.acceleration;
        let per_pierce = process.passes * (process.pierce_time + self.machine.lift_time + stop_and_start)
            + process.lead_in * per_millimetre;
        Pace { per_millimetre, per_pierce }
    }

    /// Whether a hole whose centre line has this size is cut slowly.
    pub fn is_small_hole(&self, size: Point) -> bool {
        self.is_plasma() && size.x.max(size.y) + self.process.kerf < self.process.small_hole
    }

    /// The seconds of cutting and marking for one part on its own, without pierces and rapids.
    pub fn cutting_time(&self, centre: &Region, features: &[Feature]) -> f64 {
        let process = &self.process;
        let time = |path: &[Segment], feed: f64| {
            self.machine.run_times(&path.iter().map(|&segment| (segment, feed)).collect::<Vec<_>>()).iter().sum::<f64>()
        };
        let hole = |hole: &Contour| {
            time(
                &hole.segments,
                process.feed
                    * if self.is_small_hole(hole.bounds().size()) { process.small_hole_speed / 100.0 } else { 1.0 },
            )
        };
        let cutting = time(&centre.outline.segments, process.feed) + centre.holes.iter().map(hole).sum::<f64>();
        let feature = |feature: &Feature| {
            let work = self.working(feature);
            if feature.operation == Operation::Spot {
                0.0
            } else {
                f64::from(work.passes) * time(&feature.path, work.feed)
            }
        };
        process.passes * cutting + features.iter().map(feature).sum::<f64>()
    }
}

impl Machine {
    /// The seconds for each of a run of moves with their feeds, starting and ending at rest.
    pub fn run_times(&self, moves: &[(Segment, f64)]) -> Vec<f64> {
        let a = self.acceleration;
        let cruise = |&(segment, feed): &(Segment, f64)| {
            let speed = feed.min(self.rapid) / 60.0;
            if segment.is_arc() { speed.min((a * segment.radius()).sqrt()) } else { speed }
        };
        let lengths: Vec<f64> = moves.iter().map(|(segment, _)| segment.length()).collect();
        // Squared speeds at each joint: first what the corner allows, then what can be reached and braked from.
        let mut joints = vec![0.0; moves.len() + 1];
        for (i, pair) in moves.windows(2).enumerate() {
            let half_turn = ((1.0 + pair[0].0.heading(1.0).dot(pair[1].0.heading(0.0))) / 2.0).max(0.0).sqrt();
            let corner = if half_turn > 1.0 - ANGLE_NOISE {
                f64::MAX
            } else {
                a * self.cornering * half_turn / (1.0 - half_turn)
            };
            joints[i + 1] =
                corner.min(cruise(&pair[0]).min(cruise(&pair[1])).powi(2)).min(joints[i] + 2.0 * a * lengths[i]);
        }
        for i in (0..moves.len()).rev() {
            joints[i] = joints[i].min(joints[i + 1] + 2.0 * a * lengths[i]);
        }
        (0..moves.len()).map(|i| self.ramp(lengths[i], joints[i], joints[i + 1], cruise(&moves[i]))).collect()
    }

    /// The seconds for a rapid from rest to rest.
    pub fn rapid_time(&self, length: f64) -> f64 {
        self.ramp(length, 0.0, 0.0, self.rapid / 60.0)
    }

    fn ramp(&self, length: f64, entry_squared: f64, exit_squared: f64, cruise: f64) -> f64 {
        let (a, ends) = (self.acceleration, (entry_squared + exit_squared) / 2.0);
        let peak = (a * length + ends).sqrt().min(cruise);
        if peak <= 0.0 {
            return 0.0;
        }
        (2.0 * peak - entry_squared.sqrt() - exit_squared.sqrt()) / a + (length - (peak * peak - ends) / a) / peak
    }
}

#[cfg(test)]
mod tests {
    use crate::geometry::{Segment, point};
    use crate::job::MachineLayer;
    use crate::model::Length;

    #[test]
    fn ramps_and_corners_take_the_time_that_physics_gives() {
        let layer = MachineLayer {
            acceleration: Some(Length::mm(100.0)),
            cornering: Some(Length::mm(0.0)),
            ..MachineLayer::default()
        };
        let machine = layer.resolve().unwrap();
        let time = |corners: &[(f64, f64)]| -> f64 {
            let moves: Vec<_> = corners
                .windows(2)
                .map(|p| (Segment::line(point(p[0].0, p[0].1), point(p[1].0, p[1].1)), 6000.0))
                .collect();
            machine.run_times(&moves).iter().sum()
        };
        assert!((time(&[(0.0, 0.0), (300.0, 0.0)]) - 4.0).abs() < 1e-9);
        assert!((time(&[(0.0, 0.0), (10.0, 0.0), (290.0, 0.0), (300.0, 0.0)]) - 4.0).abs() < 1e-9);
        assert!((time(&[(0.0, 0.0), (300.0, 0.0), (300.0, 25.0)]) - 5.0).abs() < 1e-9);
    }
}
