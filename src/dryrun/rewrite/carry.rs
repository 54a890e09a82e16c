//! What the lines that a resumed program leaves out have set in the controller, as lines that set it again.

use rustc_hash::FxHashMap;

use super::words::portable;
use crate::dryrun::parse::block::Block;
use crate::dryrun::parse::remarks::{Remark, remark};
use crate::dryrun::parse::script::{Content, Line};
use crate::post::{MachineCode, Post};

/// Every letter of a word that belongs to the command beside it.
const ARGUMENTS: &[u8] = b"$DEHIJKLPQRSTXYZ";

/// Lines that set the same thing. Only the last of a group is kept.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Group {
    Named(&'static str),
    /// An output or a code with its number.
    Numbered(&'static str, i64),
    Parameter(String),
}

/// What becomes of one command.
enum Fate {
    /// It sets something, with the words that have these letters.
    Set(Option<Group>, &'static [u8]),
    /// It may stand in the preamble, but the resumed program sees to it itself.
    Spare,
    /// It moves the head, fires the tool or sets a zero.
    Dropped,
    Unknown,
}

pub struct Carried<'a> {
    post: &'a Post,
    /// G92.1 may be repeated only if no zero that it would wipe has been set since.
    may_clear_shift: bool,
    lines: Vec<Option<String>>,
    places: FxHashMap<Group, usize>,
    units: Option<u32>,
    next_tool: String,
    after_material: bool,
    /// The words that last switched the tool on.
    pub arming: Option<String>,
    /// Codes and calls whose effect is not known, each with its first line.
    pub unknown: Vec<(String, usize)>,
    pub homing_line: Option<usize>,
}

impl<'a> Carried<'a> {
    pub fn new(post: &'a Post, may_clear_shift: bool) -> Self {
        Self {
            post,
            may_clear_shift,
            lines: Vec::new(),
            places: FxHashMap::default(),
            units: None,
            next_tool: String::new(),
            after_material: false,
            arming: None,
            unknown: Vec::new(),
            homing_line: None,
        }
    }

    /// Gives up the lines that it has gathered so far.
    pub fn drain(&mut self) -> impl Iterator<Item = String> + use<> {
        self.places.clear();
        std::mem::take(&mut self.lines).into_iter().flatten()
    }

    fn keep(&mut self, group: Option<Group>, text: String) {
        if let Some(group) = group {
            self.forget(&group);
            self.places.insert(group, self.lines.len());
        }
        self.lines.push(Some(text));
    }

    fn forget(&mut self, group: &Group) {
        if let Some(place) = self.places.remove(group) {
            self.lines[place] = None;
        }
    }

    fn meet_unknown(&mut self, name: String, line: usize) {
        if self.unknown.iter().all(|known| known.0 != name) {
            self.unknown.push((name, line));
        }
    }

    /// The preamble is all that comes before the first move in X or Y.
    pub fn take(&mut self, line: &Line<'_>, block: &Block, in_preamble: bool) {
        match &line.content {
            Content::Definition(text) => text.lines().for_each(|text| self.keep(None, text.into())),
            Content::Outside { call, .. } if in_preamble => self.keep(None, call.clone()),
            Content::Outside { label, .. } => self.meet_unknown(label.clone(), line.number),
            Content::Flow { .. } | Content::Call { .. } | Content::Fault(_) => {}
            Content::Plain if block.words.is_empty() => self.wordless(line, block, in_preamble),
            Content::Plain | Content::Worked(_) => self.code(line, block, in_preamble),
        }
        for assignment in line.assignments() {
            // One that asks the controller may be needed by the next, so each stays in its place.
            let group = assignment.value.held.is_none().then(|| Group::Parameter(assignment.name.clone()));
            self.keep(group, assignment.text());
        }
    }

    fn wordless(&mut self, line: &Line<'_>, block: &Block, in_preamble: bool) {
        let text = line.text.to_owned();
        match (&block.system, remark(&block.comment)) {
            (Some(command), _) if command.starts_with('H') => self.homing_line = Some(line.number),
            (Some(_), _) => self.keep(None, text),
            (_, Some(Remark::Material(_))) if self.post.dialect.materials => self.material(text),
            (_, Some(Remark::Layer { .. })) => self.keep(Some(Group::Named("layer")), text),

            (_, Some(Remark::Resumed { .. })) => {}
            _ if in_preamble || (self.post.dialect.materials && block.comment.starts_with("o=")) => {
                self.keep(None, text)
            }
            _ => {}
        }
    }

    fn material(&mut self, text: String) {
        self.forget(&Group::Named("material wait"));
        self.keep(Some(Group::Named("material")), text);
    }

    fn code(&mut self, line: &Line<'_>, block: &Block, in_preamble: bool) {
        let (dialect, worked) = (&self.post.dialect, line.worked());
        if block.has_any(&dialect.sets_values) {
            return self.keep(None, line.text.into());
        }
        if let Some(code) =
            dialect.tool_on.iter().chain(&dialect.mark_on).rfind(|code| block.has_any(std::slice::from_ref(code)))
        {
            self.arming = Some(with_selectors(code, block));
        }
        if block.has(b'T') && block.m_codes().all(|code| code == 6) {
            self.next_tool = portable(block, worked, b"T");
        }
        let only_lifts = block.has(b'Z') && !block.has_one_of(b"XY");
        if block.g_codes().any(|code| code == 280) && !only_lifts {
            self.homing_line = Some(line.number);
        }
        let commands: Vec<(u8, f64, Fate)> = block
            .words
            .iter()
            .filter_map(|&(letter, number)| Some((letter, number, self.fate(letter, number, block)?)))
            .collect();
        let is_whole = commands.iter().all(|command| !matches!(command.2, Fate::Dropped)) && !self.moves(block);
        if in_preamble && is_whole && worked.is_none() {
            return self.keep(None, line.text.into());
        }
        for (letter, number, fate) in commands {
            let code = format!("{}{number}", char::from(letter));
            let with = |letters: &[u8]| format!("{code} {}", portable(block, worked, letters)).trim_end().to_owned();
            match fate {
                Fate::Set(..) if code == "M6" => {
                    self.keep(Some(Group::Named("tool change")), format!("{} M6", self.next_tool))
                }
                Fate::Set(..) if code == "M190" => self.material(with(b"P")),
                Fate::Set(group, letters) => self.keep(group, with(letters)),
                Fate::Unknown if in_preamble => self.keep(None, with(if block.has(b'G') { b"PQ" } else { ARGUMENTS })),
                Fate::Unknown => self.meet_unknown(code, line.number),
                Fate::Spare | Fate::Dropped => {}
            }
        }
    }

    /// Whether the line's axis words are a move, and no command's values.
    fn moves(&self, block: &Block) -> bool {
        let takes_them = block.g_codes().any(|code| [100, 431, 920].contains(&code));
        let are_arguments = block.has(b'M') && !block.has(b'G') && self.post.dialect.has_one_command_a_line();
        block.has_one_of(b"XYZ") && !takes_them && !are_arguments
    }

    /// `None` for a word that is no command.
    fn fate(&mut self, letter: u8, number: f64, block: &Block) -> Option<Fate> {
        let dialect = &self.post.dialect;
        let is_in = |codes: &[MachineCode]| {
            codes.iter().any(|code| code.words[0] == (letter, number) && block.has_any(std::slice::from_ref(code)))
        };
        Some(match letter {
            _ if dialect.switches_on(is_in) => Fate::Dropped,
            _ if is_in(&dialect.tool_off) => Fate::Spare,
            _ if is_in(&dialect.height_off) || is_in(&dialect.height_on) => {
                Fate::Set(Some(Group::Named("height")), b"P")
            }
            b'G' => self.fate_of_g((number * 10.0).round() as u32, block),
            b'M' => self.fate_of_m(number as u32, block, dialect.knows(is_in)),
            b'T' if !block.has(b'M') => Fate::Set(Some(Group::Named("tool")), b""),
            _ => return None,
        })
    }

    fn fate_of_g(&mut self, tenths: u32, block: &Block) -> Fate {
        let set = |name: &'static str, letters: &'static [u8]| Fate::Set(Some(Group::Named(name)), letters);
        match tenths {
            // Later lines may have lengths in either unit, so no change of unit is left out.
            200 | 210 | 700 | 710 if self.units.replace(tenths) != Some(tenths) => Fate::Set(None, b""),
            170 | 180 | 190 => set("plane", b""),
            430 | 490 => set("tool offset", b"H"),
            431 => set("tool offset", b"XYZ"),
            540..=593 => set("work offset", b""),
            610 | 611 | 640 => set("blending", b"PQ"),
            901 | 911 => set("centres", b""),
            940 => set("feed mode", b""),
            100 if block.value(b'L').is_some_and(|kind| kind <= 2.0) => Fate::Set(None, b"LPXYZR"),
            921 | 922 if self.may_clear_shift => set("shift", b""),
            530 if !block.has_one_of(b"XYZ") => Fate::Spare,
            920 if self.post.dialect.starts_at_head => Fate::Set(None, b"XY"),
            40 | 100 | 280..=310 | 382..=385 | 530 | 920..=923 => Fate::Dropped,
            _ => Fate::Spare,
        }
    }

    fn fate_of_m(&mut self, code: u32, block: &Block, is_known: bool) -> Fate {
        let numbered = |name, letter| Some(Group::Numbered(name, block.value(letter).unwrap_or(0.0) as i64));
        let after_material = std::mem::replace(&mut self.after_material, code == 190);
        match code {
            0 | 1 => Fate::Spare,
            6 | 190 => Fate::Set(None, b""),
            9 => {
                [7, 8].into_iter().for_each(|code| self.forget(&Group::Numbered("code", code)));
                Fate::Set(Some(Group::Numbered("code", 9)), b"")
            }
            62..=65 => Fate::Set(numbered("output", b'P'), b"P"),
            66 if after_material => Fate::Set(Some(Group::Named("material wait")), b"PELQ"),
            // Any other wait is for something that the skipped cut would have done.
            66 => Fate::Spare,
            67 | 68 => Fate::Set(numbered("analogue output", b'E'), b"EQ"),
            _ if !is_known => Fate::Unknown,
            _ => {
                let shares_its_line = block.has(b'G') || block.m_codes().count() > 1;
                Fate::Set(Some(Group::Numbered("code", code.into())), if shares_its_line { b"PQ" } else { ARGUMENTS })
            }
        }
    }
}

/// The code with the words that choose its spindle or its mode.
fn with_selectors(code: &MachineCode, block: &Block) -> String {
    let first = code.text.split(' ').next().unwrap_or_default();
    let inline = block.value(b'I').filter(|value| value.is_nan()).map_or("", |_| " I");
    format!("{first} {}", portable(block, None, b"$")).trim_end().to_owned() + inline
}
