//! What the columns of a cut list hold, by their headings, and what its title says.

use super::grade_cells::{MATERIAL_HEADINGS, THICKNESS_HEADINGS};
use super::rows::{Row, heading_key, heading_unit, whole_number, with_unit};
use crate::formats::is_drawing;
use crate::job::order::line_keys::{LINE_KEYS, LineKey};
use crate::model::{OrderLine, Unit};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    File,
    Quantity,
    Units,
    Flags,
    Material,
    Thickness,
    /// Says yes if the row is to be cut, and yes if it is not.
    On,
    Off,
    /// The row's place, such as 1.2, and its depth among assemblies.
    Item,
    Level,
    Length,
    Width,
    Height,
    Diameter,
    /// Of a plain shape, where another column names files.
    Name,
}

pub const SIZES: [Column; 4] = [Column::Length, Column::Width, Column::Height, Column::Diameter];

const OF_FILES: &str = "file filename dxf dxffile path filepath drawing datei dateiname fichier archivo arquivo";
const OF_NAMES: &str = "part partname name partno partnumber partnum partid pn drawingno drawingnumber dwgno \
    drawingname teilenummer teilenr artikelnummer zeichnungsnummer référence mark piecemark sku label bezeichnung \
    benennung description";
const OF_QUANTITIES: &str = "quantity qty count pcs pieces copies amount anzahl menge quantité cantidad quantidade \
    qtyreq qtyreqd qtyrequired quantityrequired orderqty qtyordered qtyper qtyperassembly numberofparts noofparts \
    nooff qté stück stk stückzahl aantal";
const OF_TOTALS: &str = "totalqty totalquantity qtytotal extqty extendedqty gesamtmenge";

/// The headings of each column, the likeliest first.
const HEADINGS: [&[&str]; 15] = [
    &[OF_FILES, OF_NAMES],
    &[OF_QUANTITIES, OF_TOTALS],
    &["drawingunits"],
    &["flags remedy"],
    MATERIAL_HEADINGS,
    THICKNESS_HEADINGS,
    &["enabled enable active include included makebuy makeorbuy bomstructure aktiv"],
    &["disabled exclude excluded suppressed skip"],
    &["item itemno itemnumber pos position"],
    &["level lvl bomlevel ebene stufe"],
    &["length länge longueur largo"],
    &["width breite largeur ancho"],
    &["height höhe hauteur alto"],
    &["diameter dia durchmesser diamètre diámetro"],
    &["name partname", OF_NAMES],
];

/// Where each of [`HEADINGS`] is, and then each of [`LINE_KEYS`].
pub type Columns = [Option<usize>; HEADINGS.len() + LINE_KEYS.len()];

fn words(lists: &'static [&'static str]) -> impl Iterator<Item = &'static str> {
    lists.iter().flat_map(|list| list.split(' '))
}

/// Every heading that is known, with the likeliest of each column first.
pub fn all_headings() -> impl Iterator<Item = Vec<&'static str>> {
    HEADINGS.into_iter().chain(LINE_KEYS.iter().map(|key| key.headings)).map(|lists| words(lists).collect())
}

pub fn place_of_key(name: &str) -> usize {
    HEADINGS.len() + LINE_KEYS.iter().position(|key| key.name == name).expect("it is one of the keys")
}

pub fn heads_files(heading: &str) -> bool {
    words(&[OF_FILES]).any(|own| own == heading_key(heading))
}

/// Its quantities are those of the whole order, and not of one assembly.
pub fn heads_totals(heading: &str) -> bool {
    words(&[OF_TOTALS]).any(|own| own == heading_key(heading))
}

/// Those that may name drawings, the likeliest first.
pub fn naming_columns(heading: &Row) -> Vec<usize> {
    let keys: Vec<String> = heading.cells.iter().map(|cell| heading_key(cell)).collect();
    let place = |name: &str| (0..keys.len()).find(|&own| keys[own] == name && is_word(&heading.cells[own]));
    words(HEADINGS[Column::File as usize]).filter_map(place).collect()
}

pub fn known(columns: &Columns) -> usize {
    columns.iter().flatten().count()
}

pub fn has_sizes(columns: &Columns) -> bool {
    let [length, width, height, diameter] = SIZES.map(|column| usize::from(columns[column as usize].is_some()));
    diameter > 0 || length + width + height >= 2
}

/// Whether it could be a label, as against a file's name or a part's number.
pub fn is_word(cell: &str) -> bool {
    !is_drawing(cell) && !cell.contains(|c: char| c.is_ascii_digit())
}

/// The columns that the row heads, if it is a heading and not a part with a name like one.
pub fn as_heading(row: &Row) -> Option<Columns> {
    let keys: Vec<String> = row.cells.iter().map(|cell| heading_key(cell)).collect();
    let mut columns = Columns::default();
    for (column, names) in columns.iter_mut().zip(all_headings()) {
        *column = names.iter().find_map(|name| keys.iter().position(|key| key == name));
    }
    columns[Column::File as usize] = naming_columns(row).first().copied();
    let has_number = row.filled().any(|(_, cell)| whole_number(cell).is_ok());
    let is_plain = columns[Column::Quantity as usize].is_some() || !has_number;
    ((columns[Column::File as usize].is_some() || has_sizes(&columns)) && is_plain && !row.is_comment())
        .then_some(columns)
}

/// Takes the customer, the order, the due date and the material from a row above the heading: `Customer: Acme`, the same in two cells,
/// or `Purchase order 4471`. Says whether it had any.
pub fn read_title(row: &Row, line: &mut OrderLine) -> bool {
    let cells: Vec<&str> = row.filled().map(|own| own.1).collect();
    let mut has_any = false;
    for (place, cell) in cells.iter().enumerate() {
        let in_next_cell = cells.get(place + 1).filter(|next| !next.ends_with(':')).map(|next| (*cell, *next));
        let numbered = cell.rsplit_once([' ', '#']).filter(|own| !is_word(own.1));
        let readings = [cell.split_once(':').filter(|own| !own.1.trim().is_empty()), numbered, in_next_cell];
        let is_read = |(label, value): (&str, &str)| {
            let name = heading_key(label);
            let is_it = |key: &&LineKey| match key.name {
                "customer" | "order" | "due" => key.headings.contains(&&name[..]),
                // `Material list` is only a title.
                "material" => cell.contains(':') && MATERIAL_HEADINGS.contains(&&name[..]),
                "thickness" => cell.contains(':') && THICKNESS_HEADINGS.contains(&&name[..]) && !name.starts_with('g'),
                _ => false,
            };
            let key = LINE_KEYS.iter().find(is_it).filter(|_| is_word(label));
            let value = &with_unit(value.trim(), heading_unit(label).filter(|own| own.parse::<Unit>().is_ok()));
            key.is_some_and(|key| (key.read)(line, value).is_ok())
        };
        has_any |= readings.into_iter().flatten().any(is_read);
    }
    has_any
}
