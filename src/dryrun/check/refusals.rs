//! Lines at which the controller would stop, and characters that it acts on unasked.

use crate::dryrun::findings::Findings;
use crate::dryrun::parse::block::{Block, split};
use crate::dryrun::parse::script::{Content, Line};
use crate::model::Code;
use crate::post::{Accepts, InForce, Post};
use crate::text::excerpt;

pub struct Refusals<'a> {
    post: &'a Post,
    modes: InForce,
    /// A `%` came before any code, and another has closed the program.
    is_wrapped: bool,
    is_closed: bool,
    has_begun: bool,
    /// The line without its comments and blanks.
    code: String,
}

impl<'a> Refusals<'a> {
    pub fn new(post: &'a Post) -> Self {
        Self {
            post,
            modes: InForce::default(),
            is_wrapped: false,
            is_closed: false,
            has_begun: false,
            code: String::new(),
        }
    }

    pub fn line(&mut self, line: &Line<'_>, block: &Block, findings: &mut Findings) {
        let (name, dialect) = (&self.post.name, &self.post.dialect);
        let is_live = |c: &char| dialect.live_characters.contains(*c) || !c.is_ascii();
        if !dialect.live_characters.is_empty()
            && let Some(live) = line.text.chars().find(is_live)
        {
            let effect = match live {
                '!' => "holds the machine",
                '~' => "starts a machine that is held",
                '?' => "asks for a report",
                _ => "may change the feed or the power, or open the door",
            };
            findings.add(Code::LiveCharacter, line.number, None, || {
                format!(
                    "`{}` {effect} the moment that it is sent, even in a comment. Take it out",
                    excerpt(&live.to_string())
                )
            });
        }
        if let Some(why) = dialect.accepts.as_ref().and_then(|accepts| self.objection(accepts, line, block)) {
            findings.add(Code::Refused, line.number, None, || {
                format!(
                    "the {name} controller would stop at `{}`: {why}. If yours takes it, add it to the \
                     post's [read.accepts]",
                    excerpt(line.text.trim())
                )
            });
        }
    }

    fn objection(&mut self, accepts: &Accepts, line: &Line<'_>, block: &Block) -> Option<String> {
        let text = line.text.trim();
        let is_first = !text.is_empty() && !std::mem::replace(&mut self.has_begun, true);
        if text == "%" {
            self.is_closed |= self.is_wrapped;
            self.is_wrapped |= is_first;
            let is_out_of_place = !accepts.percent || (accepts.needs_end && !self.is_wrapped);
            return is_out_of_place.then(|| "a `%` has no place there".into());
        }
        let mut length = line.text.trim_end_matches('\r').len();
        if length > accepts.longest_line && !accepts.counts_comments {
            // A line that cannot be split has been reported.
            length = split(line.text, &mut self.code, &mut String::new()).map_or(0, |()| self.code.len());
        }
        if length > accepts.longest_line {
            return Some(format!("it is over {} characters long", accepts.longest_line));
        }
        if !matches!(line.content, Content::Plain) && !accepts.parameters {
            return Some("it has no parameters, expressions or o-words".into());
        }
        let is_misnumbered = accepts.numbers_first
            && matches!(line.content, Content::Plain)
            && text.bytes().skip(1).any(|byte| byte.eq_ignore_ascii_case(&b'N'))
            && split(text, &mut self.code, &mut String::new()).is_ok_and(|()| self.code.rfind('N') > Some(0));
        if is_misnumbered {
            return Some("an N word must open its line".into());
        }
        accepts.objection(&block.words, &mut self.modes).filter(|_| block.fault.is_none())
    }

    pub fn finish(self, has_ended: bool, last_line: usize, findings: &mut Findings) {
        let dialect = &self.post.dialect;
        if dialect.accepts.as_ref().is_some_and(|accepts| accepts.needs_end) && !has_ended && !self.is_closed {
            let end = dialect.end.as_deref().unwrap_or("M2");
            findings.add(Code::Refused, last_line, None, || {
                format!("the {} controller refuses a program that has no end. Close it with {end}", self.post.name)
            });
        }
    }
}
