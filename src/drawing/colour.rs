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
/// Paint is white if each of its channels is at least this, and as pale as paper from the second.
const WHITE: u8 = 245;
const PALE: i64 = 215;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Numbered(i64),
    /// Red, green and blue, a byte each.
    True(i64),
    /// A picture tells these two apart. In CAD they are one colour.
    Black,
    White,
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

    /// As a picture has it.
    pub fn painted(channels: [u8; 3]) -> Self {
        let rgb = channels.iter().fold(0, |rgb, &channel| rgb << 8 | i64::from(channel));
        match Self::from_rgb(rgb) {
            _ if channels.iter().all(|&channel| channel >= WHITE) => Self::White,
            Self::PLAIN if i64::from(channels[0]) <= NEAR => Self::Black,
            Self::PLAIN => Self::True(rgb),
            other => other,
        }
    }

    /// Within what the ways of mixing one colour differ by.
    pub fn is_near(self, channels: [i64; 3]) -> bool {
        const MIXING: i64 = 4;
        let is_close = |rgb: i64, (shift, wanted): (i64, i64)| ((rgb >> shift & 255) - wanted).abs() <= MIXING;
        matches!(self, Self::True(rgb) if [16, 8, 0].into_iter().zip(channels).all(|channel| is_close(rgb, channel)))
    }

    pub fn is_pale(self) -> bool {
        matches!(self, Self::True(rgb) if [16, 8, 0].iter().all(|shift| rgb >> shift & 255 >= PALE))
    }

    /// What selects it in a list of layers.
    pub fn entry(self) -> String {
        format!("colour:{self}")
    }

    /// Whether the user's word, number or `#rrggbb` stands for it.
    pub fn goes_by(self, name: &str) -> bool {
        let painted = name.strip_prefix('#').and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(|rgb| {
            let [_, red, green, blue] = rgb.to_be_bytes();
            Self::painted([red, green, blue])
        });
        let by_word = match self {
            Self::Black => matches!(name, "black" | "7"),
            Self::White => matches!(name, "white" | "7"),
            _ => name.parse() == Ok(self),
        };
        by_word || painted == Some(self)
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
            Self::Black => write!(f, "black"),
            Self::White => write!(f, "white"),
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
