//! Stock as the user named it: a size, a drawing of a remnant, or a list.

use std::path::PathBuf;

use super::leftover::Label;
use crate::drawing::{Drawing, ReadOptions};
use crate::geometry::point;
use crate::model::{Bare, Code, Diagnostic, Grade, Price, Result, Size, Stock, Unit, refuse, warning};
use crate::rack::Shelf;

#[derive(Clone, Debug)]
pub enum Blank {
    /// A strip is a sheet of infinite length.
    Sheet(Size),
    Remnant(PathBuf),
    /// A remnant that is a rectangle.
    Offcut(Size),
    /// A spreadsheet of any of those. It is read when the order is gathered.
    List(PathBuf),
    /// All of one grade that a rack holds. The parts decide which of its pieces are offered.
    Rack(PathBuf, Shelf),
}

#[derive(Clone, Debug)]
pub struct StockRequest {
    pub blank: Blank,
    pub count: Option<u64>,
    pub price: Option<Price>,
    pub grade: Grade,
    /// What a list calls it, and its heat number. Only the rack keeps these.
    pub id: Option<String>,
    pub heat: Option<String>,
    /// It is a leftover that knows its grade, and is not just one of a list.
    pub is_insisted_on: bool,
}

impl Bare for StockRequest {
    fn read_in(&mut self, unit: Unit) -> bool {
        let of_blank = match &mut self.blank {
            Blank::Sheet(size) | Blank::Offcut(size) => size.read_in(unit),
            Blank::Remnant(_) | Blank::List(_) | Blank::Rack(..) => false,
        };
        of_blank | self.grade.read_in(unit)
    }
}

impl StockRequest {
    pub fn of(blank: Blank) -> Self {
        Self { blank, count: None, price: None, grade: Grade::default(), id: None, heat: None, is_insisted_on: false }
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

    /// With the grade that its drawing names, if it is a leftover of ours.
    pub fn with_its_label(self, unit: Unit) -> Result<Self> {
        let Some(path) = self.file() else { return Ok(self) };
        let own = Label::read(&path)?.grade;
        if !own.is_empty() && !self.grade.suits(&own.clone().or(&self.grade)) {
            let [own, named] = [&own, &self.grade].map(|grade| grade.describe(unit));
            let why = format!("is a leftover of {own}, but is listed as {named}. Correct that, or leave it empty");
            return Err(Code::Conflict.error_in(&path, why));
        }
        Ok(Self { is_insisted_on: !own.is_empty(), grade: own.or(&self.grade), ..self })
    }

    /// Each piece has its whole price. `weight_of_area` is in kilograms a square millimetre.
    pub fn load(
        &self,
        weight_of_area: Option<f64>,
        options: &ReadOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Stock>> {
        let priced = |stock: Stock| {
            let price = match self.price {
                None => return Ok(stock),
                Some(Price::Each(price)) => price,
                Some(Price::PerSquareMillimetre(rate)) => rate * stock.area(),
                Some(Price::PerMillimetre(rate)) => rate * stock.size.x,
                Some(Price::PerKilogram(rate)) => match weight_of_area.map(|each| each * stock.area()) {
                    Some(weight) => rate * weight,
                    None => refuse!(
                        UnknownMaterial["material", "thickness", "density"],
                        "the {} is priced by weight, which is not known. Give --material and --thickness, and for \
                         an unusual material --density",
                        stock.name(options.shop_units)
                    ),
                },
            };
            Ok(stock.priced(Some(price)))
        };
        self.pieces(options, warnings)?.into_iter().map(priced).collect()
    }

    /// A remnant's drawing may hold several.
    fn pieces(&self, options: &ReadOptions, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Stock>> {
        let count = |otherwise: u64| usize::try_from(self.count.unwrap_or(otherwise)).unwrap_or(usize::MAX);
        match &self.blank {
            Blank::Sheet(size) => Ok(vec![Stock::sheet(size.point(), count(u64::MAX))]),
            Blank::Offcut(size) => Ok(vec![Stock::remnant(Stock::sheet(size.point(), 1).region(0.0), count(1))]),
            Blank::List(_) | Blank::Rack(..) => Ok(Vec::new()),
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
