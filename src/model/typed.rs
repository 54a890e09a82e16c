//! Values as people type them: lengths and feeds with units, sizes, places and lists of turns.
//!
//! A bare number is kept as typed until the shop's unit is known, since a later flag or file may name that.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::diagnostic::{Code, Diagnostic, Result};
use super::units::Unit;
use crate::geometry::{Bounds, Point, point, tolerance};
use crate::text::{excerpt, rounded};

const SECONDS_PER_MINUTE: f64 = 60.0;

/// Typed as `1250`, `1,5`, `48in`, `1/16"` or `4ft`. A bare number that was never given a unit is millimetres.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(try_from = "Typed", into = "f64")]
pub struct Length {
    number: f64,
    unit: Option<Unit>,
}

/// A length a minute, typed as `3400`, `120ipm`, `50mm/s` or `3.4m/min`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "Typed")]
pub struct Feed(Length);

/// Of a square metre, or in an inch shop of a square foot.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(from = "f64", into = "f64")]
pub struct AreaPrice {
    price: f64,
    shop: Option<Unit>,
}

/// `2500x1250` or `96x48in`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Size([Length; 2]);

/// `20,-15` or `0.5,1in`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "Typed", into = "String")]
pub struct Place([Length; 2]);

/// Its lower-left corner and its size, as in `0,400,60x100`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Rectangle([Length; 4]);

/// A value that may hold bare numbers.
pub trait Bare {
    /// Gives them that unit, and says whether there were any.
    fn read_in(&mut self, _unit: Unit) -> bool {
        false
    }

    fn taken_in(mut self, unit: Unit) -> Self
    where
        Self: Sized,
    {
        self.read_in(unit);
        self
    }
}

/// A setting that is one number once it is resolved.
pub trait Number: Bare + Copy + FromStr {
    fn of(value: f64) -> Self;
    fn value(self) -> f64;
    /// What one of the unit that it was typed in is worth.
    fn scale(self) -> f64 {
        1.0
    }

    /// An error speaks in the unit that it was typed in.
    fn within(self, name: &str, range: RangeInclusive<f64>) -> Result<f64> {
        if range.contains(&self.value()) {
            return Ok(self.value());
        }
        let [least, most] = [range.start(), range.end()].map(|limit| rounded(limit / self.scale()));
        Err(senseless(name, rounded(self.value() / self.scale()), least..=most))
    }
}

/// A value in a file, which may be written as a number, as text or as a list.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or text in quotes")]
pub(crate) enum Typed {
    Number(f64),
    Text(String),
    List(Vec<f64>),
}

impl fmt::Display for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text}"),
            Self::List(list) => list.iter().try_for_each(|number| write!(f, "{number};")),
        }
    }
}

pub fn checked(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) { Ok(value) } else { Err(senseless(name, value, range)) }
}

fn senseless(name: &str, value: f64, range: RangeInclusive<f64>) -> Diagnostic {
    let (name, least, most) = (name.replace('_', "-"), range.start(), range.end());
    Code::BadValue.error(format!("{name} is {value}, which makes no sense. Give a value from {least} to {most}"))
}

/// A number with either decimal mark, or a fraction such as `1 1/2` or `1-1/2`.
pub(crate) fn number(text: &str) -> Option<f64> {
    if let Some((above, below)) = text.split_once('/') {
        let (whole, above) = above.trim().rsplit_once([' ', '-']).unwrap_or(("0", above));
        let part = |text: &str| text.trim().parse::<u32>().ok().map(f64::from);
        return Some(part(whole)? + part(above)? / part(below)?).filter(|value| value.is_finite());
    }
    // `1,250` is 1250 to some and 1.25 to others.
    if text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && !whole.starts_with('0')) {
        return None;
    }
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

impl Length {
    pub const fn mm(number: f64) -> Self {
        Self { number, unit: Some(Unit::Millimetre) }
    }

