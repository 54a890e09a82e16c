//! A program's lines in the order that the controller runs them, through LinuxCNC's o-words.

use rustc_hash::FxHashMap;

use super::block::split;
use super::expression::Value;
use super::parameters::{Assignment, Controller, Parameters, Worked};
use crate::text::excerpt;

/// The most lines that loops and subroutines may run again. A long line counts as several.
/// The fuzzer makes many endless loops, so the unit tests stop them sooner.
pub const MOST_REPEATED: usize = if cfg!(test) { 20_000 } else { 2_000_000 };
const SHORT_LINE: usize = 80;
const MOST_CALLS: usize = 20;
/// Each comes before any that it starts with.
const KEYWORDS: [&str; 15] = [
    "SUB",
    "ENDSUB",
    "CALL",
    "RETURN",
    "IF",
    "ELSEIF",
    "ELSE",
    "ENDIF",
    "WHILE",
    "ENDWHILE",
    "DO",
    "REPEAT",
    "ENDREPEAT",
    "BREAK",
    "CONTINUE",
];

pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
    pub content: Content<'a>,
    /// It is run within a subroutine.
    pub is_called: bool,
}

pub enum Content<'a> {
    Plain,
    Worked(Worked),
    /// An o-word. It is `guessed` if the way taken depends on what the controller holds.
    Flow {
        guessed: bool,
    },
    /// A call of a subroutine in this file, with its values put in.
    Call {
        call: String,
        guessed: bool,
    },
    /// A subroutine's whole text.
    Definition(&'a str),
    /// A call of a subroutine that is in another file: its label, and the call with its values put in.
    Outside {
        label: String,
        call: String,
    },
    Fault(String),
}

#[derive(Clone, Copy, Default)]
struct Place {
    offset: usize,
    lines_before: usize,
}

#[derive(Clone, Copy)]
enum Open {
    If { taken: bool },
    While { head: Place },
    Do { body: Place },
    Repeat { body: Place, left: u64 },
    Call { back: Place },
}

struct OWord {
    label: String,
    keyword: &'static str,
    values: String,
}

pub struct Script<'a> {
    text: &'a str,
    at: Place,
    furthest: usize,
    repeated: usize,
    open: Vec<(String, Open)>,
    parameters: Parameters,
    /// Where each subroutine's body starts, once one has been called.
    bodies: Option<FxHashMap<String, Place>>,
}

impl Line<'_> {
    pub fn worked(&self) -> Option<&Worked> {
        if let Content::Worked(worked) = &self.content { Some(worked) } else { None }
    }

    /// The assignments that outlast the subroutine that it may be in.
    pub fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        let all = self.worked().into_iter().flat_map(|worked| &worked.assignments);
        all.filter(|assignment| !(self.is_called && assignment.is_local()))
    }

    /// Whether it means the same once it is taken out of its loop, condition or subroutine.
    pub fn can_stand_alone(&self) -> bool {
        let mut assignments = self.worked().into_iter().flat_map(|worked| &worked.assignments);
        let holds_a_local = self.is_called && assignments.any(|set| set.is_local() && set.value.held.is_some());
        !holds_a_local && !matches!(self.content, Content::Flow { guessed: true } | Content::Call { guessed: true, .. })
    }
}

impl<'a> Script<'a> {
    pub fn new(text: &'a str) -> Self {
        let (at, parameters) = (Place::default(), Parameters::default());
        Self { text, at, furthest: 0, repeated: 0, open: Vec::new(), parameters, bodies: None }
    }

