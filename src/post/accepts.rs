//! A post's `[read.accepts]` table: the lines that its controller takes, and so those at which it would stop.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::machine_code::MachineCode;

/// A letter and its number.
type Word = (u8, f64);

/// Each list of codes is written as one text, as in `G17 G18 G19`.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Accepts {
    /// The motion codes, which stay in force.
    motion: MachineCode,
    /// Every other G and M code, in groups of which a line may have one each.
    groups: Vec<MachineCode>,
    /// The letters that any line may have.
    letters: String,
    /// Each other letter, with the codes that have a use for it.
    #[serde(default)]
    used_by: BTreeMap<char, MachineCode>,
    /// For a text of letters, the codes that need one of them.
    #[serde(default)]
    needed_by: BTreeMap<String, MachineCode>,
    /// The codes that take the axis words for themselves, so that no motion code may stand with them.
    take_axes: Option<MachineCode>,
    /// The codes after which a feed must be given again.
    pub clear_feed: Option<MachineCode>,
    /// Each is words that it refuses together, counting the motion code and the distance mode that are in force.
    #[serde(default)]
    never: Vec<MachineCode>,
    #[serde(default)]
    not_negative: String,
    #[serde(default)]
    whole_numbers: String,
    pub longest_line: usize,
    /// Whether that is counted with comments and blanks.
    #[serde(default)]
    pub counts_comments: bool,
    /// Whether an N word must open its line.
    #[serde(default)]
    pub numbers_first: bool,
    /// Whether it takes `#` parameters, expressions and o-words.
    #[serde(default)]
    pub parameters: bool,
    /// Whether it takes a line that is only `%`.
    #[serde(default)]
    pub percent: bool,
    /// Whether a program must close with its end code, or with a second `%`.
    #[serde(default)]
    pub needs_end: bool,
}

/// What earlier lines have left in force.
#[derive(Default)]
pub struct InForce {
    motion: Option<Word>,
    distance: Option<Word>,
}

const DISTANCE_MODES: [Word; 2] = [(b'G', 90.0), (b'G', 91.0)];
const AXES: &[u8] = b"XYZABCUVW";
/// It cancels the motion code that is in force.
const NO_MOTION: Word = (b'G', 80.0);

fn shown((letter, number): Word) -> String {
    format!("{}{number}", letter as char)
}

impl Accepts {
    /// Makes it take those codes too, with any words.
    pub fn allow(&mut self, codes: &[MachineCode]) {
        let words = codes.iter().flat_map(|code| &code.words);
        for &word in words {
            match word.0 {
                b'G' | b'M' if self.group_of(word).is_some() => {}
                b'G' | b'M' => self.groups.push(MachineCode { text: shown(word), words: vec![word] }),
                letter => self.letters.push(letter as char),
            }
        }
    }

    fn group_of(&self, code: Word) -> Option<usize> {
        [&self.motion].into_iter().chain(&self.groups).position(|group| group.words.contains(&code))
    }

    /// Why it would refuse a line of these words, if it would.
    pub fn objection(&self, words: &[Word], modes: &mut InForce) -> Option<String> {
        let InForce { motion, distance } = modes;
        *distance = words.iter().copied().find(|word| DISTANCE_MODES.contains(word)).or(*distance);
        let (mut codes, others): (Vec<Word>, Vec<Word>) = words.iter().partition(|word| b"GM".contains(&word.0));
        let own_motion = codes.iter().copied().find(|&code| self.motion.words.contains(&code));
        let cancels = codes.contains(&NO_MOTION);
        *motion = own_motion.or(motion.filter(|_| !cancels));
        if let Some(why) = self.objection_to_codes(&codes) {
            return Some(why);
        }
        let holds = |wanted: &Word| {
            let is_it = |own: &Word| own.0 == wanted.0 && (wanted.1.is_nan() || own.1 == wanted.1);
            words.iter().chain(&*motion).chain(&*distance).any(is_it)
        };
        if let Some(together) = self.never.iter().find(|own| own.words.iter().all(holds)) {
            return Some(format!("it does not take {} together", together.text));
        }
        let has_axes = others.iter().any(|word| AXES.contains(&word.0));
        let takes_axes = |code: &&Word| self.take_axes.as_ref().is_some_and(|own| own.words.contains(code));
        match (codes.iter().find(takes_axes), own_motion) {
            (Some(&taker), Some(own)) => {
                return Some(format!("{} and {} cannot share a line", shown(taker), shown(own)));
            }
            (None, None) if has_axes && motion.is_none() => return Some("no motion code is in force".into()),
            // An arc's centre alone makes a whole circle.
            (None, None) if has_axes || others.iter().any(|word| b"IJK".contains(&word.0)) => codes.extend(*motion),
            _ => {}
        }
        others
            .iter()
            .find_map(|&word| self.objection_to_word(word, &codes))
            .or_else(|| self.missing_word(&codes, &others))
    }

    fn objection_to_codes(&self, codes: &[Word]) -> Option<String> {
        codes.iter().enumerate().find_map(|(place, &code)| {
            let Some(group) = self.group_of(code) else { return Some(format!("it has no {}", shown(code))) };
            let rival = codes[..place].iter().find(|&&other| self.group_of(other) == Some(group))?;
            Some(format!("{} and {} cannot share a line", shown(*rival), shown(code)))
        })
    }

    fn objection_to_word(&self, word: Word, codes: &[Word]) -> Option<String> {
        let (letter, number) = (word.0 as char, word.1);
        match self.used_by.get(&letter) {
            _ if self.letters.contains(letter) => {}
            Some(users) if users.words.iter().any(|user| codes.contains(user)) => {}
            Some(_) => return Some(format!("no code on the line has a use for {}", shown(word))),
            None => return Some(format!("it has no {letter} word")),
        }
        if number < 0.0 && self.not_negative.contains(letter) {
            return Some(format!("{} is negative", shown(word)));
        }
        (number.fract() != 0.0 && self.whole_numbers.contains(letter))
            .then(|| format!("{} is no whole number", shown(word)))
    }

    fn missing_word(&self, codes: &[Word], others: &[Word]) -> Option<String> {
        self.needed_by.iter().find_map(|(letters, needy)| {
            let code = codes.iter().find(|code| needy.words.contains(code))?;
            let is_there = others.iter().any(|word| letters.contains(word.0 as char));
            let letters: Vec<String> = letters.chars().map(String::from).collect();
            (!is_there).then(|| format!("{} needs a word with {}", shown(*code), letters.join(" or ")))
        })
    }
}
