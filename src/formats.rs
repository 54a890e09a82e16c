//! The kinds of file that nestcut is given, by the endings of their names.

use std::path::Path;

use crate::text::extension;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Dxf,
    Svg,
    Dwg,
    Illustrator,
    Pdf,
    /// A drawing that must be exported as one of those first.
    OtherDrawing,
    Font,
    Instance,
    /// A cut list, a stock list or a chart.
    List,
    /// The same, as a spreadsheet program keeps it.
    Workbook,
    /// Drawings with their list.
    Zip,
    /// A job file, a profile or a post.
    Toml,
    Layout,
    Program,
}

const ENDINGS: [(Format, &[&str]); 14] = [
    (Format::Dxf, &["dxf"]),
    (Format::Svg, &["svg"]),
    (Format::Dwg, &["dwg"]),
    (Format::Illustrator, &["ai"]),
    (Format::Pdf, &["pdf"]),
    (Format::OtherDrawing, &["eps", "cdr"]),
    (Format::Font, &["ttf", "otf", "ttc"]),
    (Format::Instance, &["json"]),
    (Format::List, &["csv", "tsv", "txt"]),
    (Format::Workbook, &["xlsx", "xlsm", "xls", "ods"]),
    (Format::Zip, &["zip"]),
    (Format::Toml, &["toml"]),
    (Format::Layout, &["nest"]),
    (Format::Program, &["nc", "ngc", "tap", "gcode", "gc", "cnc", "g", "eia"]),
];

impl Format {
    /// Where a name has no ending, they are tried in this order. Of a folder, only the first that it holds is read.
    pub const DRAWINGS: &[Self] = &[Self::Dxf, Self::Svg, Self::Dwg, Self::Illustrator, Self::Pdf];

    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let ending = extension(path.as_ref());
        ENDINGS.iter().find(|own| own.1.contains(&&ending[..])).map(|own| own.0)
    }

    /// A file that somebody has worked on. A list is none, since some controllers want programs in `.txt`.
    pub fn is_drawn_or_typed(self) -> bool {
        !matches!(self, Self::Program | Self::List)
    }

    pub fn is_of(self, path: impl AsRef<Path>) -> bool {
        Self::of(path) == Some(self)
    }

    /// Those of all these formats, without their dots.
    pub fn endings(formats: &[Self]) -> impl Iterator<Item = &'static str> {
        let of_one = |format: &Self| ENDINGS.into_iter().find(|own| own.0 == *format).map_or(&[][..], |own| own.1);
        formats.iter().flat_map(of_one).copied()
    }
}

pub fn is_drawing(path: impl AsRef<Path>) -> bool {
    Format::of(path).is_some_and(|format| Format::DRAWINGS.contains(&format))
}

pub fn is_list(path: impl AsRef<Path>) -> bool {
    matches!(Format::of(path), Some(Format::List | Format::Workbook))
}
