//! One line of G-code as words. The `gcode` crate parses it, after what the crate cannot take has been set aside.

use gcode::core::{
    BlockVisitor, CommandVisitor, ControlFlow, Diagnostics, HasDiagnostics, Number, ProgramVisitor, Span, TokenType,
    Value,
};

use crate::post::MachineCode;
use crate::text::excerpt;

/// No controller takes a longer line.
const LONGEST: usize = 1024;
/// What follows these is text for the display.
const MESSAGES: [&str; 2] = ["M117", "M118"];

#[derive(Default)]
pub struct Block {
    /// A letter with no number has NaN.
    pub words: Vec<(u8, f64)>,
    pub comment: String,
    /// Why the line cannot be interpreted.
    pub fault: Option<String>,
    /// A command of GRBL's own, such as `32=1`, without its `$`.
    pub system: Option<String>,
}

impl Block {
    pub fn value(&self, letter: u8) -> Option<f64> {
        self.words.iter().find(|word| word.0 == letter).map(|word| word.1)
    }

    pub fn has(&self, letter: u8) -> bool {
        self.value(letter).is_some()
    }

    pub fn has_one_of(&self, letters: &[u8]) -> bool {
        self.words.iter().any(|word| letters.contains(&word.0))
    }

    /// The G codes in tenths: G38.2 is 382.
    pub fn g_codes(&self) -> impl Iterator<Item = u32> + '_ {
        self.words.iter().filter(|word| word.0 == b'G').map(|word| (word.1 * 10.0).round() as u32)
    }

    pub fn m_codes(&self) -> impl Iterator<Item = u32> + '_ {
        self.words.iter().filter(|word| word.0 == b'M').map(|word| word.1 as u32)
    }

    pub fn has_any(&self, codes: &[MachineCode]) -> bool {
        let has = |wanted: &(u8, f64)| {
            self.words
                .iter()
                .any(|word| word.0 == wanted.0 && (word.1 == wanted.1 || (word.1.is_nan() && wanted.1.is_nan())))
        };
        codes.iter().any(|code| code.words.iter().all(has))
    }

    fn refuse(&mut self, why: impl FnOnce() -> String) {
        self.fault.get_or_insert_with(why);
    }
}

/// Keeps its buffers from line to line.
#[derive(Default)]
pub struct Reader {
    block: Block,
    code: String,
}

impl Reader {
    pub fn read(&mut self, line: &str) -> &Block {
        self.block.words.clear();
        self.block.comment.clear();
        self.block.fault = split(line, &mut self.code, &mut self.block.comment).err().map(String::from);
        self.block.system = self.code.strip_prefix('$').filter(|rest| is_system(rest)).map(String::from);
        if self.block.system.is_some() || MESSAGES.iter().any(|code| self.code.starts_with(code)) {
            self.block.fault = None;
        } else if self.code.len() > LONGEST {
            self.block.refuse(|| format!("it is over {LONGEST} characters long"));
        } else if !self.code.is_empty() && self.block.fault.is_none() {
            self.set_aside();
            // The crate's code numbers overflow on nine digits.
            let is_huge = |rest: &str| rest.trim_start_matches('0').bytes().take_while(u8::is_ascii_digit).count() > 6;
            if self.code.split(['G', 'M', 'T']).skip(1).any(is_huge) {
                self.block.refuse(|| "a code has too many digits".into());
            }
            if self.block.fault.is_none() {
                let expected = self.block.words.len()
                    + self.code.bytes().filter(|byte| byte.is_ascii_alphabetic() && !b"NO".contains(byte)).count();
                gcode::core::parse(&self.code, &mut Visitor { block: &mut self.block, code: &self.code });
                // The crate passes over a code such as G1.25 without a word.
                if self.block.words.len() != expected {
                    self.block.refuse(|| "a word is malformed".into());
                }
            }
        }
        let words = &self.block.words;
        if let Some(&(letter, _)) = words
            .iter()
            .enumerate()
            .find(|&(i, word)| !b"GM".contains(&word.0) && words[..i].iter().any(|other| other.0 == word.0))
            .map(|found| found.1)
        {
            self.block.refuse(|| format!("it has two {} words", letter as char));
        }
        &self.block
    }

