//! A post's templates: checked when loaded, and unable to loop, so that rendering always ends.

use std::collections::HashSet;
use std::path::PathBuf;

use minijinja::{Environment, UndefinedBehavior, Value};
use serde::Deserialize;

use super::numbers::with_twins;
use crate::model::{Code, Diagnostic, Result};
use crate::{input, text};

type Source = toml::Spanned<String>;

/// The values that every template may use.
const JOB_VALUES: [&str; 32] = [
    "corner_speed",
    "jump_height",
    "inch",
    "plasma",
    "lifts",
    "safe_height",
    "pierce_height",
    "cut_height",
    "switch_travel",
    "plunge_feed",
    "rapid_feed",
    "cut_feed",
    "whole_feed",
    "small_hole_speed",
    "dwell",
    "has_dwell",
    "moves_z",
    "air_assist",
    "probe_depth",
    "probe_feed",
    "probe_back_off",
    "kerf",
    "amps",
    "volts",
    "stored_material",
    "probe_height",
    "height_control",
    "puddle_jump",
    "puddle_jump_time",
    "end_pause",
    "gas_pressure",
    "cut_mode",
];
const STROKE_VALUES: [&str; 11] =
    ["slows", "x", "y", "feed", "power", "focus", "small_hole", "hold_height", "mark", "probes", "lowers"];
const MOVE_VALUES: [&str; 6] = ["lit", "new_feed", "clockwise", "i", "j", "r"];

/// Those of all the values that are true or false. The rest are numbers.
const FLAGS: [&str; 15] = [
    "slows",
    "lit",
    "lowers",
    "probes",
    "inch",
    "plasma",
    "lifts",
    "moves_z",
    "air_assist",
    "has_dwell",
    "small_hole",
    "hold_height",
    "mark",
    "new_feed",
    "clockwise",
];
/// The most decimals of a number that a template works out.
const RECKONED_DECIMALS: usize = 4;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Stored {
    start: Source,
    rapid: Source,
    pierce: Source,
    jump: Option<Source>,
    plunge: Option<Source>,
    corner_start: Option<Source>,
    corner_end: Option<Source>,
    fill_start: Option<Source>,
    fill: Option<Source>,
    line: Source,
    arc: Source,
    overburn: Option<Source>,
    cut_end: Source,
    mark_start: Option<Source>,
    mark_end: Option<Source>,
    before_marks: Option<Source>,
    after_marks: Option<Source>,
    spot: Option<Source>,
    end: Source,
}

pub struct Templates {
    environment: Environment<'static>,
    /// Each template with the line of the file on which its text starts.
    lines: Vec<(&'static str, usize)>,
    used: HashSet<String>,
    origin: PathBuf,
}

impl Templates {
    pub fn new(stored: &Stored, file: &str, origin: &str) -> std::result::Result<Self, String> {
        let (whole, stroke, step) = (0, STROKE_VALUES.len(), STROKE_VALUES.len() + MOVE_VALUES.len());
        let sources = [
            ("start", Some(&stored.start), whole),
            ("rapid", Some(&stored.rapid), stroke),
            ("pierce", Some(&stored.pierce), stroke),
            ("jump", stored.jump.as_ref(), stroke),
            ("plunge", stored.plunge.as_ref(), stroke),
            ("corner-start", stored.corner_start.as_ref(), stroke),
            ("corner-end", stored.corner_end.as_ref(), stroke),
            ("fill-start", stored.fill_start.as_ref().or(stored.mark_start.as_ref()), stroke),
            ("fill", stored.fill.as_ref(), step),
            ("line", Some(&stored.line), step),
            ("arc", Some(&stored.arc), step),
            ("overburn", stored.overburn.as_ref(), stroke),
            ("cut-end", Some(&stored.cut_end), stroke),
            ("mark-start", stored.mark_start.as_ref(), stroke),
            ("mark-end", stored.mark_end.as_ref().or(Some(&stored.cut_end)), stroke),
            ("before-marks", stored.before_marks.as_ref(), whole),
            ("after-marks", stored.after_marks.as_ref(), whole),
            ("spot", stored.spot.as_ref(), stroke),
            ("end", Some(&stored.end), whole),
        ];
        let mut templates =
            Self { environment: Environment::empty(), lines: Vec::new(), used: HashSet::new(), origin: origin.into() };
        templates.environment.set_undefined_behavior(UndefinedBehavior::Strict);
        templates.environment.set_formatter(write_value);
        for (name, source, extra) in
            sources.into_iter().filter_map(|(name, source, extra)| Some((name, source?, extra)))
        {
            let opens_on_next_line =
                ["\"\"\"\n", "'''\n"].iter().any(|opening| file[source.span()].starts_with(opening));
            let first = input::line_of(file, source.span().start) + usize::from(opens_on_next_line);
            let source = source.get_ref();
            let at = |offset: usize| first + input::line_of(source, offset) - 1;
            if let Some(offset) = runaway(source) {
                return Err(format!(
                    "line {}: a template may hold only ASCII text, values, and if, elif, else and endif. Remove the rest",
                    at(offset)
                ));
            }
            templates.lines.push((name, first));
            templates
                .environment
                .add_template_owned(name, source.clone())
                .map_err(|error| templates.describe(name, &error))?;
            let used = templates
                .environment
                .get_template(name)
                .map(|template| template.undeclared_variables(false))
                .unwrap_or_default();
            let known: Vec<&str> =
                JOB_VALUES.into_iter().chain(STROKE_VALUES.into_iter().chain(MOVE_VALUES).take(extra)).collect();
            if let Some(unknown) = used.iter().filter(|value| !known.contains(&&value[..])).min() {
                let line = at(source.find(&format!(" {unknown} ")).or(source.find(&unknown[..])).unwrap_or(0));
                return Err(format!(
                    "line {line}: `{name}` has no value `{}`. {}",
                    text::excerpt(unknown),
                    text::suggest(unknown, known)
                ));
            }
            templates.used.extend(used);
            let numbers: Vec<&str> = known.into_iter().filter(|value| !FLAGS.contains(value)).collect();
            let rewritten = templates.environment.add_template_owned(name, with_twins(source, &numbers));
            rewritten.map_err(|error| templates.describe(name, &error))?;
        }
        Ok(templates)
    }

