//! The settings that say how a drawing is read: resolved, and given as flags for one part.

use std::ops::RangeInclusive;

use clap::{Args, FromArgMatches};

use super::given::Given;
use super::layer_setting::LayerSetting;
use super::layers::{DrawingLayer, Settings};
use super::resolved::Resolved;
use crate::drawing::{FinishedSize, HATCH_SPACING, LayerRules, ReadOptions};
use crate::geometry::{point, tolerance};
use crate::model::{Length, Number, Overlaps, Place, ReadAs, Result, Unit, checked, refuse};
use crate::text::excerpt;

const SCALES: RangeInclusive<f64> = 0.001..=1000.0;
const FINISHED_SIZES: RangeInclusive<f64> = 1.0..=100_000.0;
/// A bridge is at least so many millimetres wide, so many kerfs and so many thicknesses. These are rules of thumb.
const LEAST_BRIDGE: f64 = 1.5;
const BRIDGE_IN_KERFS: f64 = 2.2;
const BRIDGE_IN_THICKNESSES: f64 = 0.6;

/// How all of a job's drawings are read.
#[derive(Clone, Default)]
pub struct Reading {
    pub settings: DrawingLayer,
    pub nested: bool,
    pub openings: bool,
    pub kerf: f64,
    /// The narrowest web that survives the cut.
    pub least_web: f64,
    pub thickness: f64,
    pub shop_units: Unit,
}

impl Reading {
    pub fn new(given: &Given, settings: &Resolved) -> Self {
        let Settings { drawing, nest, .. } = given.settings();
        Self {
            settings: drawing.clone(),
            nested: nest.as_drawn == Some(true) && nest.openings != Some(true),
            openings: nest.openings == Some(true),
            kerf: settings.spacing().kerf,
            least_web: settings.least_web(),
            thickness: settings.thickness(),
            shop_units: given.shop_units(),
        }
    }

    /// In whole tenths of a millimetre.
    fn usual_bridge(&self) -> f64 {
        let widths =
            [LEAST_BRIDGE, BRIDGE_IN_KERFS * self.kerf, BRIDGE_IN_THICKNESSES * self.thickness, self.least_web];
        (10.0 * widths.into_iter().fold(0.0, f64::max) - tolerance::TINY).ceil() / 10.0
    }

    /// With the settings that one drawing has of its `own`.
    pub fn options(&self, own: &DrawingLayer) -> Result<ReadOptions> {
        let given = own.clone().stacked_on(self.settings.clone());
        let length = |name: &str, given: Option<Length>, usual: f64, range| {
            given.unwrap_or(Length::mm(usual)).within(name, range)
        };
        let size = |name: &str, given: Option<Length>| given.map(|own| own.within(name, FINISHED_SIZES)).transpose();
        let size = match (given.scale, [size("fit-width", given.fit_width)?, size("fit-height", given.fit_height)?]) {
            (None, [None, None]) => None,
            (None, [width, height]) => {
                Some(FinishedSize::Within(point(width.unwrap_or(f64::INFINITY), height.unwrap_or(f64::INFINITY))))
            }
            (Some(factor), [None, None]) => Some(FinishedSize::Times(checked("scale", factor, SCALES)?)),
            _ => {
                refuse!(Conflict["scale"], "--scale and --fit-width or --fit-height both give the size. Leave one out")
            }
        };
        Ok(ReadOptions {
            size,
            islands: given.islands,
            bridge_width: length("bridge-width", given.bridge_width, self.usual_bridge(), 0.1..=200.0)?,
            bridge_at: given.bridge_at.into_iter().flatten().map(Place::point).collect(),
            least_web: self.least_web,
            openings: self.openings,
            middle: None,
            unit: given.drawing_units,
            join_tolerance: length("join-tolerance", given.join_tolerance, tolerance::JOIN, 0.0..=25.0)?,
            curve_tolerance: length("curve-tolerance", given.curve_tolerance, tolerance::CURVE_FIT, 0.001..=1.0)?,
            layers: LayerRules {
                own: given.layer.into_iter().flatten().map(LayerSetting::rule).collect::<Result<_>>()?,
                cut: given.cut_layers.unwrap_or_default(),
                mark: given.mark_layers.unwrap_or_default(),
                ignore: given.ignore_layers.unwrap_or_default(),
                cut_dashed: false,
            },
            ignore_open: given.ignore_open.unwrap_or(false),
            open_lines: given.open_lines,
            dividers: given.dividers,
            lettering: given.lettering,
            // Openings that overlap are one opening.
            overlaps: given.overlaps.or(self.openings.then_some(Overlaps::Weld)),
            paths: given.paths,
            pages: given.page,
            dpi: given.dpi.map(|pixels| checked("dpi", pixels, 1.0..=10_000.0)).transpose()?,
            frame: given.frame,
            countersinks: given.countersinks,
            spots: given.spots.unwrap_or(true),
            hatch_spacing: length("hatch-spacing", given.hatch_spacing, HATCH_SPACING, 0.02..=100.0)?,
            label_height: length("label", given.label, 0.0, 0.0..=500.0)?,
            label_note: String::new(),
            kerf: self.kerf,
            shop_units: self.shop_units,
            cut_hatches: false,
            nested: self.nested,
        })
    }
}

