//! The stretches of a picture's lines that show: within their clipping paths, under no fill, and dashed as drawn.

use super::areas::Stack;
use super::painting::Painting;
use super::pens::Use;
use super::{Figure, Paint, Scene, blamed};
use crate::drawing::colour::Colour;
use crate::drawing::layers::Role;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::sketch::{Sketch, is_closed};
use crate::drawing::topology::groups::joined;
use crate::geometry::tolerance::{JOIN, SPECK};
use crate::geometry::{Bounds, Point, Segment, Welder, path_bounds, path_ends, path_length};
use crate::model::{Code, Paths, ReadAs};

/// A line of this width may be meant as material, or as a slot.
const BROAD: f64 = 3.0;

/// One stroke of the pen.
struct Stroke {
    figure: usize,
    path: Vec<Segment>,
}

pub fn draw(scene: &Scene<'_>, sketch: &mut Sketch, notes: &mut Notes) -> Result<(), String> {
    let is_whole = scene.options.paths == Some(Paths::Whole);
    let mut strokes = Vec::new();
    for figure in scene.pens.used_as(Use::Line) {
        let own = &scene.figures[figure];
        own.runs.iter().try_for_each(|run| sketch.require_real(run)).map_err(|what| blamed(&own.shape, &what))?;
        if own.shape.line.as_ref().is_some_and(|line| line.width >= BROAD)
            && sketch.role(scene.pens.of(figure)) == Role::Cut
        {
            let what =
                "a broad line is cut along its middle. To cut round it, use Stroke to Path in your drawing program";
            notes.repair(Code::AsShown, what, own.runs[0][0].start);
        }
        if !is_whole && is_a_clipped_patch(own, scene) {
            notes.repair(Code::AsShown, "a filled shape is cut where its clipping path ends it", own.runs[0][0].start);
            let loops = Painting::new(vec![figure], scene)?.loops(|_| Some(0));
            strokes.extend(loops.into_iter().map(|(_, path)| Stroke { figure, path }));
            continue;
        }
        for run in &own.runs {
            let paths = if is_whole { vec![run.clone()] } else { dashed_and_clipped(own, run, scene, sketch, notes)? };
            strokes.extend(paths.into_iter().map(|path| Stroke { figure, path }));
        }
    }
    if !is_whole {
        strokes = uncovered(strokes, scene, notes);
    }
    for Stroke { figure, path } in strokes {
        sketch.add_curve(scene.pens.of(figure), path).map_err(|what| blamed(&scene.figures[figure].shape, &what))?;
    }
    Ok(())
}

/// A coloured shape with a line round it, of which a clip hides some. Its colour then shows an edge where it has no line.
fn is_a_clipped_patch(figure: &Figure, scene: &Scene<'_>) -> bool {
    let (areas, clip) = (scene.areas, figure.shape.clip);
    let is_hidden = |line: &Segment| !is_within_clip(line, figure, scene);
    figure.shape.fill.is_some_and(|fill| !fill.paint.is_white())
        && figure.runs.iter().all(|run| is_closed(run))
        && areas.may_hide(clip, figure.bounds)
        && figure
            .segments()
            .flat_map(|line| line.split_by(&areas.clip_edges(clip, line.bounds())))
            .any(|piece| is_hidden(&piece))
}

/// For a piece of a figure's line that crosses no edge of its clip.
fn is_within_clip(piece: &Segment, figure: &Figure, scene: &Scene<'_>) -> bool {
    let (areas, clip, reach) = (scene.areas, figure.shape.clip, reach(figure));
    let is_at_an_edge =
        |at: Point| areas.clip_edges(clip, Bounds::around(at, reach)).iter().any(|own| own.distance(at) <= reach);
    areas.lets_through(clip, piece.middle()) || [piece.start, piece.middle(), piece.end].into_iter().all(is_at_an_edge)
}

/// A line shows as long as it is this near to where it could be seen.
fn reach(figure: &Figure) -> f64 {
    figure.shape.line.as_ref().map_or(0.0, |line| line.width / 2.0).max(JOIN)
}

fn dashed_and_clipped(
    figure: &Figure,
    run: &[Segment],
    scene: &Scene<'_>,
    sketch: &mut Sketch,
    notes: &mut Notes,
) -> Result<Vec<Vec<Segment>>, String> {
    let dashes = figure.shape.line.as_ref().and_then(|line| line.dashes.as_ref());
    let paths = sketch.dashed(run.to_vec(), dashes, scene.options).map_err(|what| blamed(&figure.shape, &what))?;
    let (areas, clip) = (scene.areas, figure.shape.clip);
    if !areas.may_hide(clip, figure.bounds) {
        return Ok(paths);
    }
    let shows = |piece: &Segment| is_within_clip(piece, figure, scene);
    let clipped = |path: &Vec<Segment>| stretches(path, |line| areas.clip_edges(clip, line.bounds()), shows);
    let shown: Vec<Vec<Segment>> = paths.iter().flat_map(clipped).collect();
    if total_length(&shown) < total_length(&paths) - JOIN {
        notes.repair(Code::AsShown, "not cut: the stretch of a line that a clipping path hides", run[0].start);
        notes.suggest(Likelihood::Remote, ReadAs::Paths(Paths::Whole));
    }
    Ok(shown)
}

