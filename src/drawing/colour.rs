//! Colours, by the numbers and names that CAD programs give them.

use std::fmt;
use std::str::FromStr;

/// Colours 1 to 7. The last is black or white, whichever shows.
const BASIC: [(i64, &str, [i64; 3]); 8] = [
    (1, "red", [255, 0, 0]),
    (2, "yellow", [255, 255, 0]),
    (3, "green", [0, 255, 0]),
    (4, "cyan", [0, 255, 255]),
    (5, "blue", [0, 0, 255]),
    (6, "magenta", [255, 0, 255]),
    (7, "black", [0, 0, 0]),
    (7, "white", [255, 255, 255]),
];
/// What SVG calls green.
const DARK_GREEN: i64 = 0x00_80_00;
/// A true colour goes by a basic colour's name if each of its channels is this near.
const NEAR: i64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Numbered(i64),
    /// Red, green and blue, a byte each.
    True(i64),
}

impl Default for Colour {
    fn default() -> Self {
        Self::PLAIN
    }
}

impl Colour {
    pub const PLAIN: Self = Self::Numbered(7);

    /// The basic colour that it looks like, if there is one.
    pub fn from_rgb(rgb: i64) -> Self {
        let channels = [16, 8, 0].map(|shift| rgb >> shift & 255);
        let is_near = |basic: &[i64; 3]| basic.iter().zip(channels).all(|(a, b)| (a - b).abs() <= NEAR);
        let basic = BASIC.iter().find(|basic| is_near(&basic.2) || (rgb == DARK_GREEN && basic.1 == "green"));
        basic.map_or(Self::True(rgb & 0xff_ff_ff), |basic| Self::Numbered(basic.0))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Numbered(number) => match BASIC.iter().find(|basic| basic.0 == number) {
                Some(basic) => write!(f, "{}", basic.1),
                None => write!(f, "{number}"),
            },
            Self::True(rgb) => write!(f, "#{rgb:06x}"),
        }
    }
}

impl FromStr for Colour {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (BASIC.iter().find(|basic| basic.1 == text), text.strip_prefix('#')) {
            (Some(basic), _) => Ok(Self::Numbered(basic.0)),
            (_, Some(digits)) => i64::from_str_radix(digits, 16).map(Self::from_rgb),
            _ => text.parse().map(Self::Numbered),
        }
    }
}
