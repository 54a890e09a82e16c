//! Which layers and colours are cut, which are marked and which are left out.

mod names;

pub use names::{is_named_for_marking, is_named_order_template, is_named_template, says_what_it_is_for, unescaped};

use self::names::{CUT_WORDS, FRAME_WORDS, GUIDE_WORDS, LABEL_WORDS, MARK_WORDS, Name, TEXT_WORDS};
use super::colour::Colour;
use crate::model::LayerValues;

/// The layers by which nestcut's own drawings are known: that of a leftover, and that of an exported sheet's edge.
pub const LEFTOVER_LAYER: &str = "REMNANT";
pub const SHEET_LAYER: &str = "SHEET-CONSTRUCTION";
/// The layer of lettering that is made to be engraved.
pub const ENGRAVED_LAYER: &str = "engrave";
/// What selects a picture's live text.
pub const TEXT_ENTRY: &str = "style:text";

/// The user's choices. Each entry is a layer name, in which `*` stands for anything, `colour:N` or `style:S`.
#[derive(Clone, Debug, Default)]
pub struct LayerRules {
    /// The first that selects a pen comes before all other rules.
    pub own: Vec<LayerRule>,
    pub cut: Vec<String>,
    pub mark: Vec<String>,
    pub ignore: Vec<String>,
    pub cut_dashed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LayerRule {
    pub entry: String,
    pub role: Role,
    pub values: LayerValues,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Cut,
    Mark,
    /// Closed shapes are filled with marks.
    Hatch,
    /// Closed shapes get a spot at their centre.
    Spot,
    /// Left out, for this reason.
    Skip(&'static str),
}

impl Role {
    pub const IGNORED: Self = Self::Skip("--layer names it");
    pub const DASHED: Self = Self::Skip("dashed; --mark-layers or --cut-layers takes it");
    /// As `--layer` calls them.
    pub const NAMED: [(&str, Self); 5] = [
        ("cut", Self::Cut),
        ("mark", Self::Mark),
        ("hatch", Self::Hatch),
        ("spot", Self::Spot),
        ("ignore", Self::IGNORED),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED.into_iter().find(|own| own.1 == self).map_or("ignore", |own| own.0)
    }
}

/// How an entity is drawn, after what it inherits from its layer and its block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pen<'a> {
    pub layer: &'a str,
    /// The layers that hold that one, the nearest first.
    pub outer: &'a [String],
    pub colour: Colour,
    pub style: Style,
    /// It writes a picture's live text.
    pub text: Option<Typeface>,
    /// Why nobody sees what it draws, or takes it for a part.
    pub left_out: Option<&'static str>,
    /// A filled shape with no line round it, in a drawing whose parts have lines.
    pub is_shading: bool,
    /// Its text is all that the drawing holds.
    pub is_all_there_is: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Style {
    #[default]
    Line,
    Dashed,
    NoWidth,
    Fill,
}

impl Style {
    /// What selects it in a list of layers.
    pub fn entry(self) -> String {
        let word = match self {
            Self::Line => "line",
            Self::Dashed => "dashed",
            Self::NoWidth => "no-width",
            Self::Fill => "fill",
        };
        format!("style:{word}")
    }
}

/// The font that a text is set in, beside the one that it asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Typeface {
    Own,
    /// It asks for no particular one.
    Any,
    Missing,
}

/// What is done with all that one pen draws.
#[derive(Clone, Copy, Debug)]
pub struct Purpose {
    pub role: Role,
    pub values: LayerValues,
    /// The role holds only if the lines agree with it. Otherwise they are cut.
    pub is_guess: bool,
    pub marks_text: bool,
    pub cuts_open_lines: bool,
    pub may_be_frame: bool,
    /// Neither the user nor its layer's name has said what it is for.
    pub is_unsaid: bool,
}

impl LayerRules {
    fn entries(&self) -> impl Iterator<Item = &String> {
        self.own.iter().map(|rule| &rule.entry).chain(&self.cut).chain(&self.mark).chain(&self.ignore)
    }

    /// The entries that select that pen.
    pub fn selecting<'a>(&'a self, pen: &Pen<'_>) -> impl Iterator<Item = &'a String> + use<'a> {
        let names = names_of(pen);
        let selecting = self.entries().filter(|rule| names.iter().any(|name| selects(rule, name, pen)));
        selecting.collect::<Vec<_>>().into_iter()
    }

    /// Whether an entry is that very name.
    pub fn names(&self, layer: &str) -> bool {
        self.entries().any(|entry| entry.trim().to_lowercase() == layer.trim().to_lowercase())
    }

    pub fn names_its_colour(&self, pen: &Pen<'_>) -> bool {
        self.selecting(pen).any(|entry| colour_in(&entry.trim().to_lowercase()).is_some())
    }

