//! Post-processors: data files that say how one controller wants a toolpath written.

mod numbers;
mod probe;
mod render;
mod templates;

use std::path::{Path, PathBuf};

use serde::Deserialize;

pub use render::SheetInfo;
use templates::Templates;

use crate::error::{Error, Result};
use crate::job::{Machining, Tool};
use crate::text;
use crate::toolpath::Abilities;

/// The least S value that can stand for full power.
const LEAST_FULL_POWER: f64 = 1e-3;
/// The built-in posts, by name. A dialect is detected by trying them in this order.
pub const BUILT_IN: [(&str, &str); 8] = [
    ("grbl", include_str!("../../postprocessors/grbl.toml")),
    ("qtplasmac", include_str!("../../postprocessors/qtplasmac.toml")),
    ("firecontrol", include_str!("../../postprocessors/firecontrol.toml")),
    ("marlin", include_str!("../../postprocessors/marlin.toml")),
    ("mach3", include_str!("../../postprocessors/mach3.toml")),
    ("linuxcnc", include_str!("../../postprocessors/linuxcnc.toml")),
    ("grbl-plasma", include_str!("../../postprocessors/grbl-plasma.toml")),
    ("hypertherm", include_str!("../../postprocessors/hypertherm.toml")),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Stored {
    #[serde(rename = "version")]
    _version: u32,
    name: String,
    about: String,
    checked: String,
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
    /// The preset that it is used with unless another is named.
    pub preset: String,
    pub format: Format,
    pub dialect: Dialect,
    tools: Vec<Tool>,
    templates: Templates,
}

#[derive(Clone, Copy, Deserialize)]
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
    full_power: f64,
    /// The controller probes, waits and lifts by itself.
    pub automatic_height: bool,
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
    Semicolon,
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

/// How the controller's programs are read back. Each code is words that must stand together on a line.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Dialect {
    pub tool_on: Vec<Code>,
    pub tool_off: Vec<Code>,
    pub mark_on: Vec<Code>,
    /// The torch goes out while the head moves on.
    pub coast: Vec<Code>,
    /// Codes that change nothing in the path.
    pub harmless: Vec<Code>,
    /// Any one of these shows that a program is in this dialect.
    pub signature: Vec<Code>,
    /// Power rides with the moves: a rapid is dark, and an S word alone lights the tool again.
    pub inline_power: bool,
    /// The code that ends a program, if there is one.
    pub end: Option<String>,
}

/// Words such as `M62 P3`. A letter with no number has NaN.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Code {
    pub text: String,
    pub words: Vec<(u8, f64)>,
}

impl TryFrom<String> for Code {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let word = |word: &str| match word.split_at_checked(1)? {
            (letter, "") => Some((letter.as_bytes()[0].to_ascii_uppercase(), f64::NAN)),
            (letter, number) => Some((letter.as_bytes()[0].to_ascii_uppercase(), number.parse().ok()?)),
        };
        let words: Option<Vec<_>> = text.split_whitespace().map(word).collect();
        let words = words
            .filter(|words| !words.is_empty())
            .ok_or_else(|| format!("`{}` is no code like M3 or M62 P3", text::excerpt(&text)))?;
        Ok(Self { text, words })
    }
}

impl Post {
    pub fn source(name: &str) -> Result<&'static str> {
        let found = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|post| post.1);
        found.ok_or_else(|| {
            Error::Job(format!(
                "there is no post-processor `{}`. {}",
                text::excerpt(name),
                text::suggest(name, BUILT_IN.map(|post| post.0))
            ))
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
            Err(_) if name.contains(['.', '/', '\\']) || path.is_file() => text::read_text(path, text::SMALL_FILE_MB)?,
            built_in => built_in?.to_owned(),
        };
        Self::parse(&source, name).map_err(|message| Error::file(path, message))
    }

    pub fn built_in() -> Result<Vec<Self>> {
        BUILT_IN.iter().map(|(name, _)| Self::load(name)).collect()
    }

    fn parse(source: &str, origin: &str) -> std::result::Result<Self, String> {
        let stored: Stored = text::parse_toml(source)?;
        let format = *stored.format.get_ref();
        if !(2..=6).contains(&format.decimals_mm)
            || !(3..=7).contains(&format.decimals_inch)
            || format.longest_line < 70
            || !(LEAST_FULL_POWER..=1e6).contains(&format.full_power)
        {
            let line = text::line_of(source, stored.format.span().start);
            return Err(format!(
                "line {line}: give decimals-mm 2 to 6, decimals-inch 3 to 7, a longest-line of 70 or more and a full-power above 0"
            ));
        }
        if stored.read.tool_on.is_empty() || stored.read.tool_off.is_empty() {
            return Err(
                "[read] names no tool-on or no tool-off code, so programs could not be checked. Add them".into()
            );
        }
        let templates = Templates::new(&stored.templates, source, origin)?;
        let Stored { name, about, checked, tools, preset, read: dialect, .. } = stored;
        Ok(Self { name, about, checked, preset, format, dialect, tools, templates })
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
        }
    }

    /// Users' text as a comment that no controller can take for a command. It must open with a fixed word.
    pub fn comment(&self, words: &str) -> String {
        let safe = |c: char| if c.is_ascii_alphanumeric() || " _.-".contains(c) { c } else { '_' };
        let mut words: String = words.chars().take(self.format.longest_line.min(79) - 10).map(safe).collect();
        // FluidNC acts on a comment that holds this anywhere.
        while let Some(at) = words.to_ascii_uppercase().find("MSG") {
            words.replace_range(at + 1..at + 2, "_");
        }
        if self.format.comments == Comments::Parentheses { format!("({words})") } else { format!("; {words}") }
    }

    /// A comment that the controller wants on the first line of every program.
    pub fn tag(&self) -> Option<String> {
        self.templates.first_line_of("start").filter(|line| line.starts_with(['(', ';']) && !line.contains('{'))
    }

    pub fn line_end(&self) -> &'static str {
        if self.format.line_end == LineEnd::Crlf { "\r\n" } else { "\n" }
    }
}
