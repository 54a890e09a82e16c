//! The normalising pass. It keeps the records that matter, checks their numbers, and rewrites their geometry in the
//! one plain form that the `dxf` crate reads without loss.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::hatch;
use super::pairs::{CUT_SHORT, Pair, pairs};
use super::space::{Vector, vector};
use super::words::Words;
use crate::drawing::colour::Colour;
use crate::drawing::dashes::Dashes;
use crate::drawing::sketch::{MOST_ENTITIES, too_many};
use crate::text::excerpt;

/// The entities that have geometry, each with the group codes that define it.
const GEOMETRY: [(&str, &[u16]); 9] = [
    ("LINE", &[10, 20, 30, 11, 21, 31]),
    ("CIRCLE", &[10, 20, 30, 40, 210, 220, 230]),
    ("ARC", &[10, 20, 30, 40, 50, 51, 210, 220, 230]),
    ("ELLIPSE", &[10, 20, 30, 11, 21, 31, 40, 41, 42, 210, 220, 230]),
    ("LWPOLYLINE", &[10, 20, 42, 70, 210, 220, 230]),
    ("POLYLINE", &[70, 210, 220, 230]),
    ("VERTEX", &[10, 20, 30, 42, 70]),
    ("SPLINE", &[10, 20, 11, 21, 12, 22, 32, 13, 23, 33, 40, 41, 70, 71]),
    ("INSERT", &[10, 20, 30, 41, 42, 43, 44, 45, 50, 70, 71, 210, 220, 230]),
];
/// Words in a line type's name that make it broken.
const DASHED: [&str; 6] = ["DASH", "CENTER", "HIDDEN", "PHANTOM", "DOT", "DIVIDE"];
pub const BY_BLOCK: Colour = Colour::Numbered(0);
pub const BY_LAYER: Colour = Colour::Numbered(256);

/// What an entity that is never cut may be marked as.
#[derive(Clone)]
pub enum Markable {
    Point(Vector),
    Words(Words),
}

#[derive(Clone, Copy, Default)]
pub enum LineType<'a> {
    #[default]
    ByLayer,
    ByBlock,
    Named(&'a str),
}

/// What the text was made from, which decides how a place in it is named.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Origin {
    #[default]
    Text,
    Binary,
    Dwg,
}

/// An entity, a layer or the head of a block.
#[derive(Clone, Default)]
pub struct Record<'a> {
    pub kind: &'a str,
    pub line: usize,
    /// Its own name, or that of the block that it inserts.
    pub name: &'a str,
    pub layer: &'a str,
    pub colour: Colour,
    pub line_type: LineType<'a>,
    /// By how much its line type's pattern is enlarged.
    pub line_scale: f64,
    /// The height of a polyline's plane.
    pub elevation: f64,
    /// For an edge of a HATCH: whether it is the first.
    pub of_hatch: Option<bool>,
    pub hidden: bool,
    pub in_paper_space: bool,
    /// The geometry, as DXF text. Empty for an entity that is never cut.
    pub plain: String,
    pub markable: Option<Box<Markable>>,
}

#[derive(Default)]
pub struct Block<'a> {
    pub base: Vector,
    pub external: bool,
    pub entities: Vec<Record<'a>>,
}

