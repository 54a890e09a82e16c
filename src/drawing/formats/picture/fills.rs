//! The edges of filled figures, as they show once all are painted. White is no material, and wipes out what it covers.

use super::curves::closed;
use super::painting::Painting;
use super::pens::Use;
use super::{Scene, blamed};
use crate::drawing::layers::Role;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::sketch::Sketch;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Segment, SegmentIndex};
use crate::model::{Code, Paths, ReadAs, Treatment};

type Curves = Vec<(usize, Vec<Segment>)>;

pub fn draw(scene: &Scene<'_>, sketch: &mut Sketch, notes: &mut Notes) -> Result<(), String> {
    let (fills, whites) = (scene.pens.used_as(Use::Fill), scene.pens.used_as(Use::Eraser));
    let is_cut = |&figure: &usize| sketch.role(scene.pens.of(figure)) == Role::Cut;
    for &figure in &fills {
        let figure = &scene.figures[figure];
        figure.runs.iter().try_for_each(|run| sketch.require_real(run)).map_err(|what| blamed(&figure.shape, &what))?;
    }
    let curves = if scene.options.paths == Some(Paths::Whole) {
        whole(&fills, scene)
    } else {
        let (cut, engraved): (Vec<usize>, Vec<usize>) = fills.iter().copied().partition(is_cut);
        let cutting: Vec<usize> = whites.iter().copied().filter(is_cut).collect();
        let holes = white_holes(&cutting, &fills, scene, sketch, notes)?;
        [
            cut_edges(&cut, &cutting, scene, notes)?,
            engraved_loops(&engraved, &[whites.clone(), cut.clone()].concat(), scene)?,
            holes,
        ]
        .concat()
    };
    let erases_a_part = fills.iter().any(is_cut);
    for (pen, curve) in curves {
        sketch.add_curve(pen, curve).map_err(|what| format!("a shape {what}"))?;
    }
    for white in whites.into_iter().filter(|_| !erases_a_part) {
        sketch.leave_out_if_empty(scene.pens.of(white), "white only wipes out what lies under it");
    }
    Ok(())
}

fn whole(figures: &[usize], scene: &Scene<'_>) -> Curves {
    let runs = |&own: &usize| scene.figures[own].runs.iter().map(move |run| (scene.pens.of(own), closed(run)));
    figures.iter().flat_map(runs).collect()
}

/// Where painting hides nothing and adds nothing, the paths keep their own order, starts and directions.
fn as_drawn_if_unchanged(painted: Curves, figures: &[usize], scene: &Scene<'_>) -> Curves {
    let drawn = whole(figures, scene);
    let middles = |curves: &Curves| {
        let mut middles: Vec<[i64; 3]> = Vec::new();
        for (pen, segment) in curves.iter().flat_map(|(pen, path)| path.iter().map(move |segment| (*pen, segment))) {
            let [x, y] = segment.middle().pair().map(|own| (own / WELD).round() as i64);
            middles.extend((segment.length() > WELD).then_some([pen as i64, x, y]));
        }
        middles.sort_unstable();
        middles
    };
    if middles(&painted) == middles(&drawn) { drawn } else { painted }
}

/// Those figures, and the white ones that may lie over them.
fn with_whites(coloured: &[usize], whites: &[usize], scene: &Scene<'_>) -> Vec<usize> {
    let stack = scene.areas.stack(coloured.to_vec());
    let is_over = |&&white: &&usize| {
        scene.areas.near(&stack, scene.figures[white].bounds).last().is_some_and(|&lowest| lowest < white)
    };
    coloured.iter().chain(whites.iter().filter(is_over)).copied().collect()
}

/// Every edge between two colours, or between a colour and the paper.
fn cut_edges(cut: &[usize], whites: &[usize], scene: &Scene<'_>, notes: &mut Notes) -> Result<Curves, String> {
    let painting = Painting::new(with_whites(cut, whites, scene), scene)?;
    let colour = |own: usize| (scene.pens.use_of(own) == Use::Fill).then(|| scene.figures[own].shape.paint().colour);
    let edges = painting.edges(colour, |figure| scene.pens.of(figure));
    let shown = SegmentIndex::new(edges.iter().flat_map(|(_, path)| path).copied().collect());
    for run in cut.iter().flat_map(|&figure| &scene.figures[figure].runs) {
        if !run.iter().any(|segment| shown.is_near(segment, 2.0 * WELD)) {
            notes.repair(Code::AsShown, "not cut: a filled shape that does not show in the picture", run[0].start);
            notes.suggest(Likelihood::Likely, ReadAs::Paths(Paths::Whole));
        }
    }
    if let Some(seam) = painting.seam(colour) {
        notes.repair(Code::AsShown, "filled shapes of one colour that meet edge to edge are one part", seam.middle());
        notes.suggest(Likelihood::Possible, ReadAs::Paths(Paths::Whole));
    }
    Ok(as_drawn_if_unchanged(edges, cut, scene))
}

/// What is painted over an engraving in white, or in the colour of a part, is left clear.
fn engraved_loops(engraved: &[usize], whites: &[usize], scene: &Scene<'_>) -> Result<Curves, String> {
    let pen = |figure: usize| engraved.binary_search(&figure).is_ok().then(|| scene.pens.of(figure));
    let loops = Painting::new(with_whites(engraved, whites, scene), scene)?.loops(pen);
    Ok(as_drawn_if_unchanged(loops, engraved, scene))
}

/// The white shapes that lie on the colour of a part which is drawn with a line round it.
fn white_holes(
    whites: &[usize],
    fills: &[usize],
    scene: &Scene<'_>,
    sketch: &Sketch,
    notes: &mut Notes,
) -> Result<Curves, String> {
    let Scene { figures, areas, pens, .. } = *scene;
    let is_plate = |figure: usize| match pens.use_of(figure) {
        Use::Line => sketch.role(pens.of(figure)) == Role::Cut,
        other => other == Use::Backing,
    };
    let is_coloured = |figure: usize| figures[figure].shape.fill.is_some_and(|fill| !fill.paint.is_white());
    let plates = (0..figures.len()).filter(|&figure| is_plate(figure) && is_coloured(figure));
    let colours = areas.stack(plates.chain(fills.iter().copied()).collect());
    let is_on_a_plate = |&white: &usize| {
        let mut under = figures[white].segments().filter_map(|edge| areas.top_below(&colours, white, edge.middle()));
        under.next().is_some_and(is_plate) && under.all(is_plate)
    };
    let holes: Vec<usize> = whites.iter().copied().filter(is_on_a_plate).collect();
    let loops = Painting::new(holes, scene)?.edges(|_| Some(()), |figure| pens.of(figure));
    for (pen, path) in &loops {
        notes.repair(Code::AsShown, "a white shape on a coloured part is cut out of it", path[0].start);
        notes.suggest(Likelihood::Possible, ReadAs::Layer(sketch.layers[*pen].colour_entry(), Treatment::Mark));
    }
    Ok(loops)
}
