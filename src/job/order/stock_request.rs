//! Stock as the user named it: a size, a drawing of a remnant, or a list.

use std::path::PathBuf;

use crate::drawing::{Drawing, ReadOptions};
use crate::geometry::point;
use crate::model::{Bare, Diagnostic, Grade, Result, Size, Stock, Unit, checked, warning};

#[derive(Clone, Debug)]
pub enum Blank {
    /// A strip is a sheet of infinite length.
    Sheet(Size),
    Remnant(PathBuf),
    /// A remnant that is a rectangle.
    Offcut(Size),
    /// A spreadsheet of any of those. It is read when the order is gathered.
    List(PathBuf),
}

#[derive(Clone, Debug)]
pub struct StockRequest {
    pub blank: Blank,
    pub count: Option<u64>,
    /// Of one piece.
    pub price: Option<f64>,
    pub grade: Grade,
}

impl Bare for StockRequest {
    fn read_in(&mut self, unit: Unit) -> bool {
        let of_blank = match &mut self.blank {
            Blank::Sheet(size) | Blank::Offcut(size) => size.read_in(unit),
            Blank::Remnant(_) | Blank::List(_) => false,
        };
        of_blank | self.grade.read_in(unit)
    }
}

impl StockRequest {
    pub fn of(blank: Blank) -> Self {
        Self { blank, count: None, price: None, grade: Grade::default() }
    }

    pub fn strip(height: f64) -> Self {
        Self { count: Some(1), ..Self::of(Blank::Sheet(Size::of(point(f64::INFINITY, height)))) }
    }

    pub fn is_strip(&self) -> bool {
        matches!(self.blank, Blank::Sheet(size) if size.point().x.is_infinite())
    }

    pub fn file(&self) -> Option<PathBuf> {
        if let Blank::Remnant(path) = &self.blank { Some(path.clone()) } else { None }
    }

    pub fn load(&self, options: &ReadOptions, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Stock>> {
        let price = self.price.map(|price| checked("price", price, 0.0..=1e9)).transpose()?;
        Ok(self.pieces(options, warnings)?.into_iter().map(|stock| stock.priced(price)).collect())
    }

    /// A remnant's drawing may hold several.
    fn pieces(&self, options: &ReadOptions, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Stock>> {
        let count = |otherwise: u64| usize::try_from(self.count.unwrap_or(otherwise)).unwrap_or(usize::MAX);
        match &self.blank {
            Blank::Sheet(size) => Ok(vec![Stock::sheet(size.point(), count(u64::MAX))]),
            Blank::Offcut(size) => Ok(vec![Stock::remnant(Stock::sheet(size.point(), 1).region(0.0), count(1))]),
            Blank::List(_) => Ok(Vec::new()),
            Blank::Remnant(path) => {
                let drawing = Drawing::read(path, options)?;
                warnings.extend(drawing.warnings(path)?);
                if let (Some(header), Some(piece)) = (drawing.header_unit, drawing.parts.first())
                    && header != piece.unit
                {
                    let size = options.shop_units.size(piece.size());
                    let (header, unit) = (header.name(), piece.unit.name());
                    warnings.push(
                        warning!(
                            DoubtfulScale["drawing-units"],
                            "its header says {header}, but --drawing-units {unit} makes this remnant {size}. \
                             Check that against the piece"
                        )
                        .in_file(path),
                    );
                }
                Ok(drawing.parts.into_iter().map(|part| Stock::remnant(part.region, count(1))).collect())
            }
        }
    }
}