fn total_length(paths: &[Vec<Segment>]) -> f64 {
    paths.iter().map(|path| path_length(path)).sum()
}

/// The stretches of a path that show, where that can change only at some `edges`.
fn stretches(
    path: &[Segment],
    edges: impl Fn(&Segment) -> Vec<Segment>,
    shows: impl Fn(&Segment) -> bool,
) -> Vec<Vec<Segment>> {
    let pieces = path.iter().flat_map(|line| line.split_by(&edges(line))).filter(|piece| piece.length() > SPECK);
    let judged: Vec<(Segment, bool)> = pieces.map(|piece| (piece, shows(&piece))).collect();
    if judged.iter().all(|piece| piece.1) {
        return vec![path.to_vec()];
    }
    let shown = judged.chunk_by(|a, b| a.1 == b.1).filter(|stretch| stretch[0].1);
    shown.map(|stretch| stretch.iter().map(|piece| piece.0).collect()).collect()
}

/// Without the lines that later fills hide. An outline that is only partly hidden stays whole, or it would fall open.
fn uncovered(strokes: Vec<Stroke>, scene: &Scene<'_>, notes: &mut Notes) -> Vec<Stroke> {
    // Black is the fill that a line gets if its writer names none, so it is not taken to hide anything.
    let is_cover = |&figure: &usize| {
        let is_meant = |paint: Paint| {
            paint.is_opaque() && (paint.colour != Colour::Black || scene.figures[figure].is_only_filled())
        };
        scene.pens.use_of(figure) != Use::None
            && scene.figures[figure].shape.fill.is_some_and(|fill| is_meant(fill.paint))
    };
    let covers = scene.areas.stack((0..scene.figures.len()).filter(is_cover).collect());
    let mut is_hidden = vec![false; strokes.len()];
    let mut trimmed = Vec::new();
    for group in touching(&strokes) {
        let first = &strokes[group[0]];
        let rest = shown_stretches(first, &covers, scene);
        if rest.is_empty() && group[1..].iter().all(|&own| shown_stretches(&strokes[own], &covers, scene).is_empty()) {
            notes.repair(Code::AsShown, "not cut: a line that a filled shape hides", first.path[0].start);
            notes.suggest(Likelihood::Likely, ReadAs::Paths(Paths::Whole));
            group.iter().for_each(|&own| is_hidden[own] = true);
        } else if group.len() == 1 && !is_closed(&first.path) && is_rubbed_out(first, &rest, &covers, scene) {
            notes.repair(Code::AsShown, "not cut: the stretch of a line that a white shape hides", first.path[0].start);
            notes.suggest(Likelihood::Remote, ReadAs::Paths(Paths::Whole));
            is_hidden[group[0]] = true;
            trimmed.extend(rest.into_iter().map(|path| Stroke { figure: first.figure, path }));
        }
    }
    strokes.into_iter().zip(is_hidden).filter(|own| !own.1).map(|own| own.0).chain(trimmed).collect()
}

/// The strokes that meet end to end.
fn touching(strokes: &[Stroke]) -> Vec<Vec<usize>> {
    let (mut welder, mut first_at) = (Welder::new(JOIN), Vec::new());
    let ends = strokes.iter().enumerate().flat_map(|(i, stroke)| path_ends(&stroke.path).map(|end| (i, end)));
    let with_first = |(stroke, end): (usize, Point)| {
        let node = welder.weld(end);
        first_at.resize(welder.points.len(), stroke);
        (stroke, first_at[node])
    };
    joined(strokes.len(), ends.map(with_first))
}

/// Those that are painted after the stroke, and meet that box.
fn later_covers(stroke: &Stroke, bounds: Bounds, covers: &Stack, scene: &Scene<'_>) -> Vec<usize> {
    let mut near = scene.areas.near(covers, bounds);
    near.retain(|&cover| cover > stroke.figure);
    near
}

fn shown_stretches(stroke: &Stroke, covers: &Stack, scene: &Scene<'_>) -> Vec<Vec<Segment>> {
    let (areas, later) = (scene.areas, |bounds: Bounds| later_covers(stroke, bounds, covers, scene));
    if later(path_bounds(&stroke.path)).is_empty() {
        return vec![stroke.path.clone()];
    }
    let reach = reach(&scene.figures[stroke.figure]);
    let edges = |line: &Segment| {
        let of_cover =
            |&cover: &usize| areas.edges(cover).meeting(line.bounds()).map(move |i| areas.edges(cover).segments[i]);
        later(line.bounds()).iter().flat_map(of_cover).collect()
    };
    let hides =
        |cover: usize, at: Point| areas.covers(cover, at) && areas.edges(cover).within(at, reach).next().is_none();
    stretches(&stroke.path, edges, |piece| {
        !later(Bounds::around(piece.middle(), 0.0)).into_iter().any(|cover| hides(cover, piece.middle()))
    })
}

/// Whether only the `rest` of it shows because white was laid over it, which is done for no other reason.
fn is_rubbed_out(stroke: &Stroke, rest: &[Vec<Segment>], covers: &Stack, scene: &Scene<'_>) -> bool {
    total_length(rest) < path_length(&stroke.path) - JOIN
        && later_covers(stroke, path_bounds(&stroke.path), covers, scene)
            .into_iter()
            .all(|cover| scene.pens.use_of(cover) == Use::Eraser)
}