    /// The text that is still to run, unless it is within a loop, a condition or a subroutine.
    pub fn rest(&self) -> Option<&'a str> {
        self.open.is_empty().then(|| &self.text[self.at.offset..])
    }

    /// How many subroutines are under way.
    pub fn depth(&self) -> usize {
        self.parameters.depth()
    }

    pub fn next(&mut self, controller: Controller<'_>) -> Option<Line<'a>> {
        let (start, is_called) = (self.at, self.parameters.depth() > 0);
        let text = self.read()?;
        let content = if self.repeated > MOST_REPEATED {
            self.give_up(format!("loops run over the limit of {MOST_REPEATED} lines, and may never end"))
        } else if let Some(word) = o_word(text) {
            self.follow(&word, start, controller).unwrap_or_else(|why| self.give_up(why))
        } else if let Some(code) = reckoning(text) {
            self.parameters.work_out(&code, controller).map_or_else(Content::Fault, Content::Worked)
        } else {
            Content::Plain
        };
        Some(Line { number: start.lines_before + 1, text, content, is_called })
    }

    /// With the flow lost, no later line can be trusted.
    fn give_up(&mut self, why: String) -> Content<'a> {
        self.at.offset = self.text.len();
        Content::Fault(why)
    }

    fn read(&mut self) -> Option<&'a str> {
        let line = self.text[self.at.offset..].split_inclusive('\n').next()?;
        if self.at.offset < self.furthest {
            self.repeated += 1 + line.len() / SHORT_LINE;
        }
        self.at = Place { offset: self.at.offset + line.len(), lines_before: self.at.lines_before + 1 };
        self.furthest = self.furthest.max(self.at.offset);
        Some(line.trim_end_matches(['\n', '\r']))
    }

    /// Goes past the next of these keywords that has the label, and gives the place of its line.
    fn skip_past(&mut self, label: &str, keywords: &[&str]) -> Result<Place, String> {
        loop {
            let start = self.at;
            let unclosed = || format!("o{} has no {}", excerpt(label), keywords[0].to_lowercase());
            let word = o_word(self.read().ok_or_else(unclosed)?);
            if word.is_some_and(|word| word.label == label && keywords.contains(&word.keyword)) {
                return Ok(start);
            }
        }
    }

    fn follow(&mut self, word: &OWord, start: Place, controller: Controller<'_>) -> Result<Content<'a>, String> {
        let (label, keyword) = (&word.label[..], word.keyword);
        let innermost = self.open.last().filter(|open| open.0 == label).map(|open| open.1);
        if matches!((keyword, innermost), ("ELSEIF" | "ELSE", Some(Open::If { taken: true }))) {
            self.at = self.skip_past(label, &["ENDIF"])?;
            return Ok(Content::Flow { guessed: false });
        }
        let values = self.parameters.values(&word.values, controller)?;
        let first = || values.first().map(|value| value.number).ok_or("a value in brackets is missing");
        let is_entered = matches!((keyword, innermost), ("WHILE", Some(Open::Do { .. })))
            || ["ELSEIF", "ELSE", "ENDIF", "ENDWHILE", "ENDREPEAT"].contains(&keyword);
        let closed = innermost.filter(|_| is_entered).inspect(|_| drop(self.open.pop()));
        let opened = match (keyword, closed) {
            ("SUB", _) => {
                self.skip_past(label, &["ENDSUB"])?;
                return Ok(Content::Definition(&self.text[start.offset..self.at.offset]));
            }
            ("CALL", _) => return self.call(label, values),
            ("ENDSUB" | "RETURN", _) => self.end_call(values.first()).map(|()| None)?,
            ("IF", _) | ("ELSEIF", Some(Open::If { .. })) => {
                let taken = first()? != 0.0;
                if !taken {
                    self.at = self.skip_past(label, &["ENDIF", "ELSEIF", "ELSE"])?;
                }
                Some(Open::If { taken })
            }
            ("ELSE", Some(Open::If { .. })) => Some(Open::If { taken: true }),
            ("DO", _) => Some(Open::Do { body: self.at }),
            ("WHILE", Some(Open::Do { body })) if first()? != 0.0 => self.again(body, Open::Do { body }),
            ("WHILE", None) if first()? != 0.0 => Some(Open::While { head: start }),
            ("WHILE", None) => self.skip_past(label, &["ENDWHILE"]).map(|_| None)?,
            ("ENDWHILE", Some(Open::While { head })) => {
                self.at = head;
                None
            }
            ("REPEAT", _) => match first()?.round() as u64 {
                0 => self.skip_past(label, &["ENDREPEAT"]).map(|_| None)?,
                left => Some(Open::Repeat { body: self.at, left }),
            },
            ("ENDIF", Some(Open::If { .. }))
            | ("WHILE", Some(Open::Do { .. }))
            | ("ENDREPEAT", Some(Open::Repeat { left: 1, .. })) => None,
            ("ENDREPEAT", Some(Open::Repeat { body, left })) => self.again(body, Open::Repeat { body, left: left - 1 }),
            ("BREAK" | "CONTINUE", _) => self.leave_loop(label, keyword == "BREAK").map(|()| None)?,
            _ => return Err(format!("o{} is not open here", excerpt(label))),
        };
        self.open.extend(opened.map(|open| (label.to_owned(), open)));
        Ok(Content::Flow { guessed: values.iter().any(|value| value.held.is_some()) })
    }

    fn again(&mut self, body: Place, open: Open) -> Option<Open> {
        self.at = body;
        Some(open)
    }

    fn leave_loop(&mut self, label: &str, for_good: bool) -> Result<(), String> {
        let level = self.open.iter().rposition(|open| open.0 == label).ok_or("its loop is not open")?;
        let end = self.skip_past(label, &["ENDWHILE", "ENDREPEAT", "WHILE"])?;
        self.open.truncate(level + usize::from(!for_good));
        if !for_good {
            self.at = end;
        }
        Ok(())
    }

    fn call(&mut self, label: &str, values: Vec<Value>) -> Result<Content<'a>, String> {
        let arguments: String = values.iter().map(|value| format!(" [{}]", value.text())).collect();
        let (text, call) = (self.text, format!("o{label} call{arguments}"));
        let Some(&body) = self.bodies.get_or_insert_with(|| bodies(text)).get(label) else {
            return Ok(Content::Outside { label: format!("o{label}"), call });
        };
        if self.parameters.depth() == MOST_CALLS {
            return Err(format!("subroutines are nested over {MOST_CALLS} deep"));
        }
        let guessed = values.iter().any(|value| value.held.is_some());
        self.open.push((label.into(), Open::Call { back: self.at }));
        self.parameters.call(values);
        self.at = body;
        Ok(Content::Call { call, guessed })
    }

    fn end_call(&mut self, result: Option<&Value>) -> Result<(), String> {
        loop {
            if let (_, Open::Call { back }) = self.open.pop().ok_or("no subroutine has been called")? {
                self.at = back;
                break;
            }
        }
        self.parameters.end_call();
        if let Some(value) = result {
            self.parameters.set(&Assignment { name: "#<_value>".into(), value: value.clone() });
        }
        Ok(())
    }
}

