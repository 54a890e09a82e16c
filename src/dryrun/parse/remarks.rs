//! What comments say that G-code cannot: nestcut's own, QtPlasmaC's materials, and those of other CAM tools.

use clap::ValueEnum;

use crate::geometry::{Point, point};
use crate::job::MachineLayer;
use crate::model::{Corner, Feed, Length, Number, Place, Rectangle};

/// Tools that write for GRBL's laser mode, and name themselves in a comment.
const LASER_WRITERS: [&str; 3] = ["LightBurn", "LaserWeb", "LaserGRBL"];
/// How LightBurn opens a layer that it engraves, and one that it cuts.
const ENGRAVED_LAYERS: [&str; 3] = ["Scan @", "Image @", "Offset @"];
const CUT_LAYER: &str = "Cut @";

pub enum Remark<'a> {
    /// nestcut wrote the program.
    Own,
    Stock {
        size: Option<Point>,
        kerf: Option<f64>,
    },
    /// The sheet's corner that the program is measured from, and its coordinates.
    Origin(Corner, Place),
    KeepOut(Rectangle),
    Timing(MachineLayer),
    /// The Z moves and probes take their own time, besides that of a pierce.
    FollowsZ,
    /// The seconds that a pierce saves if it makes no probe.
    ProbeTime(f64),
    /// The feed that the controller is expected to hold.
    Feed(f64),
    FullPower(f64),
    Resumed {
        pierce: usize,
    },
    Edge {
        shared: bool,
    },
    PierceOnEdge,
    /// The plate is too thick to pierce.
    EdgeStarts,
    Mark,
    Overburn,
    /// The torch goes to and fro at its pierce, or has finished that.
    Wiggle {
        has_ended: bool,
    },
    Pass {
        is_first: bool,
        is_last: bool,
    },
    Tab,
    /// A temporary material's list of keys and values.
    Material(&'a str),
    LaserWriter,
    Layer {
        engraves: bool,
    },
}

pub fn remark(comment: &str) -> Option<Remark<'_>> {
    let words: Vec<&str> = comment.split(' ').take(10).collect();
    let number = |text: &str| text.parse().ok().filter(|value| (0.0..=1e7).contains(value));
    Some(match words[..] {
        ["NESTCUT", "SHEET", ..] => Remark::Own,
        ["STOCK", x, "BY", y, "KERF", kerf] => Remark::Stock {
            size: number(x).zip(number(y)).map(|(x, y)| point(x, y)),
            kerf: number(kerf).filter(|&kerf| kerf <= 50.0),
        },
        ["ORIGIN", corner, "AT", x, y] => {
            Remark::Origin(Corner::from_str(corner, true).ok()?, format!("{x};{y}").parse().ok()?)
        }
        ["KEEP", "OUT", x, y, "SIZE", width, height] => {
            Remark::KeepOut(format!("{x};{y};{width}x{height}").parse().ok()?)
        }
        ["PROBE", "TIME", seconds] => Remark::ProbeTime(number(seconds).filter(|&seconds| seconds <= 120.0)?),
        ["TIMING", "RAPID", rapid, "ACCEL", acceleration, "CORNER", corner, "PIERCE", pierce] => {
            Remark::Timing(MachineLayer {
                rapid: number(rapid).map(Feed::of),
                acceleration: number(acceleration).map(Length::mm),
                cornering: number(corner).map(Length::mm),
                lift_time: number(pierce),
                ..MachineLayer::default()
            })
        }
        ["TIMING", "FOLLOWS", "Z"] => Remark::FollowsZ,
        ["EXPECTED", "FEED", feed] => Remark::Feed(number(feed).filter(|&feed| feed >= 1.0)?),
        ["FULL", "POWER", power] => Remark::FullPower(number(power)?),
        ["RESUME", .., "PIERCE", pierce] => Remark::Resumed { pierce: number(pierce)? as usize },
        ["EDGE", "STARTS", "ONLY"] => Remark::EdgeStarts,
        ["EDGE", kind] => Remark::Edge { shared: kind == "SHARED" },
        ["PIERCE", "ON", "EDGE"] => Remark::PierceOnEdge,
        ["MARK"] => Remark::Mark,
        ["FILL"] | ["FILL", "END"] => Remark::Layer { engraves: words.len() == 1 },
        ["WIGGLE"] | ["WIGGLE", "END"] => Remark::Wiggle { has_ended: words.len() > 1 },
        ["OVERBURN"] => Remark::Overburn,
        ["PASS", pass, "OF", passes] => Remark::Pass { is_first: pass == "1", is_last: pass == passes },
        ["TAB"] => Remark::Tab,
        // A part or a material may be named anything.
        ["PART" | "MATERIAL", ..] => return None,
        _ if comment.starts_with("o=0") => Remark::Material(comment),
        _ if comment.starts_with(CUT_LAYER) => Remark::Layer { engraves: false },
        _ if ENGRAVED_LAYERS.iter().any(|layer| comment.starts_with(layer)) => Remark::Layer { engraves: true },
        _ if LASER_WRITERS.iter().any(|writer| comment.contains(writer)) => Remark::LaserWriter,
        _ => return None,
    })
}

/// A value in a material's list.
pub fn material_value(list: &str, key: &str) -> Option<f64> {
    let mut pairs = list.split(',').filter_map(|pair| pair.split_once('='));
    pairs.find(|pair| pair.0.trim() == key)?.1.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

/// The sheet's number and the number of sheets, if nestcut wrote the program.
pub fn sheet_number(text: &str) -> Option<(usize, usize)> {
    let mut words = header(text)?.split(' ');
    Some((words.next()?.parse().ok()?, words.nth(1)?.parse().ok()?))
}

/// The post that nestcut says it wrote the program with.
pub fn post_name(text: &str) -> Option<&str> {
    Some(header(text)?.split_once(" POST ")?.1.trim_end_matches([')', '\r']))
}

fn header(text: &str) -> Option<&str> {
    text.lines().take(60).find_map(|line| Some(line.split_once("NESTCUT SHEET ")?.1))
}
