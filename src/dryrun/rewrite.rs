//! Programs made from a program: with the tool off, round its extent, or from a later pierce.

use std::fmt::Write;

use super::interpret::Modes;
use super::{Action, Move, Run, Setup};
use crate::error::{Result, refuse};
use crate::geometry::{Point, Segment};
use crate::post::Post;

/// The error of the chords that stand for arcs while the tool is off.
const CHORD_ERROR: f64 = 0.05;

/// Every move at its own speed, with the tool off, no probing and the head held up.
pub fn tool_off(run: &Run, post: &Post) -> Result<String> {
    dark_program(
        run,
        post,
        "TOOL OFF",
        run.moves.iter().map(|step| (step.segment, (step.action != Action::Rapid).then_some(step.feed))),
    )
}

/// The rectangle round all that is cut, to show whether the job is on the sheet.
pub fn frame(run: &Run, post: &Post) -> Result<String> {
    let [a, b, c, d] = run.extent().corners();
    let feed = run.moves.iter().filter(|step| step.is_lit()).map(|step| step.feed).fold(2000.0, f64::max);
    let sides = [(a, b), (b, c), (c, d), (d, a)].map(|(from, to)| (Segment::line(from, to), Some(feed)));
    dark_program(run, post, "FRAME", [(Segment::line(Point::ZERO, a), None)].into_iter().chain(sides))
}

/// A coordinate or a feed in the program's unit.
fn number(modes: &Modes, millimetres: f64) -> String {
    if modes.inch { format!("{:.4}", millimetres / 25.4) } else { format!("{millimetres:.3}") }
}

fn dark_program(
    run: &Run,
    post: &Post,
    title: &str,
    moves: impl Iterator<Item = (Segment, Option<f64>)>,
) -> Result<String> {
    let Some((_, modes)) = run.pierces.first().map(|pierce| pierce.approach) else {
        refuse!("the program cuts nothing, so there is nothing to trace. Check its dialect with --post")
    };
    let mut text = post.tag().map_or(String::new(), |tag| format!("{tag}\n"));
    // Writing to a string cannot fail.
    let _ = writeln!(
        text,
        "{}\n{}\nG90\n{}",
        post.comment(title),
        if modes.inch { "G20" } else { "G21" },
        post.dialect.tool_off[0].text
    );
    text.extend(modes.fixture.map(|fixture| format!("G{fixture}\n")));
    text.extend(run.clearance.filter(|&z| z > 0.0).map(|z| format!("G0 Z{}\n", number(&modes, z))));
    let rapid = run.setup.machine.resolve()?.rapid;
    for (segment, feed) in moves {
        for corner in segment.flattened(CHORD_ERROR).skip(1).chain([segment.end]) {
            // Where power is inline, G0 is only another name for G1 and needs its own feed.
            let words = feed
                .or(post.dialect.inline_power.then_some(rapid))
                .map_or(String::new(), |feed| format!(" F{}", number(&modes, feed)));
            let _ = writeln!(
                text,
                "G{} X{} Y{}{words}",
                u8::from(feed.is_some()),
                number(&modes, corner.x),
                number(&modes, corner.y)
            );
        }
    }
    text.extend(post.dialect.end.iter().map(|end| format!("{end}\n")));
    Ok(text.replace('\n', post.line_end()))
}

/// The program's own preamble, a rapid to that pierce with the modes then in force, and the rest of the program.
pub fn resume(text: &str, run: &Run, post: &Post, pierce: usize) -> Result<String> {
    let pierces: Vec<_> = run.pierces.iter().filter(|pierce| !pierce.is_mark).collect();
    let Some(from) = pierce.checked_sub(1).and_then(|i| pierces.get(i)) else {
        refuse!("there is no pierce {pierce}: the program has {}. `nestcut plot` numbers them", pierces.len());
    };
    let (line, modes) = from.approach;
    let lines: Vec<&str> = text.lines().collect();
    let mut added = vec![
        post.comment(&format!("RESUME AT PIERCE {pierce}")),
        if modes.inch { "G20" } else { "G21" }.into(),
        "G90".into(),
    ];
    let lifted = run.clearance.filter(|&z| z > 0.0).map(|z| format!("G0 Z{}", number(&modes, z)));
    added.extend(lifted.filter(|_| !lines.iter().any(|line| line.contains("G38.4"))));
    let feed = |feed: f64| format!("F{}", number(&modes, feed));
    let at = format!("G0 X{} Y{}", number(&modes, from.at.x), number(&modes, from.at.y));
    added.push(if post.dialect.inline_power { format!("{at} {}", feed(modes.feed)) } else { at });
    if modes.offset != Point::ZERO {
        added.push(format!(
            "G92 X{} Y{}",
            number(&modes, from.at.x - modes.offset.x),
            number(&modes, from.at.y - modes.offset.y)
        ));
    }
    added.extend(modes.relative.then(|| "G91".into()));
    added.extend(modes.absolute_centres.then(|| "G90.1".into()));
    added.extend(
        (modes.feed > 0.0 && !post.dialect.inline_power)
            .then(|| format!("{}{}", if modes.motion == Some(1) { "G1 " } else { "" }, feed(modes.feed))),
    );
    added.extend(modes.power.filter(|_| !modes.armed && !post.dialect.inline_power).map(|power| format!("S{power}")));
    let preamble = &lines[..run.first_move_line.max(1) - 1];
    let kept = preamble
        .iter()
        .copied()
        .chain(added.iter().map(|line| &line[..]))
        .chain(lines[line.max(preamble.len())..].iter().copied());
    let resumed: String = kept.flat_map(|line| [line, post.line_end()]).collect();

    let again = Run::new(&resumed.replace('\r', ""), post, &Setup::default())?;
    let lit = |moves: &[Move]| moves.iter().filter(|step| step.is_lit()).copied().collect::<Vec<_>>();
    let (wanted, got) = (lit(&run.moves[from.first_move..]), lit(&again.moves));
    let same = |(a, b): (&Move, &Move)| {
        a.segment.middle().distance(b.segment.middle()) < 0.01 && a.action == b.action && (a.feed - b.feed).abs() < 0.01
    };
    if wanted.len() != got.len() || !wanted.iter().zip(&got).all(same) || again.first_error().is_some() {
        refuse!(
            "from pierce {pierce} (line {line}) the program would not make the same cuts, as it relies on earlier lines. Choose another pierce"
        );
    }
    Ok(resumed)
}
