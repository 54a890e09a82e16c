//! A part's name, marked where the part has room for it.

use super::font;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::geometry::{Bounds, Point, Segment, SegmentIndex, Transform, path_bounds, point};
use crate::model::{Code, Feature, Operation, Part};

/// The shares of the height that are tried in turn.
const SHRINKING: [f64; 4] = [1.0, 0.75, 0.55, 0.4];
/// The room round a label, in heights.
const CLEAR: f64 = 0.4;
/// The places that are tried along each side of the part.
const STEPS: i32 = 24;

/// From one line to the next, in heights.
const PITCH: f64 = 1.6;

/// A part that has no room for both lines gets its name alone.
pub fn label(part: &mut Part, options: &ReadOptions, notes: &mut Notes) {
    let (name, note, height) = (part.name.clone(), &options.label_note[..], options.label_height);
    if !note.is_empty() && mark(part, &[&name, note], height, notes) {
        return;
    }
    if !mark(part, &[&name], height, notes) {
        notes.repair(Code::Label, "not labelled: a part that has no room for its name", part.drawn_at);
    } else if !note.is_empty() {
        notes.repair(Code::Label, "labelled with its name alone: a part that has no room for more", part.drawn_at);
    }
}

/// Says whether there was room.
fn mark(part: &mut Part, lines: &[&str], height: f64, notes: &mut Notes) -> bool {
    let line = |(words, row): (&&str, u32)| stroked_text(words, point(0.0, -PITCH * f64::from(row)), 1.0);
    let strokes: Vec<Vec<Segment>> = lines.iter().zip(0..).flat_map(line).collect();
    let edges = SegmentIndex::new(part.region.segments().copied().collect());
    let marks = SegmentIndex::new(part.features.iter().flat_map(|feature| &feature.path).copied().collect());
    let (size, written) = (part.size(), path_bounds(&strokes.concat()));
    let mut centres: Vec<Point> = (1..STEPS)
        .flat_map(|column| (1..STEPS).map(move |row| point(size.x * f64::from(column), size.y * f64::from(row))))
        .map(|at| at * (1.0 / f64::from(STEPS)))
        .filter(|&at| edges.encloses(at))
        .collect();
    centres.sort_by(|a, b| a.distance(size * 0.5).total_cmp(&b.distance(size * 0.5)));

    let placed = |(share, degrees): (f64, f64)| {
        let scaled = Transform::shift(-written.centre()).then(&Transform::scale(share * height, share * height));
        let map = scaled.then(&Transform::turn(degrees, false));
        let room = Bounds::of(written.grown(CLEAR).corners().map(|corner| map.apply(corner)));
        let is_free = |at: &&Point| [&edges, &marks].iter().all(|lines| !lines.reaches_into(room.moved(**at)));
        centres.iter().find(is_free).map(|&at| map.then(&Transform::shift(at)))
    };
    let mut tries = SHRINKING.into_iter().flat_map(|share| [(share, 0.0), (share, 90.0)]);
    let Some(map) = tries.find_map(placed).filter(|_| !strokes.is_empty()) else { return false };
    if lines.iter().any(|words| !font::line(words).missing.is_empty()) {
        notes.repair(Code::Label, MISSING, part.drawn_at);
    }
    part.add_features(strokes.into_iter().map(|stroke| Feature::new(Operation::Mark, stroke).mapped(&map)));
    true
}

pub const MISSING: &str = "marked as `?`: a character that the font lacks";

/// The strokes of one line of text, round that middle.
pub fn stroked_text(words: &str, middle: Point, height: f64) -> Vec<Vec<Segment>> {
    let line = font::line(words);
    let centred = Transform::shift(point(-line.width / 2.0, -0.5)).then(&Transform::scale(height, height));
    let map = centred.then(&Transform::shift(middle));
    line.strokes.iter().map(|stroke| stroke.iter().map(|own| own.mapped(&map)).collect()).collect()
}