    /// Lengths that are typed together. Those without a unit take the last that is given.
    fn together<const N: usize>(texts: [&str; N]) -> Result<[Self; N], String> {
        let mut lengths = [Self::default(); N];
        for (length, text) in lengths.iter_mut().zip(texts) {
            *length = text.parse()?;
        }
        if let Some(unit) = lengths.iter().rev().find_map(|length| length.unit) {
            lengths.read_in(unit);
        }
        lengths.iter().try_for_each(|length| length.require_real().map(drop))?;
        Ok(lengths)
    }

    fn require_real(self) -> Result<Self, String> {
        if self.value().abs() <= tolerance::LARGEST { Ok(self) } else { Err("a length may be 1 km at most".into()) }
    }
}

impl fmt::Debug for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}mm", self.value())
    }
}

impl Size {
    pub fn of(size: Point) -> Self {
        Self(size.pair().map(Length::mm))
    }

    pub fn point(self) -> Point {
        point(self.0[0].value(), self.0[1].value())
    }
}

impl Place {
    pub fn point(self) -> Point {
        Size(self.0).point()
    }
}

impl Rectangle {
    pub fn bounds(self) -> Bounds {
        let [x, y, width, height] = self.0.map(Length::value);
        Bounds { min: point(x, y), max: point(x + width, y + height) }
    }
}

impl Bare for Length {
    fn read_in(&mut self, unit: Unit) -> bool {
        // Nothing is nothing in any unit.
        let was_bare = self.unit.is_none() && self.number != 0.0;
        self.unit.get_or_insert(unit);
        was_bare
    }
}

impl Bare for AreaPrice {
    fn read_in(&mut self, unit: Unit) -> bool {
        let was_bare = self.shop.is_none();
        self.shop.get_or_insert(unit);
        was_bare
    }
}

impl<T: Bare> Bare for [T] {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.iter_mut().fold(false, |any, value| any | value.read_in(unit))
    }
}

impl<T: Bare> Bare for Vec<T> {
    fn read_in(&mut self, unit: Unit) -> bool {
        self[..].read_in(unit)
    }
}

impl<T: Bare> Bare for Option<T> {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.as_mut_slice().read_in(unit)
    }
}

macro_rules! wraps_lengths {
    ($($kind:ty),*) => {$(
        impl Bare for $kind {
            fn read_in(&mut self, unit: Unit) -> bool {
                self.0.read_in(unit)
            }
        }
    )*};
}
wraps_lengths!(Feed, Size, Place, Rectangle);

impl Bare for f64 {}
impl Bare for u32 {}
impl Bare for bool {}
impl Bare for String {}
impl Bare for Unit {}

impl Number for f64 {
    fn of(value: f64) -> Self {
        value
    }

    fn value(self) -> f64 {
        self
    }
}

impl Number for u32 {
    fn of(value: f64) -> Self {
        value.ceil() as Self
    }

    fn value(self) -> f64 {
        self.into()
    }
}

impl Number for Length {
    fn of(value: f64) -> Self {
        Self::mm(value)
    }

    fn value(self) -> f64 {
        self.number * self.scale()
    }

    fn scale(self) -> f64 {
        self.unit.unwrap_or_default().millimetres()
    }
}

impl Number for Feed {
    fn of(value: f64) -> Self {
        Self(Length::mm(value))
    }

    fn value(self) -> f64 {
        self.0.value()
    }

    fn scale(self) -> f64 {
        self.0.scale()
    }
}

impl Number for AreaPrice {
    fn of(price: f64) -> Self {
        Self { price, shop: Some(Unit::Millimetre) }
    }

    fn value(self) -> f64 {
        self.price * self.scale()
    }

