//! Reads a program's text back, times it and checks it. Nothing here knows how the program was planned.

mod arc;
mod block;
mod findings;
mod interpret;
mod loose;
mod rewrite;
mod touches;

pub use findings::{Finding, Kind};
pub use interpret::MOST_MOVES;
pub use rewrite::{frame, resume, tool_off};

use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Point, Segment};
use crate::job::{Machine, MachineLayer};
use crate::post::Post;
use findings::Findings;

/// What the tool does during a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Rapid,
    /// A feed move with the tool off.
    Travel,
    Cut,
    /// Lit, but parting nothing: a pass before the last, or overburn.
    Score,
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub segment: Segment,
    pub action: Action,
    pub line: usize,
    /// Millimetres a minute.
    pub feed: f64,
    /// The seconds at rest before it, and its own.
    pub wait: f64,
    pub seconds: f64,
    /// The head is at rest when it starts.
    pub stops: bool,
    /// The head is well above the sheet.
    pub lifted: bool,
    pub shared: bool,
}

impl Move {
    pub fn is_lit(&self) -> bool {
        !matches!(self.action, Action::Rapid | Action::Travel)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pierce {
    pub at: Point,
    /// The first move that it cuts.
    pub first_move: usize,
    pub is_mark: bool,
    /// It scars a part.
    pub on_edge: bool,
    /// The line of the move that brought the head here, and the modes after it.
    pub approach: (usize, interpret::Modes),
}

/// Something that is loose once a move has ended.
pub struct Piece {
    pub outline: Vec<Point>,
    pub after_move: usize,
}

/// What the program's own comments say of it, or the user does.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub kerf: Option<f64>,
    pub sheet: Option<Point>,
    pub table: Option<Point>,
    pub machine: MachineLayer,
}

pub struct Run {
    pub moves: Vec<Move>,
    pub pierces: Vec<Pierce>,
    pub tabs: Vec<Point>,
    pub pieces: Vec<Piece>,
    pub findings: Vec<Finding>,
    pub setup: Setup,
    pub totals: Totals,
    /// The line of the first move in X or Y.
    pub first_move_line: usize,
    /// The highest Z of any rapid in X or Y.
    pub clearance: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub cut: f64,
    pub marked: f64,
    /// Between the first pierce and the end of the last cut.
    pub idle: f64,
    pub pierces: usize,
    pub seconds: f64,
}

impl Run {
    /// `given` overrides what the program says of itself.
    pub fn new(text: &str, post: &Post, given: &Setup) -> Result<Self> {
        let mut findings = Findings::default();
        let Some(mut run) = interpret::interpret(text, post, &mut findings) else {
            refuse!("the program is over the limit of {} moves. Split it", MOST_MOVES);
        };
        let own = run.setup;
        run.setup = Setup {
            kerf: given.kerf.or(own.kerf),
            sheet: given.sheet.or(own.sheet),
            table: given.table,
            machine: given.machine.clone().over(own.machine),
        };
        run.time(&run.setup.machine.resolve()?);
        run.check_travel(&mut findings);
        run.pieces = loose::find(&run.moves, run.setup.kerf.unwrap_or(0.0), &mut findings);
        if !post.format.automatic_height {
            loose::check_rapids(&run.moves, &run.pieces, &mut findings);
        }
        run.findings = findings.finish();
        Ok(run)
    }

    fn time(&mut self, machine: &Machine) {
        for pierce in &self.pierces {
            self.moves[pierce.first_move].wait += machine.lift_time;
        }
        for run in self.moves.chunk_by_mut(|_, next| !next.stops) {
            // A move with no feed is an error of its own; here it only must not take for ever.
            let feed =
                |step: &Move| if step.action == Action::Rapid || step.feed <= 0.0 { machine.rapid } else { step.feed };
            let seconds = machine.run_times(&run.iter().map(|step| (step.segment, feed(step))).collect::<Vec<_>>());
            run.iter_mut().zip(seconds).for_each(|(step, seconds)| step.seconds = seconds);
        }
        let working = self.moves.iter().position(Move::is_lit).unwrap_or(0)
            ..self.moves.iter().rposition(Move::is_lit).unwrap_or(0);
        for (i, step) in self.moves.iter().enumerate() {
            self.totals.seconds += step.wait + step.seconds;
            match step.action {
                Action::Cut | Action::Score => self.totals.cut += step.segment.length(),
                Action::Mark => self.totals.marked += step.segment.length(),
                Action::Rapid | Action::Travel if working.contains(&i) => self.totals.idle += step.segment.length(),
                Action::Rapid | Action::Travel => {}
            }
        }
        self.totals.pierces = self.pierces.iter().filter(|pierce| !pierce.is_mark).count();
    }

    fn check_travel(&self, findings: &mut Findings) {
        let within = |size: Option<Point>, step: &Move| {
            size.is_none_or(|max| Bounds { min: Point::ZERO, max }.grown(0.02).encloses(step.segment.bounds()))
        };
        for step in &self.moves {
            if !within(self.setup.table, step) {
                findings.add(Kind::OffTable, step.line, Some(step.segment.end), || {
                    "the move leaves the table. Move the job or check --table".into()
                });
            } else if step.is_lit() && !within(self.setup.sheet, step) {
                findings.add(Kind::OffSheet, step.line, Some(step.segment.end), || {
                    "the cut leaves the sheet. Move the job or use a larger sheet".into()
                });
            }
        }
    }

    /// The box round everything that is cut or marked.
    pub fn extent(&self) -> Bounds {
        Bounds::all(self.moves.iter().filter(|step| step.is_lit()).map(|step| step.segment.bounds()))
    }

    /// Every cut once, with the idle moves that close the tour.
    pub fn circuit(&self) -> f64 {
        let ends = self.pierces.first().zip(self.moves.iter().rfind(|step| step.is_lit()));
        self.totals.cut + self.totals.idle + ends.map_or(0.0, |(first, last)| first.at.distance(last.segment.end))
    }

    pub fn first_error(&self) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.kind.is_error())
    }
}

/// The sheet's number and the number of sheets, if nestcut wrote the program.
pub fn sheet_number(text: &str) -> Option<(usize, usize)> {
    let mut words = text.lines().take(60).find_map(|line| line.split_once("NESTCUT SHEET "))?.1.split(' ');
    Some((words.next()?.parse().ok()?, words.nth(1)?.parse().ok()?))
}

/// The built-in post that the program names, or else the first whose telltale codes it uses.
pub fn detect(text: &str) -> Result<Post> {
    let mut posts = Post::built_in()?;
    let named = text
        .lines()
        .take(60)
        .find_map(|line| line.split_once("NESTCUT SHEET ")?.1.split_once(" POST "))
        .map(|(_, name)| name.trim_end_matches(')'));
    let mut reader = block::Reader::default();
    let (mut seen, mut uses_m3) = (vec![false; posts.len()], false);
    for line in text.lines().take(2000) {
        let block = reader.read(line);
        seen.iter_mut().zip(&posts).for_each(|(seen, post)| *seen |= block.has_any(&post.dialect.signature));
        uses_m3 |= block.has_any(&posts[0].dialect.tool_on);
    }
    // M7 lights a Hypertherm torch, but beside M3 it is coolant.
    let plausible =
        |i: usize| seen[i] && (!uses_m3 || posts[i].dialect.tool_on.iter().any(|code| code.words == [(b'M', 3.0)]));
    let found =
        posts.iter().position(|post| Some(&post.name[..]) == named).or((0..posts.len()).find(|&i| plausible(i)));
    Ok(posts.swap_remove(found.unwrap_or(0)))
}

#[cfg(test)]
mod tests;
