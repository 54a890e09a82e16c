//! Walks model space and its blocks, and sorts every entity into cut, mark or left out.

use ::dxf::entities::{EntityType, Insert};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curves::Curve;
use super::records::{BY_BLOCK, BY_LAYER, Document, LineType, Markable, Record};
use super::relief::{Lie, Relief};
use super::space::{Frame, Vector, vector};
use super::words::MOST_CHARACTERS;
use super::{FLATTEN, curves};
use crate::drawing::dashes::Dashes;
use crate::drawing::layers::{Pen, Role, Style};
use crate::drawing::marking::label::MISSING;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::{MOST_ENTITIES, MOST_SAMPLES, Sketch, too_many};
use crate::geometry::Fitter;
use crate::model::{Code, Unit};
use crate::text::{counted, excerpt};

const DEEPEST_BLOCK: usize = 32;
/// Entities handed to the `dxf` crate at once. Its entities are large.
const BATCH: usize = 1000;

enum Item {
    Curve(Curve),
    Insert(Box<Insert>),
    NotCut,
}

/// How an entity is drawn, after what it takes from its layer and its block.
struct Inherited<'a> {
    pen: Pen<'a>,
    line_type: &'a str,
}

struct Expander<'a> {
    document: &'a Document<'a>,
    options: &'a ReadOptions,
    blocks: &'a FxHashMap<&'a str, Vec<Item>>,
    /// Each pen's place among the sketch's layers.
    pens: FxHashMap<Pen<'a>, usize>,
    layers: FxHashMap<&'a str, Option<&'a Record<'a>>>,
    dashed: FxHashMap<&'a str, bool>,
    lacks_letters: bool,
    fitter: Fitter,
    guessed_degrees: usize,
    relief: Relief,
    sketch: Sketch,
}

pub fn expand(document: &Document<'_>, unit: Unit, options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    let model = load(&document.entities)?;
    let loaded = document.blocks.iter().map(|(name, block)| Ok((&name[..], load(&block.entities)?)));
    let blocks = loaded.collect::<Result<FxHashMap<&str, Vec<Item>>, String>>()?;
    let seen = |view: Frame| -> Result<Expander<'_>, String> {
        let mut expander = Expander::new(document, options, &blocks, unit);
        expander.count(&document.entities, &model, &mut Vec::new(), &mut FxHashMap::default())?;
        let pen = Inherited { pen: Pen { layer: "0", ..Pen::default() }, line_type: "" };
        let to_millimetres = Frame::scale(vector(1.0, 1.0, 1.0) * unit.millimetres());
        expander.place(&document.entities, &model, &to_millimetres.then(&view), &pen)?;
        Ok(expander)
    };
    let from_above = seen(Frame::shift(Vector::default()))?;
    let Some(normal) = from_above.relief.tilted_plane() else { return from_above.finish(notes) };
    notes.warn(Code::NotFlat, format!(
        "it lies {:.0} degrees out of the XY plane, and is laid flat with its {} side up. Places are given in that view",
        normal.z.acos().to_degrees(),
        side_name(normal)
    ));
    seen(Frame::facing(normal))?.finish(notes)
}

fn side_name(normal: Vector) -> &'static str {
    const SQUARE: f64 = 0.01;
    match (normal.z > SQUARE, normal.y < -SQUARE) {
        (true, _) => "upper",
        (_, true) => "front",
        _ => "right",
    }
}

