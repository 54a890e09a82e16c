//! The normalising pass. It keeps the records that matter, checks their numbers, and rewrites their geometry in the
//! one plain form that the `dxf` crate reads without loss.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::pairs::{CUT_SHORT, Pair, pairs};
use super::{MOST_ENTITIES, too_many};
use crate::geometry::{Point, point};
use crate::text::excerpt;

/// The entities that have geometry, each with the group codes that define it.
const GEOMETRY: [(&str, &[u16]); 9] = [
    ("LINE", &[10, 20, 11, 21]),
    ("CIRCLE", &[10, 20, 30, 40, 210, 220, 230]),
    ("ARC", &[10, 20, 30, 40, 50, 51, 210, 220, 230]),
    ("ELLIPSE", &[10, 20, 11, 21, 31, 40, 41, 42, 210, 220, 230]),
    ("LWPOLYLINE", &[10, 20, 42, 70, 210, 220, 230]),
    ("POLYLINE", &[70, 210, 220, 230]),
    ("VERTEX", &[10, 20, 42, 70]),
    ("SPLINE", &[10, 20, 11, 21, 12, 22, 13, 23, 40, 41, 70, 71]),
    ("INSERT", &[10, 20, 41, 42, 44, 45, 50, 70, 71, 210, 220, 230]),
];
/// Words in a line type's name that make it broken.
const DASHED: [&str; 6] = ["DASH", "CENTER", "HIDDEN", "PHANTOM", "DOT", "DIVIDE"];
pub const BY_BLOCK: i64 = 0;
pub const BY_LAYER: i64 = 256;

/// An entity, a layer or the head of a block.
#[derive(Clone, Default)]
pub struct Record<'a> {
    pub kind: &'a str,
    pub line: usize,
    /// Its own name, or that of the block that it inserts.
    pub name: &'a str,
    pub layer: &'a str,
    pub colour: i64,
    /// `None` if the layer decides.
    pub dashed: Option<bool>,
    pub hidden: bool,
    pub in_paper_space: bool,
    /// The geometry, as DXF text. Empty for an entity that is never cut.
    pub plain: String,
}

#[derive(Default)]
pub struct Block<'a> {
    pub base: Point,
    pub external: bool,
    pub entities: Vec<Record<'a>>,
}

/// Names are keys in upper case, as CAD programs ignore their case.
#[derive(Default)]
pub struct Document<'a> {
    pub unit_code: i64,
    pub layers: FxHashMap<String, Record<'a>>,
    pub blocks: FxHashMap<String, Block<'a>>,
    pub entities: Vec<Record<'a>>,
    binary: bool,
    section: String,
    block: String,
    seen_entities: bool,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, binary: bool) -> Result<Self, String> {
        let mut document = Self { binary, ..Self::default() };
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
        if self.binary { format!("value {}", line.div_ceil(2)) } else { format!("line {line}") }
    }

    fn take(&mut self, record: &[Pair<'a>]) -> Result<(), String> {
        let Some((head, body)) = record.split_first() else { return Ok(()) };
        let is = |kind: &str| head.value.eq_ignore_ascii_case(kind);
        let find = |code: u16| body.iter().find(|pair| pair.code == code);
        let number = |code: u16| find(code).and_then(Pair::number).unwrap_or(0.0);
        let name = || find(2).map_or("", |pair| pair.value).to_uppercase();
        if is("SECTION") {
            self.section = name();
            if let Some(pair) = body.windows(2).find(|pair| pair[0].value.eq_ignore_ascii_case("$INSUNITS")) {
                self.unit_code = pair[1].number().unwrap_or(0.0) as i64;
            }
        } else if is("ENDSEC") {
            self.seen_entities |= std::mem::take(&mut self.section) == "ENTITIES";
        } else if self.section == "TABLES" && is("LAYER") {
            let mut layer = describe(head, body);
            layer.hidden = layer.colour < 0 || number(70) as i64 & 1 != 0;
            self.layers.insert(name(), layer);
        } else if self.section == "BLOCKS" && is("BLOCK") {
            self.block = name();
            self.plain("BLOCK", &[10, 20], body)?;
            let block = Block {
                base: point(number(10), number(20)),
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
            let in_block = self.section == "BLOCKS";
            let list = if in_block {
                &mut self.blocks.entry(self.block.clone()).or_default().entities
            } else {
                &mut self.entities
            };
            match list.last_mut() {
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
        for pair in body
            .iter()
            .take_while(|pair| pair.code != 101 && pair.code != 1001)
            .filter(|pair| codes.contains(&pair.code))
        {
            let number = pair.number().filter(|number| number.abs() < 1e100).ok_or_else(|| {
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
            if kind == "SPLINE" && matches!(pair.code, 20 | 21) {
                plain += if pair.code == 20 { "30\n0\n" } else { "31\n0\n" };
            }
        }
        Ok(plain)
    }
}

fn describe<'a>(head: &Pair<'a>, body: &[Pair<'a>]) -> Record<'a> {
    let mut record = Record { kind: head.value, line: head.line, layer: "0", colour: BY_LAYER, ..Record::default() };
    for pair in body.iter().take_while(|pair| pair.code != 101) {
        match pair.code {
            2 => record.name = pair.value,
            8 => record.layer = pair.value,
            6 if !pair.value.eq_ignore_ascii_case("BYLAYER") => {
                let name = pair.value.to_uppercase();
                record.dashed = Some(DASHED.iter().any(|word| name.contains(word)));
            }
            60 => record.hidden = pair.number() == Some(1.0),
            62 => record.colour = pair.number().map_or(BY_LAYER, |colour| colour as i32 as i64),
            67 => record.in_paper_space = pair.number() == Some(1.0),
            _ => {}
        }
    }
    record
}