    fn scale(self) -> f64 {
        (Unit::Metre.millimetres() / self.shop.unwrap_or_default().priced_by().millimetres()).powi(2)
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        // `4' 6"`
        if let Some((feet, inches)) = text.split_once(['\'', '\u{2019}', '\u{2032}'])
            && let (Ok(feet), Some(inches)) =
                (feet.parse::<u16>(), number(inches.trim_matches([' ', '-', '"', '\u{201d}', '\u{2033}'])))
            && (0.0..12.0).contains(&inches)
            && !text.ends_with(|c: char| c.is_ascii_digit())
        {
            return Ok(Self { number: 12.0 * f64::from(feet) + inches, unit: Some(Unit::Inch) });
        }
        let digits =
            text.trim_end_matches(|c: char| c.is_alphabetic() || "\"'\u{2019}\u{2032}\u{201d}\u{2033}".contains(c));
        let number = number(digits.trim())
            .ok_or_else(|| format!("`{}` is no length. Write it like 1250, 0.2 or 48in", excerpt(text)))?;
        let unit = (digits.len() < text.len()).then(|| text[digits.len()..].parse()).transpose()?;
        Self { number, unit }.require_real()
    }
}

impl FromStr for Feed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let spelt = text.trim().to_lowercase().replace("ipm", "in/min").replace("ips", "in/s");
        let (length, per_minute) = match spelt.rsplit_once('/').map(|(length, time)| (length, time.trim())) {
            Some((length, "min" | "minute")) => (length, 1.0),
            Some((length, "s" | "sec" | "second")) => (length, SECONDS_PER_MINUTE),
            _ => (&spelt[..], 1.0),
        };
        let unreadable = |_| format!("`{}` is no feed. Write it like 3400, 120ipm or 50mm/s", excerpt(text));
        let length: Length = length.parse().map_err(unreadable)?;
        Ok(Self(Length { number: length.number * per_minute, ..length }))
    }
}

impl FromStr for AreaPrice {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<f64>().map(Self::from)
    }
}

const TIMES: [char; 4] = ['x', 'X', '\u{d7}', '*'];

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (x, y) =
            text.split_once(TIMES).ok_or_else(|| format!("`{}` is no size. Write it like 2500x1250", excerpt(text)))?;
        Length::together([x, y]).map(Self)
    }
}

/// Semicolons part the values where commas are decimal marks.
fn listed(text: &str) -> Vec<&str> {
    text.trim_end_matches(';').split(if text.contains(';') { ';' } else { ',' }).collect()
}

impl FromStr for Place {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match listed(text)[..] {
            [x, y] => Length::together([x, y]).map(Self),
            _ => Err(format!("`{}` is no place. Write X and Y like 20,15", excerpt(text))),
        }
    }
}

impl FromStr for Rectangle {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable = || format!("`{}` is no rectangle. Write its corner and size like 0,400,60x100", excerpt(text));
        let [x, y, size] = listed(text)[..] else { return Err(unreadable()) };
        let (width, height) = size.split_once(TIMES).ok_or_else(unreadable)?;
        let lengths = Length::together([x, y, width, height])?;
        if lengths[2..].iter().all(|side| side.value() > 0.0) { Ok(Self(lengths)) } else { Err(unreadable()) }
    }
}

/// Lets a file hold these types in the form that flags do.
macro_rules! read_as_typed {
    ($($kind:ty: $stored:ty),*) => {$(
        impl TryFrom<$stored> for $kind {
            type Error = String;

            fn try_from(value: $stored) -> std::result::Result<Self, String> {
                value.to_string().parse()
            }
        }
    )*};
}
pub(crate) use read_as_typed;
read_as_typed!(Length: Typed, Feed: Typed, Size: String, Place: Typed, Rectangle: String);

impl From<f64> for AreaPrice {
    fn from(price: f64) -> Self {
        Self { price, shop: None }
    }
}

impl From<AreaPrice> for f64 {
    fn from(price: AreaPrice) -> Self {
        price.value()
    }
}

impl From<Length> for f64 {
    fn from(length: Length) -> Self {
        length.value()
    }
}

impl From<Size> for String {
    fn from(Size([x, y]): Size) -> Self {
        format!("{x:?}x{y:?}")
    }
}

impl From<Place> for String {
    fn from(Place([x, y]): Place) -> Self {
        format!("{x:?},{y:?}")
    }
}

impl From<Rectangle> for String {
    fn from(Rectangle([x, y, width, height]): Rectangle) -> Self {
        format!("{x:?},{y:?},{width:?}x{height:?}")
    }
}