/// One item for each record, as the `dxf` crate reads its plain form.
fn load(records: &[Record<'_>]) -> Result<Vec<Item>, String> {
    let batches = records.par_chunks(BATCH).map(|batch| {
        let mut text = String::from("0\nSECTION\n2\nENTITIES\n");
        for record in batch {
            text.extend([&record.plain[..], if record.kind == "POLYLINE" { "0\nSEQEND\n" } else { "" }]);
        }
        text += "0\nENDSEC\n0\nEOF\n";
        let unreadable = |why: String| {
            format!("an entity after line {} cannot be read ({why}). Export the file again", batch[0].line)
        };
        let drawing = ::dxf::Drawing::load(&mut text.as_bytes()).map_err(|error| unreadable(error.to_string()))?;
        let mut entities = drawing.entities();
        let items = batch.iter().map(|record| {
            if record.plain.is_empty() {
                return Ok(Item::NotCut);
            }
            Ok(match &entities.next().ok_or_else(|| unreadable("it was lost".into()))?.specific {
                EntityType::Insert(insert) => Item::Insert(Box::new(insert.clone())),
                entity => curves::curve(entity, record.elevation).map_or(Item::NotCut, Item::Curve),
            })
        });
        items.collect::<Result<Vec<Item>, String>>()
    });
    Ok(batches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

fn copies(insert: &Insert) -> (i16, i16) {
    (insert.column_count.max(1), insert.row_count.max(1))
}

impl<'a> Expander<'a> {
    fn new(
        document: &'a Document<'a>,
        options: &'a ReadOptions,
        blocks: &'a FxHashMap<&'a str, Vec<Item>>,
        unit: Unit,
    ) -> Self {
        let mut sketch = Sketch::new(unit, Unit::from_header(document.unit_code));
        sketch.is_imperial = document.is_imperial;
        Self {
            document,
            options,
            blocks,
            pens: FxHashMap::default(),
            layers: FxHashMap::default(),
            dashed: FxHashMap::default(),
            lacks_letters: false,
            fitter: Fitter::new(options.curve_tolerance, MOST_SAMPLES),
            guessed_degrees: 0,
            relief: Relief::default(),
            sketch,
        }
    }

    fn finish(mut self, notes: &mut Notes) -> Result<Sketch, String> {
        self.report_relief(notes)?;
        if self.lacks_letters {
            notes.warn(Code::Label, MISSING.into());
        }
        if self.guessed_degrees > 0 {
            let splines = counted(self.guessed_degrees, "spline");
            notes.warn(
                Code::NotApplied,
                format!("the degree of {splines} is missing, and is taken from the knots. Check the shape"),
            );
        }
        Ok(self.sketch)
    }

    /// What is left out of level once the drawing has been turned as well as it can be.
    fn report_relief(&mut self, notes: &mut Notes) -> Result<(), String> {
        let those = |lie: Lie| self.relief.raised.iter().filter(move |raised| raised.lie == lie);
        if let Some(tilted) = those(Lie::Tilted).next() {
            let place = self.document.place(tilted.line);
            return Err(format!("is not flat: the entity at {place} lies in another plane than the rest. {FLATTEN}"));
        }
        if let Some(first) = those(Lie::Sloping).next() {
            let (lines, place) = (counted(those(Lie::Sloping).count(), "line"), self.document.place(first.line));
            notes.warn(
                Code::NotFlat,
                format!(
                    "the heights of {lines} vary, the first at {place}. It is read as seen from above: check the sizes"
                ),
            );
        }
        self.sketch.uprights = those(Lie::Upright).flat_map(|raised| raised.ends).collect();
        Ok(())
    }

    /// The size and the depth of a list once expanded. It refuses a runaway before any work is done.
    fn count(
        &self,
        records: &[Record<'_>],
        items: &[Item],
        within: &mut Vec<String>,
        known: &mut FxHashMap<String, (u64, usize)>,
    ) -> Result<(u64, usize), String> {
        let (mut total, mut depth) = (0, 0);
        for (record, item) in records.iter().zip(items).filter(|(record, _)| !record.in_paper_space) {
            total += match item {
                Item::Insert(insert) => {
                    let name = record.name.to_uppercase();
                    let fault = |what: &str| {
                        format!(
                            "the INSERT at {}: block `{}` {what}",
                            self.document.place(record.line),
                            excerpt(record.name)
                        )
                    };
                    let too_deep =
                        || fault(&format!("is nested over the limit of {DEEPEST_BLOCK} deep. Explode the blocks"));
                    let block = self.document.blocks.get(&name).filter(|block| !block.external);
                    let block =
                        block.ok_or_else(|| fault("is not in the file. Bind or explode it, and export again"))?;
                    if within.contains(&name) {
                        return Err(fault("contains itself. Remove that insert, or explode the block"));
                    }
                    if !known.contains_key(&name) && within.len() < DEEPEST_BLOCK {
                        within.push(name.clone());
                        let counted = self.count(&block.entities, &self.blocks[&name[..]], within, known)?;
                        within.pop();
                        known.insert(name.clone(), counted);
                    }
                    let &(size, below) =
                        known.get(&name).filter(|known| known.1 < DEEPEST_BLOCK).ok_or_else(too_deep)?;
                    depth = depth.max(below + 1);
                    copies(insert).0 as u64 * copies(insert).1 as u64 * size.max(1)
                }
                Item::Curve(curve) => curve.weight(),
                Item::NotCut => 1,
            };
            if total > MOST_ENTITIES {
                return Err(too_many());
            }
        }
        Ok((total, depth))
    }

    fn inherited(&mut self, record: &Record<'a>, parent: &Inherited<'a>) -> Inherited<'a> {
        let name = if record.layer == "0" { parent.pen.layer } else { record.layer };
        let layer = *self.layers.entry(name).or_insert_with(|| self.document.layers.get(&name.to_uppercase()));
        let line_type = match (record.line_type, layer.map(|layer| layer.line_type)) {
            (LineType::ByBlock, _) => parent.line_type,
            (LineType::Named(name), _) | (_, Some(LineType::Named(name))) => name,
            _ => "",
        };
        let is_dashed = *self.dashed.entry(line_type).or_insert_with(|| self.document.is_dashed(line_type));
        let is_shading = record.of_hatch.is_some() && !self.options.cut_hatches;
        let is_hidden = record.hidden || layer.is_some_and(|layer| layer.hidden);
        let pen = Pen {
            layer: name,
            colour: match record.colour {
                BY_BLOCK => parent.pen.colour,
                BY_LAYER => layer.map(|layer| layer.colour).filter(|&colour| colour != BY_LAYER).unwrap_or_default(),
                own => own,
            },
            style: match (is_shading, is_dashed) {
                (true, _) => Style::Fill,
                (_, true) => Style::Dashed,
                _ => Style::Line,
            },
            left_out: parent.pen.left_out.or(is_hidden.then_some("frozen or off")),
            is_shading,
            ..Pen::default()
        };
        Inherited { pen, line_type }
    }

    fn place(
        &mut self,
        records: &[Record<'a>],
        items: &[Item],
        map: &Frame,
        parent: &Inherited<'a>,
    ) -> Result<(), String> {
        let document = self.document;
        for (record, item) in records.iter().zip(items) {
            let own = self.inherited(record, parent);
            let pen = &own.pen;
            let layer = *self.pens.entry(pen.clone()).or_insert_with(|| self.sketch.add_layer(pen, self.options));
            let purpose = self.sketch.layers[layer].purpose;
            // Beside other lines, a hatch is only shading, unless its layer is engraved.
            let is_shading = pen.is_shading && (purpose.is_guess || !matches!(purpose.role, Role::Mark | Role::Hatch));
            let fault = |what: &str| format!("the {} at {} {what}", record.kind, document.place(record.line));
            match (item, record.markable.as_deref()) {
                // A hatch that is left out counts once.
                _ if record.of_hatch == Some(false) && (record.in_paper_space || is_shading) => {}
                _ if record.in_paper_space => self.sketch.skip("in paper space".into()),
                _ if is_shading => {
                    self.sketch.has_hatches = true;
                    self.sketch.skip("of type HATCH".into());
                }
                (Item::Insert(insert), _) => self.insert(record, insert, map, &own)?,
                (Item::Curve(curve), _) => {
                    let dashes = (pen.style == Style::Dashed)
                        .then(|| document.dashes(own.line_type, record.line_scale * map.flat().stretch()));
                    self.curve(curve, layer, dashes.flatten(), map, record.line).map_err(|what| fault(&what))?;
                }
                (Item::NotCut, Some(markable)) if self.mark(markable, layer, map).map_err(|what| fault(&what))? => {}
                (Item::NotCut, _) => self.sketch.skip(format!("of type {}", excerpt(record.kind))),
            }
        }
        Ok(())
    }

    fn curve(
        &mut self,
        curve: &Curve,
        layer: usize,
        dashes: Option<Dashes>,
        map: &Frame,
        line: usize,
    ) -> Result<(), String> {
        if !self.sketch.wants_curves(layer, 1) {
            return Ok(());
        }
        let whole = curve.segments(map, &mut self.fitter)?;
        for stretch in self.sketch.dashed(whole, dashes.as_ref(), self.options)? {
            self.sketch.add_curve(layer, stretch)?;
        }
        self.guessed_degrees += usize::from(curve.has_guessed_degree(map));
        if self.sketch.role(layer) == Role::Cut {
            curve.survey(map, &mut self.relief, line);
        }
        Ok(())
    }

    /// Whether its layer has it marked.
    fn mark(&mut self, markable: &Markable, layer: usize, map: &Frame) -> Result<bool, String> {
        let own = &mut self.sketch.layers[layer];
        match markable {
            Markable::Point(at) => {
                own.points += 1;
                let is_marked = self.options.spots && !matches!(own.purpose.role, Role::Skip(_));
                self.sketch.points.extend(is_marked.then(|| (layer, map.apply(*at).flat())));
                Ok(is_marked)
            }
            Markable::Words(words) => {
                own.texts += 1;
                if !own.purpose.marks_text {
                    return Ok(false);
                }
                if words.is_too_long {
                    return Err(format!("a text is over the limit of {MOST_CHARACTERS} characters. Split it"));
                }
                let set = words.set(&words.frame.then(map).flat());
                self.lacks_letters |= set.lacks_letters;
                for stroke in set.strokes {
                    self.sketch.admit(&stroke)?;
                    self.sketch.lettering.push((layer, stroke));
                }
                Ok(true)
            }
        }
    }

    fn insert(&mut self, record: &Record<'a>, insert: &Insert, map: &Frame, pen: &Inherited<'a>) -> Result<(), String> {
        let name = record.name.to_uppercase();
        let (document, blocks) = (self.document, self.blocks);
        let block = &document.blocks[&name];
        let factors = vector(insert.x_scale_factor, insert.y_scale_factor, insert.z_scale_factor);
        let scaled = Frame::shift(block.base * -1.0).then(&Frame::scale(factors));
        let turned = Frame::turn(insert.rotation, (&insert.location).into());
        let outer = turned.then(&Frame::plane((&insert.extrusion_direction).into(), 0.0)).then(map);
        let (columns, rows) = copies(insert);
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
            let cell = Frame::shift(vector(
                f64::from(column) * insert.column_spacing,
                f64::from(row) * insert.row_spacing,
                0.0,
            ));
            self.place(&block.entities, &blocks[&name[..]], &scaled.then(&cell).then(&outer), pen)?;
        }
        Ok(())
    }
}