    pub fn has(&self, template: &str) -> bool {
        self.lines.iter().any(|(name, _)| *name == template)
    }

    pub fn uses(&self, value: &str) -> bool {
        self.used.contains(value)
    }

    pub fn first_line_of(&self, template: &str) -> Option<String> {
        self.environment.get_template(template).ok()?.source().lines().next().map(str::to_owned)
    }

    pub fn render(&self, name: &str, values: Value) -> Result<String> {
        let rendered = self.environment.get_template(name).and_then(|template| template.render(values));
        rendered.map_err(|error| Code::BadPost.error_in(&self.origin, self.describe(name, &error)))
    }

    /// An error that points at a template's first line.
    pub fn fault(&self, name: &str, message: &str) -> Diagnostic {
        Code::BadPost.error_in(&self.origin, format!("`{name}` {message}")).at_line(self.first_line(name))
    }

    fn first_line(&self, template: &str) -> usize {
        self.lines.iter().find(|(name, _)| *name == template).map_or(1, |known| known.1)
    }

    fn describe(&self, name: &str, error: &minijinja::Error) -> String {
        let line = self.first_line(name) + error.line().unwrap_or(1).max(1) - 1;
        format!(
            "line {line}: {} in `{name}`: {}. Correct the template",
            error.kind(),
            error.detail().unwrap_or("see nestcut-post(5)")
        )
    }
}

/// A number that a template has worked out is written without noise or an exponent.
fn write_value(
    out: &mut minijinja::Output<'_>,
    state: &mut minijinja::State<'_, '_>,
    value: &Value,
) -> std::result::Result<(), minijinja::Error> {
    match f64::try_from(value.clone()).ok().filter(|_| value.is_number() && !value.is_integer()) {
        Some(number) => minijinja::escape_formatter(out, state, &text::trimmed(number, RECKONED_DECIMALS).into()),
        None => minijinja::escape_formatter(out, state, value),
    }
}

/// The first thing that could loop, multiply text or upset a controller.
fn runaway(source: &str) -> Option<usize> {
    let tags = source.match_indices("{%").chain(source.match_indices("{{")).filter(|&(at, opening)| {
        let inside = source[at + 2..].split(if opening == "{%" { "%}" } else { "}}" }).next().unwrap_or_default();
        let word = inside.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or_default();
        inside.len() > 200
            || inside.contains('*')
            || (opening == "{%" && !["if", "elif", "else", "endif"].contains(&word))
    });
    let odd = source.find(|c: char| !c.is_ascii() || (c.is_control() && !c.is_whitespace()));
    if source.len() > 8192 { Some(0) } else { tags.map(|tag| tag.0).chain(odd).min() }
}