    /// Of the layers that hold a pen, the nearest that the user has chosen or that says what it is for.
    fn deciding_name(&self, pen: &Pen<'_>) -> Name {
        let mut names = names_of(pen);
        let is_chosen = |name: &Name| self.entries().any(|entry| selects_by_name(&entry.trim().to_lowercase(), name));
        let first =
            names.iter().position(|name| is_chosen(name) || name.is_for_something_else() || name.is_for_cutting());
        // A layer for holes is cut as the one round it is.
        let deciding = match first {
            Some(own) if !names[own].is_for_something_else() => {
                (own..names.len()).find(|&i| is_chosen(&names[i])).or(first)
            }
            _ => first,
        };
        names.swap_remove(deciding.unwrap_or(0))
    }

    pub fn purpose(&self, pen: &Pen<'_>) -> Purpose {
        let name = self.deciding_name(pen);
        let chosen = |rules: &[String]| rules.iter().any(|rule| selects(rule, &name, pen));
        let ignores = |entry: &String| names_of(pen).iter().any(|name| selects(entry, name, pen));
        let own = self.own.iter().find(|rule| match rule.role {
            Role::Skip(_) => ignores(&rule.entry),
            _ => selects(&rule.entry, &name, pen),
        });
        let engraved = if pen.style == Style::Fill { Role::Hatch } else { Role::Mark };
        let (mut is_guess, mut is_unsaid) = (false, false);
        let role = if let Some(rule) = own {
            rule.role
        } else if self.ignore.iter().any(ignores) {
            Role::Skip("--ignore-layers names it")
        } else if chosen(&self.mark) {
            Role::Mark
        } else if chosen(&self.cut) {
            Role::Cut
        } else if let Some(why) = pen.left_out {
            Role::Skip(why)
        } else if name.has(MARK_WORDS) {
            engraved
        } else if !self.cut.is_empty() {
            Role::Skip("not among --cut-layers")
        } else if name.is_for_an_aid() {
            Role::Skip("a bend or drawing-aid layer; --mark-layers or --cut-layers takes it")
        } else if pen.style == Style::Dashed && !self.cut_dashed {
            Role::DASHED
        } else if name.is_for_cutting() {
            Role::Cut
        } else if name.hints_at(GUIDE_WORDS) {
            is_guess = true;
            Role::Skip("a guide layer")
        } else if name.hints_at(LABEL_WORDS) || name.hints_at(TEXT_WORDS) || pen.is_shading {
            is_guess = true;
            engraved
        } else {
            is_unsaid = true;
            Role::Cut
        };
        let is_named_for_cutting = name.hints_at(CUT_WORDS) && !name.hints_at("no not non dont");
        let purpose = Purpose {
            role,
            values: own.map(|rule| rule.values).unwrap_or_default(),
            is_guess,
            marks_text: matches!(role, Role::Mark | Role::Hatch) && (!is_guess || name.hints_at(LABEL_WORDS)),
            cuts_open_lines: own.is_some() || chosen(&self.cut) || is_named_for_cutting,
            may_be_frame: name.hints_at(FRAME_WORDS),
            is_unsaid,
        };
        pen.text.map_or(purpose, |typeface| self.for_text(purpose, typeface, pen, is_named_for_cutting))
    }

    /// Live text is more often a note than a part, so it is worked only where something says so.
    fn for_text(&self, purpose: Purpose, typeface: Typeface, pen: &Pen<'_>, is_named_for_cutting: bool) -> Purpose {
        let is_asked = pen.is_all_there_is || self.entries().any(|entry| entry.trim().eq_ignore_ascii_case(TEXT_ENTRY));
        let is_on_a_cutting_layer = is_named_for_cutting || self.names(pen.layer);
        let role = match purpose.role {
            Role::Skip(why) => Role::Skip(why),
            Role::Mark | Role::Hatch if purpose.marks_text => purpose.role,
            Role::Cut if typeface == Typeface::Missing => Role::Skip("its font is missing; convert it to paths"),
            Role::Cut if is_asked || is_on_a_cutting_layer => Role::Cut,
            _ => Role::Skip("`--layer style:text=mark` or `=cut` takes it"),
        };
        Purpose { role, is_guess: false, ..purpose }
    }
}

/// Those of its layer and of the layers round that.
fn names_of(pen: &Pen<'_>) -> Vec<Name> {
    std::iter::once(pen.layer).chain(pen.outer.iter().map(String::as_str)).map(Name::new).collect()
}

fn colour_in(entry: &str) -> Option<&str> {
    entry.strip_prefix("colour:").or(entry.strip_prefix("color:"))
}

fn selects_by_name(entry: &str, name: &Name) -> bool {
    matches_pattern(entry, name.in_lower_case().trim())
}

fn selects(entry: &str, name: &Name, pen: &Pen<'_>) -> bool {
    let entry = &entry.trim().to_lowercase();
    let style = if pen.text.is_some() { TEXT_ENTRY.into() } else { pen.style.entry() };
    colour_in(entry)
        .map_or_else(|| *entry == style || selects_by_name(entry, name), |wanted| pen.colour.goes_by(wanted))
}

fn matches_pattern(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    between.and_then(|name| middle.split('*').try_fold(name, |name, piece| Some(name.split_once(piece)?.1))).is_some()
}