impl DrawingLayer {
    /// Each layer or colour that it names, with the flag that does.
    pub fn layer_entries(&self) -> impl Iterator<Item = (&'static str, &String)> {
        let lists = [
            ("cut-layers", &self.cut_layers),
            ("mark-layers", &self.mark_layers),
            ("ignore-layers", &self.ignore_layers),
        ];
        let listed = lists.into_iter().flat_map(|(flag, list)| list.iter().flatten().map(move |entry| (flag, entry)));
        listed.chain(self.layer.iter().flatten().map(|setting| ("layer", setting.entry())))
    }

    pub fn reading_as(choices: &[ReadAs]) -> Self {
        let mut layer = Self::default();
        for choice in choices {
            match *choice {
                ReadAs::Units(unit) => layer.drawing_units = Some(unit),
                ReadAs::Dpi(pixels) => layer.dpi = Some(pixels),
                ReadAs::Pages(pages) => layer.page = Some(pages),
                ReadAs::Paths(paths) => layer.paths = Some(paths),
                ReadAs::JoinTolerance(length, _) => layer.join_tolerance = Some(Length::mm(length)),
                ReadAs::Layer(ref entry, treatment) => {
                    layer.layer.get_or_insert_default().push(LayerSetting::of(entry, treatment));
                }
                ReadAs::OpenLines(treatment) => layer.open_lines = Some(treatment),
                ReadAs::IgnoreOpen => layer.ignore_open = Some(true),
                ReadAs::Dividers(treatment) => layer.dividers = Some(treatment),
                ReadAs::Overlaps(overlaps) => layer.overlaps = Some(overlaps),
                ReadAs::Lettering(treatment) => layer.lettering = Some(treatment),
                ReadAs::Islands(islands) => layer.islands = Some(islands),
                ReadAs::Frame(is_frame) => layer.frame = Some(is_frame),
                ReadAs::Countersinks(are_left) => layer.countersinks = Some(are_left),
            }
        }
        layer
    }

    /// From flags as they would be typed on a command line.
    pub fn from_line(line: &str) -> std::result::Result<Self, String> {
        // Most rows of a long list have none, and the parser is slow to make.
        if line.is_empty() {
            return Ok(Self::default());
        }
        // Spreadsheets and word processors curl quotes, and make one dash of two.
        let plain = line
            .replace(['\u{201c}', '\u{201d}'], "\"")
            .replace(['\u{2018}', '\u{2019}'], "'")
            .replace(['\u{2013}', '\u{2014}'], "--");
        let plain = plain.strip_prefix("'--").map_or(plain.clone(), |rest| format!("--{rest}"));
        Self::from_flags(&words(&plain)).map_err(|why| format!("the flags `{}` cannot be read: {why}", excerpt(line)))
    }

    fn from_flags(flags: &[String]) -> std::result::Result<Self, String> {
        let command = Self::augment_args(
            clap::Command::new("").no_binary_name(true).disable_help_flag(true).args_override_self(true),
        );
        let settings = command.try_get_matches_from(flags).and_then(|matches| Self::from_arg_matches(&matches));
        settings.map_err(|error| {
            let why = error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned();
            format!("{why}. Use those under `Drawings` in `nestcut cut --help`")
        })
    }
}

/// The flags as one line that [`DrawingLayer::from_line`] takes.
pub fn flag_line(flags: &[String]) -> String {
    let quoted = |flag: &String| match flag.contains(|c: char| c.is_whitespace() || "'\"".contains(c)) {
        true => format!("\"{}\"", flag.replace('"', "\"'\"'\"")),
        false => flag.clone(),
    };
    flags.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// The `line` of flags with a rule that comes before its others, and in place of any that it had for that entry. Its
/// own power, feed and passes stay, unless other `values` are given.
pub fn with_layer_rule(line: &str, entry: &str, operation: &str, values: Option<&str>) -> String {
    let (mut flags, old_values) = (words(line), layer_values(line, entry));
    if let Some(old) = place_of_rule(&flags, entry) {
        flags.drain(old..old + 2);
    }
    let values = Some(values.unwrap_or(&old_values)).filter(|own| operation != "ignore" && !own.is_empty());
    let values = values.map(|values| format!(",{values}")).unwrap_or_default();
    flags.splice(..0, ["--layer".to_owned(), format!("{entry}={operation}{values}")]);
    flag_line(&flags)
}

fn place_of_rule(flags: &[String], entry: &str) -> Option<usize> {
    flags.windows(2).position(|pair| pair[0] == "--layer" && pair[1].starts_with(&format!("{entry}=")))
}

/// What the `line` gives that entry beside its operation, as in `power=20,feed=3000`.
pub fn layer_values(line: &str, entry: &str) -> String {
    let flags = words(line);
    let values = place_of_rule(&flags, entry).and_then(|place| flags[place + 1][entry.len()..].split_once(','));
    values.map(|own| own.1.to_owned()).unwrap_or_default()
}

/// The `line` without the flags of those `names`, and without their values.
pub fn without_flags(line: &str, names: &[&str]) -> String {
    let (mut flags, mut is_kept) = (words(line), true);
    flags.retain(|word| {
        if let Some(flag) = word.strip_prefix("--") {
            is_kept = !names.contains(&flag.split('=').next().unwrap_or_default());
        }
        is_kept
    });
    flag_line(&flags)
}

/// Split at spaces, other than those within quotes.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for letter in line.chars() {
        match (letter, quote) {
            ('"' | '\'', None) => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            (_, None) if letter.is_whitespace() => words.push(String::new()),
            _ => words.last_mut().into_iter().for_each(|word| word.push(letter)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
