//! Post-processors: data files that say how one controller wants a toolpath written.

mod accepts;
mod dialect;
mod machine_code;
mod numbers;
mod probe;
mod render;
mod scope;
mod templates;

use std::path::{Path, PathBuf};

use serde::Deserialize;

pub use accepts::{Accepts, InForce};
pub use dialect::{Beam, Dialect};
pub use machine_code::MachineCode;
pub use render::{SheetInfo, Written};
use templates::Templates;

use crate::confine::is_inside;
use crate::model::{Code, Diagnostic, Machining, Remedy, Result, Tool, refuse, warning};
use crate::toolpath::Abilities;
use crate::{input, text};

/// The least S value that can stand for full power.
const LEAST_FULL_POWER: f64 = 1e-3;
/// The built-in posts, by name. A dialect is detected by trying them in this order.
pub const BUILT_IN: [(&str, &str); 13] = [
    ("grbl", include_str!("../../postprocessors/grbl.toml")),
    ("qtplasmac", include_str!("../../postprocessors/qtplasmac.toml")),
    ("firecontrol", include_str!("../../postprocessors/firecontrol.toml")),
    ("marlin", include_str!("../../postprocessors/marlin.toml")),
    ("reprap", include_str!("../../postprocessors/reprap.toml")),
    ("smoothie", include_str!("../../postprocessors/smoothie.toml")),
    ("masso", include_str!("../../postprocessors/masso.toml")),
    ("mach3", include_str!("../../postprocessors/mach3.toml")),
    ("linuxcnc", include_str!("../../postprocessors/linuxcnc.toml")),
    ("grblhal-plasma", include_str!("../../postprocessors/grblhal-plasma.toml")),
    ("grbl-plasma", include_str!("../../postprocessors/grbl-plasma.toml")),
    ("hypertherm", include_str!("../../postprocessors/hypertherm.toml")),
    ("fangling", include_str!("../../postprocessors/fangling.toml")),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Stored {
    #[serde(rename = "version")]
    _version: u32,
    name: String,
    about: String,
    checked: String,
    caution: Option<String>,
    tools: Vec<Tool>,
    preset: String,
    format: toml::Spanned<Format>,
    read: Dialect,
    templates: templates::Stored,
}

pub struct Post {
    pub name: String,
    pub about: String,
    /// What its output has been checked against.
    pub checked: String,
    /// What the operator should know before choosing it.
    pub caution: Option<String>,
    /// The preset that it is used with unless another is named.
    pub preset: String,
    pub format: Format,
    pub dialect: Dialect,
    tools: Vec<Tool>,
    templates: Templates,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Format {
    decimals_mm: usize,
    decimals_inch: usize,
    line_numbers: bool,
    line_end: LineEnd,
    longest_line: usize,
    comments: Comments,
    arcs: Arcs,
    pub dwell: DwellUnit,
    pub full_power: f64,
    /// The controller probes, waits and lifts by itself.
    pub automatic_height: bool,
    /// X and Y are written as steps from the last place.
    #[serde(default)]
    relative: bool,
    /// What the controller asks of a program's file name.
    pub file_ending: Option<String>,
    longest_name: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum LineEnd {
    Lf,
    Crlf,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Comments {
    Parentheses,
    /// In parentheses.
    UpperCase,
    Semicolon,
    None,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Arcs {
    Centre,
    Radius,
    Lines,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DwellUnit {
    Seconds,
    Milliseconds,
}

impl Post {
    pub fn source(name: &str) -> Result<&'static str> {
        let found = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|post| post.1);
        found.ok_or_else(|| {
            Code::BadPost
                .error(format!(
                    "there is no post-processor `{}`. {}",
                    text::excerpt(name),
                    text::suggest(name, BUILT_IN.map(|post| post.0))
                ))
                .changing(["post"])
        })
    }

    /// The file that a name stands for, unless it is a built-in post's.
    pub fn file(name: &str) -> Option<PathBuf> {
        Self::source(name).is_err().then(|| name.into())
    }

    /// A built-in post by its name, or else a file.
    pub fn load(name: &str) -> Result<Self> {
        let path = Path::new(name);
        let source = match Self::source(name) {
            Err(_) if name.contains(['.', '/', '\\']) || (is_inside(path) && path.is_file()) => {
                input::read_text(path, input::SMALL_FILE_MB)?
            }
            built_in => built_in?.to_owned(),
        };
        Self::parse(&source, name).map_err(|error| error.in_file(path))
    }

    pub fn built_in() -> Result<Vec<Self>> {
        BUILT_IN.iter().map(|(name, _)| Self::load(name)).collect()
    }

    fn parse(source: &str, origin: &str) -> Result<Self> {
        let stored: Stored = input::parse_toml(source, Code::BadPost)?;
        let format = stored.format.get_ref().clone();
        if !(2..=6).contains(&format.decimals_mm)
            || !(3..=7).contains(&format.decimals_inch)
            || format.longest_line < 70
            || !(LEAST_FULL_POWER..=1e6).contains(&format.full_power)
        {
            let line = input::line_of(source, stored.format.span().start);
            let why =
                "give decimals-mm 2 to 6, decimals-inch 3 to 7, a longest-line of 70 or more and a full-power above 0";
            return Err(Code::BadPost.error(why).at_line(line));
        }
        if !stored.read.fires_by_motion() && (stored.read.tool_on.is_empty() || stored.read.tool_off.is_empty()) {
            refuse!(BadPost, "[read] names no tool-on or no tool-off code, so programs could not be checked. Add them");
        }
        let templates = Templates::new(&stored.templates, source, origin).map_err(|why| Code::BadPost.error(why))?;
        let Stored { name, about, checked, caution, tools, preset, read: dialect, .. } = stored;
        Ok(Self { name, about, checked, caution, preset, format, dialect, tools, templates })
    }

    pub fn drives(&self, tool: Tool) -> bool {
        self.tools.contains(&tool)
    }

    pub fn abilities(&self, machining: &Machining) -> Abilities {
        let rises = machining.machine.safe_height > 0.0 && self.templates.uses("safe_height");
        let has_marker = !machining.is_plasma() || !self.dialect.mark_on.is_empty();
        Abilities {
            lifts: self.format.automatic_height || rises,
            marks: self.templates.has("mark-start") && has_marker,
            spots: self.templates.has("spot") && has_marker,
            scans: self.templates.has("fill") && self.templates.has("mark-start") && !machining.is_plasma(),
            wiggles: self.templates.has("plunge") && machining.is_plasma(),
            jumps: self.templates.has("plunge") && self.templates.has("jump") && machining.is_plasma(),
            switches_height: self.templates.has("corner-start"),
        }
    }

    /// Whether its programs raise and lower the head themselves.
    pub fn moves_z(&self, machining: &Machining) -> bool {
        let steps_down = machining.process.z_step > 0.0 && self.templates.uses("focus");
        !self.format.automatic_height && (self.abilities(machining).lifts || steps_down)
    }

    pub fn can_hold_height(&self) -> bool {
        self.templates.uses("hold_height")
    }

    pub fn can_skip_probes(&self, machining: &Machining) -> bool {
        machining.is_plasma() && self.templates.uses("probes")
    }

    /// Users' text as a comment that no controller can take for a command. It must open with a fixed word.
    pub fn comment(&self, words: &str) -> Option<String> {
        let safe = |c: char| if c.is_ascii_alphanumeric() || " _.-".contains(c) { c } else { '_' };
        let mut words: String = words.chars().take(self.format.longest_line.min(79) - 10).map(safe).collect();
        // FluidNC acts on a comment that holds this anywhere.
        while let Some(at) = words.to_ascii_uppercase().find("MSG") {
            words.replace_range(at + 1..at + 2, "_");
        }
        match self.format.comments {
            Comments::Parentheses => Some(format!("({words})")),
            Comments::UpperCase => Some(format!("({})", words.to_ascii_uppercase())),
            Comments::Semicolon => Some(format!("; {words}")),
            Comments::None => None,
        }
    }

    /// Whether it writes G00 for G0.
    pub fn pads_codes(&self) -> bool {
        self.templates.first_line_of("rapid").is_some_and(|line| line.starts_with("G00"))
    }

    /// QtPlasmaC warns of a plain number that is not its material's feed.
    pub fn feed_word(&self, digits: &str) -> String {
        if self.dialect.materials { format!("F[{digits}]") } else { format!("F{digits}") }
    }

    /// Why the controller would not list a program of that name.
    pub fn objection_to_name(&self, path: &Path) -> Option<Diagnostic> {
        let (ending, longest) = (self.format.file_ending.as_ref(), self.format.longest_name);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let too_long = longest.filter(|&longest| stem.len() > longest || !stem.is_ascii());
        let wrong_ending = ending.filter(|ending| !text::extension(path).eq_ignore_ascii_case(ending));
        let wants = wrong_ending.map(|ending| format!("that ends in .{ending}")).into_iter();
        let wants: Vec<String> =
            wants.chain(too_long.map(|longest| format!("of at most {longest} plain characters"))).collect();
        (!wants.is_empty()).then(|| {
            warning!(ProgramName, "the {} controller wants a file name {}", self.name, wants.join(", "))
                .with(Remedy::RenameProgram)
        })
    }

    /// A comment that the controller wants on the first line of every program.
    pub fn tag(&self) -> Option<String> {
        self.templates.first_line_of("start").filter(|line| line.starts_with(['(', ';']) && !line.contains('{'))
    }

    pub fn line_end(&self) -> &'static str {
        if self.format.line_end == LineEnd::Crlf { "\r\n" } else { "\n" }
    }
}