/// Names are keys in upper case, as CAD programs ignore their case.
#[derive(Default)]
pub struct Document<'a> {
    pub unit_code: i64,
    /// `$MEASUREMENT` chooses imperial patterns, which is some evidence of inches.
    pub is_imperial: bool,
    /// The patterns of the line types that have a gap: dashes, and gaps as negative lengths.
    patterns: FxHashMap<String, Vec<f64>>,
    /// By how much all of them are enlarged.
    line_scale: f64,
    pub layers: FxHashMap<String, Record<'a>>,
    pub blocks: FxHashMap<String, Block<'a>>,
    pub entities: Vec<Record<'a>>,
    origin: Origin,
    /// For each entity of a DWG, its first line and its handle.
    handles: Vec<(usize, &'a str)>,
    section: String,
    block: String,
    seen_entities: bool,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, origin: Origin) -> Result<Self, String> {
        let mut document = Self { origin, line_scale: 1.0, ..Self::default() };
        let mut record: Vec<Pair<'a>> = Vec::new();
        let (mut last_line, mut records) = (0, 0);
        for pair in pairs(text) {
            let pair = pair.map_err(|line| match last_line {
                0 => format!("is not a DXF file: line {line} is no group code. Export the drawing as DXF"),
                _ => format!("{} is no group code, so the file is damaged. Export it again", document.place(line)),
            })?;
            last_line = pair.line;
            records += u64::from(pair.code == 0 && matches!(&document.section[..], "BLOCKS" | "ENTITIES"));
            // Blocks and polylines take a few records beyond their entities.
            if records > 2 * MOST_ENTITIES || record.len() as u64 > 8 * MOST_ENTITIES {
                return Err(too_many());
            }
            if pair.code == 0 {
                document.take(&record)?;
                record.clear();
                if pair.value.eq_ignore_ascii_case("EOF") {
                    break;
                }
            }
            if pair.code == 0 || !record.is_empty() {
                record.push(pair);
            }
        }
        if record.first().is_some_and(|head| head.value.eq_ignore_ascii_case("ENDSEC")) {
            document.take(&record)?;
        }
        // What follows the entities is not needed, so damage there loses nothing.
        if !document.seen_entities || document.section == "BLOCKS" {
            return Err(format!(
                "ends at {} without a complete ENTITIES section. {CUT_SHORT}",
                document.place(last_line)
            ));
        }
        Ok(document)
    }

    pub fn place(&self, line: usize) -> String {
        let handle =
            || self.handles[..self.handles.partition_point(|own| own.0 <= line)].last().map_or("", |own| own.1);
        match self.origin {
            Origin::Text => format!("line {line}"),
            Origin::Binary => format!("value {}", line.div_ceil(2)),
            Origin::Dwg => format!("handle {}", excerpt(handle())),
        }
    }

    /// By its pattern, or by its name, since not every file has the pattern.
    pub fn is_dashed(&self, line_type: &str) -> bool {
        let name = line_type.to_uppercase();
        self.patterns.contains_key(&name) || DASHED.iter().any(|word| name.contains(word))
    }

    /// One of the drawing's units is `scale` millimetres.
    pub fn dashes(&self, line_type: &str, scale: f64) -> Option<Dashes> {
        let pattern = self.patterns.get(&line_type.to_uppercase())?;
        Dashes::new(pattern.iter().map(|length| length * self.line_scale * scale), 0.0)
    }

    fn take(&mut self, record: &[Pair<'a>]) -> Result<(), String> {
        let Some((head, body)) = record.split_first() else { return Ok(()) };
        let is = |kind: &str| head.value.eq_ignore_ascii_case(kind);
        let find = |code: u16| body.iter().find(|pair| pair.code == code);
        let number = |code: u16| find(code).and_then(Pair::number).unwrap_or(0.0);
        let name = || find(2).map_or("", |pair| pair.value).to_uppercase();
        self.handles.extend(find(5).filter(|_| self.origin == Origin::Dwg).map(|handle| (head.line, handle.value)));
        if is("SECTION") {
            self.section = name();
            let variable =
                |name: &str| body.windows(2).find(|pair| pair[0].value.eq_ignore_ascii_case(name))?[1].number();
            self.unit_code = variable("$INSUNITS").map_or(self.unit_code, |code| code as i64);
            self.line_scale = variable("$LTSCALE").filter(|&scale| scale > 0.0).unwrap_or(self.line_scale);
            self.is_imperial |= variable("$MEASUREMENT") == Some(0.0);
        } else if is("ENDSEC") {
            self.seen_entities |= std::mem::take(&mut self.section) == "ENTITIES";
        } else if self.section == "TABLES" && is("LAYER") {
            let mut layer = describe(head, body);
            layer.hidden = number(62) < 0.0 || number(70) as i64 & 1 != 0;
            self.layers.insert(name(), layer);
        } else if self.section == "TABLES" && is("LTYPE") {
            let pattern: Vec<f64> = body.iter().filter(|pair| pair.code == 49).filter_map(Pair::usable).collect();
            self.patterns.extend(pattern.iter().any(|&length| length < 0.0).then(|| (name(), pattern)));
        } else if self.section == "BLOCKS" && is("BLOCK") {
            self.block = name();
            self.plain("BLOCK", &[10, 20], body)?;
            let block = Block {
                base: vector(number(10), number(20), number(30)),
                external: number(70) as i64 & 4 != 0,
                entities: Vec::new(),
            };
            self.blocks.insert(name(), block);
        } else if matches!(&self.section[..], "BLOCKS" | "ENTITIES") && !is("ENDBLK") && !is("SEQEND") {
            let mut entity = describe(head, body);
            if let Some(&(kind, codes)) = GEOMETRY.iter().find(|(kind, _)| is(kind)) {
                self.require_complete(kind, head, body)?;
                (entity.kind, entity.plain) = (kind, self.plain(kind, codes, body)?);
            }
            entity.elevation = number(if is("POLYLINE") { 30 } else { 38 });
            if is("POINT") && [10, 20].iter().all(|&code| find(code).and_then(Pair::usable).is_some()) {
                entity.markable = Some(Markable::Point(vector(number(10), number(20), number(30))).into());
            } else if is("TEXT") || is("MTEXT") || is("ATTRIB") {
                entity.markable = Words::read(head, body).map(|words| Markable::Words(words).into());
            }
            let in_block = self.section == "BLOCKS";
            let list = if in_block {
                &mut self.blocks.entry(self.block.clone()).or_default().entities
            } else {
                &mut self.entities
            };
            let edges = is("HATCH").then(|| hatch::boundary(body)).flatten().unwrap_or_default();
            match list.last_mut() {
                _ if !edges.is_empty() => list.extend(edges.iter().enumerate().map(|(i, edge)| Record {
                    kind: edge.0,
                    plain: plain_edge(edge),
                    of_hatch: Some(i == 0),
                    ..entity.clone()
                })),
                Some(polyline) if entity.kind == "VERTEX" && polyline.kind == "POLYLINE" => {
                    polyline.plain += &entity.plain
                }
                _ if entity.kind == "VERTEX" => list.push(Record { plain: String::new(), ..entity }),
                _ => list.push(entity),
            }
        }
        Ok(())
    }

    /// The crate would fill in a zero for a missing coordinate.
    fn require_complete(&self, kind: &str, head: &Pair<'_>, body: &[Pair<'_>]) -> Result<(), String> {
        let count = |code: u16| body.iter().filter(|pair| pair.code == code).count();
        let needed: &[u16] = match kind {
            "LINE" => &[10, 11],
            "CIRCLE" | "ARC" => &[10, 40],
            "ELLIPSE" => &[10, 11, 40],
            _ => &[],
        };
        if needed.iter().all(|&code| count(code) > 0) && count(10) == count(20) && count(11) == count(21) {
            return Ok(());
        }
        Err(format!("the {kind} at {} lacks a coordinate. Redraw it and export the file again", self.place(head.line)))
    }

    fn plain(&self, kind: &str, codes: &[u16], body: &[Pair<'_>]) -> Result<String, String> {
        let mut plain = String::with_capacity(96);
        plain.extend(["0\n", kind, "\n"]);
        let mut has_vertex = kind != "LWPOLYLINE";
        // Extended data and embedded objects reuse the same codes.
        let own = body.iter().enumerate().take_while(|(_, pair)| pair.code != 101 && pair.code != 1001);
        for (i, pair) in own.filter(|(_, pair)| codes.contains(&pair.code)) {
            // A flat drawing needs no heights, so a bad one is no fault.
            if (30..=33).contains(&pair.code) && pair.usable().is_none() {
                continue;
            }
            let number = pair.usable().ok_or_else(|| {
                let (place, value) = (self.place(pair.line), excerpt(pair.value));
                format!("{place}: `{value}` in a {kind} is no usable number. Redraw it and export the file again")
            })?;
            has_vertex |= pair.code == 10;
            // Writing to a string cannot fail.
            let _ = match pair.code {
                20 | 42 if !has_vertex => Ok(()),
                70 | 71 => writeln!(plain, "{}\n{}", pair.code, number as i16),
                code if pair.value.contains(',') => writeln!(plain, "{code}\n{number}"),
                code => writeln!(plain, "{code}\n{}", pair.value),
            };
            // The crate drops a spline's point that has no height.
            if kind == "SPLINE" && matches!(pair.code, 20 | 21) {
                let height = body.get(i + 1).filter(|next| next.code == pair.code + 10).and_then(Pair::usable);
                let _ = writeln!(plain, "{}\n{}", pair.code + 10, height.unwrap_or(0.0));
            }
        }
        Ok(plain)
    }
}