    /// Takes out what dialects add to the grammar: `$0`, and Marlin's bare `I`.
    fn set_aside(&mut self) {
        let (code, block) = (&mut self.code, &mut self.block);
        let is_number = |c: char| c.is_ascii_digit() || "-+.".contains(c);
        if code.bytes().all(|byte| (byte.is_ascii_alphanumeric() || b"-+.".contains(&byte)) && byte != b'M') {
            return;
        }
        if code == "%" {
            return code.clear();
        }
        if let Some(at) = code.find('$') {
            let end = code[at + 1..].find(|c| !is_number(c)).map_or(code.len(), |length| at + 1 + length);
            if let Ok(tool) = code[at + 1..end].parse() {
                block.words.push((b'$', tool));
                code.replace_range(at..end, "");
            }
        }
        if let Some(at) = code.find('I').filter(|&at| code.contains('M') && !code[at + 1..].starts_with(is_number)) {
            block.words.push((b'I', f64::NAN));
            code.remove(at);
        }
        if let Some(odd) = code.chars().find(|&c| !c.is_ascii_alphabetic() && !is_number(c)) {
            block.refuse(|| format!("`{}` is no part of G-code", excerpt(&odd.to_string())));
        }
    }
}

/// Parts the code, in upper case and without blanks, from the comments.
pub fn split(line: &str, code: &mut String, comments: &mut String) -> Result<(), &'static str> {
    code.clear();
    let mut rest = line.trim_start().trim_start_matches('/');
    loop {
        let end = rest.bytes().position(|byte| byte == b'(' || byte == b';').unwrap_or(rest.len());
        code.extend(rest[..end].chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_uppercase()));
        let Some(inside) = rest[end..].strip_prefix('(') else {
            *comments += rest[end..].trim_start_matches(';').trim();
            return Ok(());
        };
        let closed = inside.split_once(')').filter(|(comment, _)| !comment.contains('('));
        let (comment, after) = closed.ok_or("a comment is nested or not closed")?;
        *comments += comment.trim();
        rest = after;
    }
}

/// On LinuxCNC a `$` and a number choose a spindle.
fn is_system(rest: &str) -> bool {
    rest.contains('=') || !rest.contains(|c: char| c.is_ascii_digit())
}

struct Visitor<'a> {
    block: &'a mut Block,
    code: &'a str,
}

impl Visitor<'_> {
    fn again(&mut self) -> Visitor<'_> {
        Visitor { block: self.block, code: self.code }
    }

    /// The crate holds `f32`, so the number is read again from its text.
    fn word(&mut self, letter: char, span: Span) {
        let text = self.code.get(span.start..span.end()).unwrap_or_default().trim_start_matches(letter);
        match text.parse::<f64>() {
            Ok(value) if value.abs() < 1e9 => self.block.words.push((letter as u8, value)),
            _ => self.block.refuse(|| format!("`{letter}{}` is no usable number", excerpt(text))),
        }
    }

    fn command(&mut self, letter: u8, number: Number) -> ControlFlow<Visitor<'_>> {
        self.block.words.push((
            letter,
            (f64::from(number.major()) * 10.0 + number.minor().map_or(0.0, |minor| f64::from(minor.get()))) / 10.0,
        ));
        ControlFlow::Continue(self.again())
    }
}

impl Diagnostics for Block {
    fn emit_unknown_content(&mut self, text: &str, _: Span) {
        self.refuse(|| format!("`{}` is out of place", excerpt(text)));
    }

    fn emit_unexpected(&mut self, text: &str, _: &[TokenType], span: Span) {
        self.emit_unknown_content(text, span);
    }

    fn emit_parse_int_error(&mut self, text: &str, _: std::num::ParseIntError, span: Span) {
        self.emit_unknown_content(text, span);
    }
}

impl HasDiagnostics for Visitor<'_> {
    fn diagnostics(&mut self) -> &mut dyn Diagnostics {
        self.block
    }
}

impl ProgramVisitor for Visitor<'_> {
    fn start_block(&mut self) -> ControlFlow<impl BlockVisitor + '_> {
        ControlFlow::Continue(self.again())
    }
}

impl BlockVisitor for Visitor<'_> {
    fn word_address(&mut self, letter: char, _: Value<'_>, span: Span) {
        self.word(letter, span);
    }

    fn start_general_code(&mut self, number: Number) -> ControlFlow<impl CommandVisitor + '_> {
        self.command(b'G', number)
    }

    fn start_miscellaneous_code(&mut self, number: Number) -> ControlFlow<impl CommandVisitor + '_> {
        self.command(b'M', number)
    }

    fn start_tool_change_code(&mut self, number: Number) -> ControlFlow<impl CommandVisitor + '_> {
        self.command(b'T', number)
    }
}

impl CommandVisitor for Visitor<'_> {
    fn argument(&mut self, letter: char, _: Value<'_>, span: Span) {
        self.word(letter, span);
    }
}
