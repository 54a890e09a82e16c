//! The turns that a part may take, in degrees anticlockwise.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::read_as_typed;
use super::typed::{Bare, Typed};
use crate::geometry::tolerance::SAME_TURN;
use crate::text::excerpt;

const MOST_TURNS: usize = 360;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Typed")]
pub enum Rotations {
    Any,
    Listed(Vec<f64>),
    /// At least one of them has some play.
    Within(Vec<TurnRange>),
}

/// Any turn that is no more than `play` from `middle`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TurnRange {
    pub middle: f64,
    pub play: f64,
}

impl Rotations {
    /// How far a part in that turn may turn back, as a negative angle, and on. None if the turn is not allowed.
    pub fn play_at(&self, turn: f64) -> Option<[f64; 2]> {
        let exactly = |&middle: &f64| TurnRange { middle, play: 0.0 }.play_at(turn);
        match self {
            Self::Any => Some([-180.0, 180.0]),
            Self::Listed(turns) => turns.iter().find_map(exactly),
            Self::Within(ranges) => {
                ranges.iter().filter_map(|own| own.play_at(turn)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            }
        }
    }

    pub fn allows(&self, turn: f64) -> bool {
        self.play_at(turn).is_some()
    }

    /// The same turns, on a sheet that is itself turned by that much.
    pub fn turned(&self, by: f64) -> Self {
        let turned = |turn: &f64| (turn + by).rem_euclid(360.0);
        match self {
            Self::Any => Self::Any,
            Self::Listed(turns) => Self::Listed(turns.iter().map(turned).collect()),
            Self::Within(ranges) => {
                Self::Within(ranges.iter().map(|own| TurnRange { middle: turned(&own.middle), ..*own }).collect())
            }
        }
    }

    /// Whether it matters which way the sheet lies.
    pub fn heeds_grain(&self) -> bool {
        match self {
            Self::Any => false,
            Self::Listed(turns) => !turns.iter().all(|turn| self.allows(turn + 90.0)),
            Self::Within(ranges) => !ranges
                .iter()
                .all(|own| [-own.play, 0.0, own.play].iter().all(|off| self.allows(own.middle + off + 90.0))),
        }
    }
}

impl TurnRange {
    fn play_at(self, turn: f64) -> Option<[f64; 2]> {
        let off = (turn - self.middle + 180.0).rem_euclid(360.0) - 180.0;
        let held = off.clamp(-self.play, self.play);
        ((off - held).abs() < SAME_TURN).then_some([-self.play - held, self.play - held])
    }

    /// `90`, `90±5`, `±5` or `85..95`.
    fn read(word: &str) -> Option<Self> {
        let degrees = |text: &str| text.parse().ok().filter(|turn: &f64| turn.abs() <= 360.0);
        let (middle, play) = match (word.split_once('±'), word.split_once("..")) {
            (Some(("", play)), _) => (0.0, degrees(play)?),
            (Some((middle, play)), _) => (degrees(middle)?, degrees(play)?),
            (_, Some((from, to))) => (degrees(from)?.midpoint(degrees(to)?), (degrees(to)? - degrees(from)?) / 2.0),
            _ => (degrees(word)?, 0.0),
        };
        (0.0..=180.0).contains(&play).then_some(Self { middle, play })
    }
}

impl FromStr for Rotations {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match &text.trim().to_lowercase()[..] {
            "any" | "free" => Ok(Self::Any),
            "none" | "fixed" => Ok(Self::Listed(vec![0.0])),
            list => {
                let list = list.replace("+/-", "±").replace("+-", "±");
                // Spaces and degree signs part two turns, but not a turn from its play.
                let sides: Vec<&str> = list.split('±').map(|side| side.trim_matches([' ', '°'])).collect();
                let list = sides.join("±");
                let words = list.split([',', ';', '/', '|', ' ', '°']).filter(|word| !word.is_empty());
                let ranges: Option<Vec<TurnRange>> = words.map(TurnRange::read).collect();
                let ranges = ranges.filter(|ranges| (1..=MOST_TURNS).contains(&ranges.len())).ok_or_else(|| {
                    format!("`{}` is no list of turns. Write degrees, like 0,180 or 0+-5, or `any`", excerpt(text))
                })?;
                match ranges.iter().any(|range| range.play > 0.0) {
                    true => Ok(Self::Within(ranges)),
                    false => Ok(Self::Listed(ranges.iter().map(|range| range.middle).collect())),
                }
            }
        }
    }
}

/// As it is typed.
impl fmt::Display for Rotations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<String> = match self {
            Self::Any => vec!["any".into()],
            Self::Listed(turns) => turns.iter().map(f64::to_string).collect(),
            Self::Within(ranges) => ranges.iter().map(|own| format!("{}+-{}", own.middle, own.play)).collect(),
        };
        f.write_str(&words.join(","))
    }
}

impl Bare for Rotations {}
read_as_typed!(Rotations: Typed);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_read_however_it_is_typed() {
        let grain = Rotations::Within([0.0, 180.0].map(|middle| TurnRange { middle, play: 5.0 }).into());
        for text in ["0±5,180±5", "0+-5 180+-5", "0 +/- 5; 180 +/- 5", "0° ±5°, 180° ±5°", "±5/180±5", "-5..5,175..185"]
        {
            assert_eq!(text.parse().as_ref(), Ok(&grain), "{text}");
        }
        assert_eq!(grain.to_string().parse(), Ok(grain));
        assert_eq!("0+-0,90".parse(), Ok(Rotations::Listed(vec![0.0, 90.0])));
        for text in ["0±", "0±-5", "0±200", "5..-5", "0±5±5", "0-5", "±", "nan±5"] {
            assert!(text.parse::<Rotations>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_range_reaches_across_zero_and_no_further_than_its_play() {
        let turns: Rotations = "0+-5,90".parse().unwrap();
        assert_eq!(turns.play_at(357.0), Some([-2.0, 8.0]));
        assert_eq!(turns.play_at(90.0), Some([0.0, 0.0]));
        assert!([5.001, 354.999, 89.999, 180.0].into_iter().all(|turn| !turns.allows(turn)));
    }
}
