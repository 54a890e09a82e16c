//! Which layers are cut, which are marked and which are left out.

use super::Operation;

/// The layers by which nestcut's own drawings are known: that of a leftover, and that of an exported sheet's edge.
pub const LEFTOVER_LAYER: &str = "REMNANT";
pub const SHEET_LAYER: &str = "SHEET-CONSTRUCTION";

/// Words in a layer's name that make it a marking layer.
const MARK_WORDS: [&str; 13] = [
    "mark",
    "marks",
    "marking",
    "etch",
    "etching",
    "engrave",
    "engraving",
    "scribe",
    "score",
    "scoring",
    "gravur",
    "gravure",
    "grabado",
];
/// Words in a layer's name that make it a drawing aid.
const AID_WORDS: [&str; 22] = [
    "bend",
    "bends",
    "bending",
    "bendline",
    "bendlines",
    "fold",
    "biegelinie",
    "biegelinien",
    "tangent",
    "defpoints",
    "dim",
    "dims",
    "dimension",
    "dimensions",
    "annotation",
    "annotations",
    "construction",
    "centerline",
    "centerlines",
    "centreline",
    "centrelines",
    "titleblock",
];
const COLOURS: [&str; 7] = ["red", "yellow", "green", "cyan", "blue", "magenta", "white"];

/// The user's choices. Each entry is a layer name, in which `*` stands for anything, or `colour:N`.
#[derive(Clone, Debug, Default)]
pub struct LayerRules {
    pub cut: Vec<String>,
    pub mark: Vec<String>,
    pub ignore: Vec<String>,
    pub cut_dashed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Part of an outline or a hole.
    Cut,
    Feature(Operation),
    /// Left out, for this reason.
    Skip(&'static str),
}

/// How an entity is drawn, after what it inherits from its layer and its block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pen<'a> {
    pub layer: &'a str,
    pub colour: i64,
    pub dashed: bool,
    pub hidden: bool,
}

impl LayerRules {
    /// The entries that select that pen.
    pub fn selecting<'a>(&'a self, pen: &Pen<'_>) -> impl Iterator<Item = &'a String> + use<'a> {
        let (name, colour) = (unescaped(pen.layer).to_lowercase(), pen.colour);
        self.entries().filter(move |rule| selects(rule, &name, colour))
    }

    pub fn entries(&self) -> impl Iterator<Item = &String> {
        self.cut.iter().chain(&self.mark).chain(&self.ignore)
    }
    pub fn role(&self, pen: &Pen<'_>) -> Role {
        let name = unescaped(pen.layer).to_lowercase();
        let chosen = |rules: &[String]| rules.iter().any(|rule| selects(rule, &name, pen.colour));
        let named = |words: &[&str]| name.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word));
        if chosen(&self.ignore) {
            Role::Skip("--ignore-layers names it")
        } else if chosen(&self.mark) {
            Role::Feature(Operation::Mark)
        } else if chosen(&self.cut) {
            Role::Cut
        } else if pen.hidden {
            Role::Skip("frozen or off")
        } else if named(&MARK_WORDS) {
            Role::Feature(Operation::Mark)
        } else if !self.cut.is_empty() {
            Role::Skip("not among --cut-layers")
        } else if named(&AID_WORDS) {
            Role::Skip("a bend or drawing-aid layer; --mark-layers or --cut-layers takes it")
        } else if pen.dashed && !self.cut_dashed {
            Role::Skip("dashed; --mark-layers or --cut-layers takes it")
        } else {
            Role::Cut
        }
    }
}

fn selects(rule: &str, name: &str, colour: i64) -> bool {
    let rule = &rule.trim().to_lowercase();
    match rule.strip_prefix("colour:").or(rule.strip_prefix("color:")) {
        Some(wanted) => {
            let by_name = COLOURS.iter().position(|&known| known == wanted).map(|i| i as i64 + 1);
            by_name.or(wanted.parse().ok()) == Some(colour)
        }
        None => matches_pattern(rule, name),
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
