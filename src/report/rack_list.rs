//! What the rack holds: for the terminal, as JSON and as a stock list.

use std::path::PathBuf;

use serde::Serialize;

use super::quote::as_text;
use crate::geometry::corners::{Corners, contours};
use crate::job::Label;
use crate::model::Unit;
use crate::rack::Piece;
use crate::stored::leftover_dxf;
use crate::text::{excerpt, trimmed};

#[derive(Serialize)]
pub struct PieceRecord<'a> {
    id: &'a str,
    material: Option<&'a str>,
    thickness: Option<f64>,
    count: usize,
    remnant: bool,
    length: f64,
    width: f64,
    area: f64,
    room: [f64; 2],
    price: Option<f64>,
    heat: Option<&'a str>,
    parent: Option<&'a str>,
    at: Option<[f64; 2]>,
    contours: Option<Vec<Corners>>,
}

impl<'a> PieceRecord<'a> {
    pub fn new(Piece { id, grade, heat, stock, room, parent, at }: &'a Piece) -> Self {
        Self {
            id,
            material: grade.name.as_deref(),
            thickness: grade.millimetres().ok().flatten(),
            count: stock.count,
            remnant: stock.remnant.is_some(),
            length: stock.size.x,
            width: stock.size.y,
            area: stock.area(),
            room: room.pair(),
            price: stock.price,
            heat: heat.as_deref(),
            parent: parent.as_deref(),
            at: *at,
            contours: stock.remnant.as_ref().map(contours),
        }
    }
}

/// The first is the heading.
pub fn rack_rows(pieces: &[Piece], unit: Unit) -> Vec<[String; 7]> {
    let row = |piece: &Piece| {
        let Piece { id, grade, heat, stock, room, .. } = piece;
        let room = if piece.is_rectangle() { String::new() } else { unit.size(*room) };
        let price = stock.price.map(|own| format!("{own:.2}")).unwrap_or_default();
        [
            excerpt(id),
            stock.count.to_string(),
            grade.describe(unit),
            stock.name(unit),
            room,
            price,
            excerpt(heat.as_deref().unwrap_or_default()),
        ]
    };
    let heading = ["Id", "Count", "Material", "Piece", "Clear room", "Price each", "Heat"].map(String::from);
    [heading].into_iter().chain(pieces.iter().map(row)).collect()
}

pub fn rack_table(pieces: &[Piece], unit: Unit) -> String {
    let rows = rack_rows(pieces, unit);
    let widths: [usize; 7] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; 7]| {
        let cells: Vec<String> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        format!("{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// A file's path and its bytes.
type File = (PathBuf, Vec<u8>);

/// The stock list, and a drawing for each remnant that is no rectangle, at the path that is given for its id.
pub fn rack_export(pieces: &[Piece], unit: Unit, mut path_for: impl FnMut(&str) -> PathBuf) -> (Vec<u8>, Vec<File>) {
    let (mut rows, mut drawings) = (Vec::new(), Vec::new());
    for piece in pieces {
        let mut drawing = None;
        if let Some(shape) = piece.stock.remnant.as_ref().filter(|_| !piece.is_rectangle()) {
            let (path, label) =
                (path_for(&piece.id).with_extension("dxf"), Label { grade: piece.grade.clone(), job: None });
            drawing = path.file_name().map(|name| format!("./{}", name.to_string_lossy()));
            drawings.push((path, leftover_dxf(std::slice::from_ref(shape), &label)));
        }
        rows.push((piece, drawing));
    }
    (stock_list(&rows, unit), drawings)
}

/// Each piece comes with the name of its drawing, if it needs one.
fn stock_list(pieces: &[(&Piece, Option<String>)], unit: Unit) -> Vec<u8> {
    // The unit stands in each cell, and a number has more than three decimals, so that nothing can be misread.
    let length = |own: f64| {
        let number = trimmed(own / unit.millimetres(), 6);
        let may_be_thousands = number.split_once('.').is_some_and(|own| own.1.len() == 3);
        format!("{number}{}{}", if may_be_thousands { "0" } else { "" }, unit.name())
    };
    let mut writer = csv::Writer::from_writer(
        "\u{feff}id,material,thickness,length,width,count,price,heat,remnant\n".as_bytes().to_vec(),
    );
    for (Piece { id, grade, heat, stock, .. }, drawing) in pieces {
        let [id, material, heat] =
            [Some(id), grade.name.as_ref(), heat.as_ref()].map(|own| as_text(own.map_or("", |own| own)));
        let [thickness, x, y] = [grade.millimetres().ok().flatten(), Some(stock.size.x), Some(stock.size.y)]
            .map(|own| own.map(length).unwrap_or_default());
        let price = stock.price.map(|own| format!("{own:.2}")).unwrap_or_default();
        let remnant = drawing.clone().unwrap_or(if stock.remnant.is_some() { "yes" } else { "no" }.into());
        let cells = [id, material, thickness, x, y, stock.count.to_string(), price, heat, remnant];
        writer.write_record(cells).expect("the rows are equally long, and in memory");
    }
    writer.into_inner().expect("it is in memory")
}