fn bodies(text: &str) -> FxHashMap<String, Place> {
    let (mut script, mut bodies) = (Script::new(text), FxHashMap::default());
    while let Some(line) = script.read() {
        bodies.extend(o_word(line).filter(|word| word.keyword == "SUB").map(|word| (word.label, script.at)));
    }
    bodies
}

fn code_of(line: &str) -> Option<String> {
    let mut code = String::new();
    split(line, &mut code, &mut String::new()).ok().map(|()| code)
}

/// The line's code, if that has a parameter or an expression.
fn reckoning(line: &str) -> Option<String> {
    let reckons = |text: &str| text.bytes().any(|byte| byte == b'#' || byte == b'[');
    reckons(line).then(|| code_of(line))?.filter(|code| reckons(code))
}

/// A bare `O1234` only numbers the program.
fn o_word(line: &str) -> Option<OWord> {
    let is_numbering = |c: char| c.is_ascii_digit() || c.is_whitespace() || "Nn/".contains(c);
    let code = code_of(line.trim_start_matches(is_numbering).strip_prefix(['o', 'O'])?)?;
    let length = if code.starts_with('<') { code.find('>')? + 1 } else { code.find(|c: char| !c.is_ascii_digit())? };
    let (label, rest) = code.split_at(length);
    let keyword = KEYWORDS.into_iter().find(|keyword| rest.starts_with(keyword))?;
    Some(OWord { label: label.trim_start_matches('0').to_lowercase(), keyword, values: rest[keyword.len()..].into() })
}