fn plain_edge((kind, codes): &hatch::Edge) -> String {
    let line = |&(code, value): &(u16, f64)| match code {
        70 | 71 => format!("{code}\n{}\n", value as i16),
        _ => format!("{code}\n{value}\n"),
    };
    // The crate gives a polyline's Y and bulge to its last vertex, so there must be one.
    let is_early = |pair: &&(u16, f64)| *kind == "LWPOLYLINE" && pair.0 != 10;
    let flags = codes.iter().take_while(is_early).filter(|pair| pair.0 == 70);
    format!("0\n{kind}\n") + &flags.chain(codes.iter().skip_while(is_early)).map(line).collect::<String>()
}

fn describe<'a>(head: &Pair<'a>, body: &[Pair<'a>]) -> Record<'a> {
    let mut record = Record {
        kind: head.value,
        line: head.line,
        layer: "0",
        colour: BY_LAYER,
        line_scale: 1.0,
        ..Record::default()
    };
    let mut true_colour = None;
    for pair in body.iter().take_while(|pair| pair.code != 101) {
        match pair.code {
            2 => record.name = pair.value,
            8 => record.layer = pair.value,
            6 if pair.value.eq_ignore_ascii_case("BYBLOCK") => record.line_type = LineType::ByBlock,
            6 if !pair.value.eq_ignore_ascii_case("BYLAYER") => record.line_type = LineType::Named(pair.value),
            48 => record.line_scale = pair.usable().filter(|&scale| scale > 0.0).unwrap_or(1.0),
            420 => true_colour = pair.number().map(|rgb| rgb as i64),
            60 => record.hidden = pair.number() == Some(1.0),
            62 => {
                record.colour =
                    pair.number().map_or(BY_LAYER, |colour| Colour::Numbered(i64::from(colour as i32).abs()))
            }
            67 => record.in_paper_space = pair.number() == Some(1.0),
            _ => {}
        }
    }
    if let Some(rgb) = true_colour {
        // A number beside it is the writer's own choice of the nearest.
        let own = Some(record.colour).filter(|colour| ![BY_BLOCK, BY_LAYER, Colour::PLAIN].contains(colour));
        record.colour = own.unwrap_or(Colour::from_rgb(rgb));
    }
    record
}
