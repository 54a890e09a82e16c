//! Which layers and colours are cut, which are marked and which are left out.

use super::colour::Colour;
use crate::model::LayerValues;

/// The layers by which nestcut's own drawings are known: that of a leftover, and that of an exported sheet's edge.
pub const LEFTOVER_LAYER: &str = "REMNANT";
pub const SHEET_LAYER: &str = "SHEET-CONSTRUCTION";

/// The words by which a layer's name says what it is for.
const MARK_WORDS: &str = "mark marks marking etch etching etched engrave engraving engraved scribe score scoring \
    gravur gravure grabado";
const AID_WORDS: &str = "bend bends bending bendline bendlines fold folds biegelinie biegelinien pli plis pliage \
    piega pieghe doblez tangent defpoints dim dims dimension dimensions annotation annotations construction \
    centerline centerlines centreline centrelines titleblock";
/// These name a part, such as a belt guide, as well as an aid.
const GUIDE_WORDS: &str = "guide guides guideline guidelines ref refs reference";
const HOLE_WORDS: &str = "hole holes";
const CUT_WORDS: &str = "cut cuts cutting cutline cutlines cutout cutouts schnitt schneiden coupe decoupe découpe \
    corte taglio snijden slit slits";
const LABEL_WORDS: &str = "label labels lable lables";
/// These name an engraving as often as a note or a stencil.
const TEXT_WORDS: &str = "text texts";
/// These name a part as often as a frame, so its shape must agree.
const FRAME_WORDS: &str = "border frame sheet page paper stock material bed rahmen cadre marco";

/// The user's choices. Each entry is a layer name, in which `*` stands for anything, or `colour:N`.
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pen<'a> {
    pub layer: &'a str,
    pub colour: Colour,
    pub dashed: bool,
    pub hidden: bool,
    /// A filled shape with no line round it, in a drawing whose other shapes have lines.
    pub filled: bool,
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
}

impl LayerRules {
    /// The entries that select that pen.
    pub fn selecting<'a>(&'a self, pen: &Pen<'_>) -> impl Iterator<Item = &'a String> + use<'a> {
        let (name, colour) = (unescaped(pen.layer).to_lowercase(), pen.colour);
        let entries = self.own.iter().map(|rule| &rule.entry).chain(&self.cut).chain(&self.mark).chain(&self.ignore);
        entries.filter(move |rule| selects(rule, &name, colour))
    }

    pub fn purpose(&self, pen: &Pen<'_>) -> Purpose {
        let name = unescaped(pen.layer);
        let (humps, name) = (humps(&name), name.to_lowercase());
        let named = |known: &str| {
            name.split(|c: char| !c.is_alphabetic()).any(|word| known.split(' ').any(|known| word == known))
        };
        // `BookMark` is no marking layer, so only a guess may rest on part of a word.
        let hinted = |known: &str| named(known) || known.split(' ').any(|known| humps.iter().any(|hump| hump == known));
        let chosen = |rules: &[String]| rules.iter().any(|rule| selects(rule, &name, pen.colour));
        let own = self.own.iter().find(|rule| selects(&rule.entry, &name, pen.colour));
        let engraved = if pen.filled { Role::Hatch } else { Role::Mark };
        let mut is_guess = false;
        let role = if let Some(rule) = own {
            rule.role
        } else if chosen(&self.ignore) {
            Role::Skip("--ignore-layers names it")
        } else if chosen(&self.mark) {
            Role::Mark
        } else if chosen(&self.cut) {
            Role::Cut
        } else if pen.hidden {
            Role::Skip("frozen or off")
        } else if named(MARK_WORDS) {
            engraved
        } else if !self.cut.is_empty() {
            Role::Skip("not among --cut-layers")
        } else if named(AID_WORDS) || (named("title") && named("block")) {
            Role::Skip("a bend or drawing-aid layer; --mark-layers or --cut-layers takes it")
        } else if pen.dashed && !self.cut_dashed {
            Role::Skip("dashed; --mark-layers or --cut-layers takes it")
        } else if hinted(CUT_WORDS) || hinted(HOLE_WORDS) {
            Role::Cut
        } else if hinted(GUIDE_WORDS) {
            is_guess = true;
            Role::Skip("a guide layer")
        } else if hinted(LABEL_WORDS) || hinted(TEXT_WORDS) || pen.filled {
            is_guess = true;
            engraved
        } else {
            Role::Cut
        };
        Purpose {
            role,
            values: own.map(|rule| rule.values).unwrap_or_default(),
            is_guess,
            marks_text: matches!(role, Role::Mark | Role::Hatch) && (!is_guess || hinted(LABEL_WORDS)),
            cuts_open_lines: own.is_some() || chosen(&self.cut) || (hinted(CUT_WORDS) && !hinted("no not non dont")),
            may_be_frame: hinted(FRAME_WORDS),
        }
    }
}

/// The words of a name such as `front_labelLayer`, in lower case.
fn humps(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let are_of_one_word =
        |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase());
    letters.chunk_by(are_of_one_word).map(|hump| hump.iter().collect::<String>().to_lowercase()).collect()
}

fn selects(rule: &str, name: &str, colour: Colour) -> bool {
    let rule = &rule.trim().to_lowercase();
    match rule.strip_prefix("colour:").or(rule.strip_prefix("color:")) {
        Some(wanted) => wanted.parse() == Ok(colour),
        None => matches_pattern(rule, name.trim()),
    }
}

fn matches_pattern(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    between.and_then(|name| middle.split('*').try_fold(name, |name, piece| Some(name.split_once(piece)?.1))).is_some()
}

/// A name with the `\U+00E4` escapes of old DXF versions made letters.
pub fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\U+");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?)) {
            Some(letter) => plain.extend(std::iter::once(letter).chain(piece[4..].chars())),
            None => plain.extend(["\\U+", piece]),
        }
    }
    plain
}
