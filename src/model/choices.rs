//! The settings whose value is one of a few words.

use serde::{Deserialize, Serialize};

use super::typed::{Bare, Typed, read_as_typed};

/// Each value has its word and any others that it goes by. A type may name its default after `=`.
macro_rules! choices {
    ($($(#[$about:meta])* pub enum $kind:ident $(= $default:ident)? {
        $($(#[doc = $help:literal])? $value:ident = $word:literal $(| $alias:literal)*,)*
    })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
        pub enum $kind {
            $($(#[doc = $help])? #[serde(rename = $word)] $value,)*
        }

        impl Choices for $kind {
            const ALL: &[Self] = &[$(Self::$value),*];

            fn words(self) -> &'static [&'static str] {
                match self {
                    $(Self::$value => &[$word $(, $alias)*],)*
                }
            }

            fn help(self) -> &'static str {
                match self {
                    $(Self::$value => concat!($($help)?).trim_start(),)*
                }
            }
        }

        impl Bare for $kind {}

        $(impl Default for $kind {
            fn default() -> Self {
                Self::$default
            }
        })?
    )*};
}

pub trait Choices: Copy + 'static {
    const ALL: &'static [Self];

    /// Its own comes first.
    fn words(self) -> &'static [&'static str];
    /// It is empty if the word says enough.
    fn help(self) -> &'static str;

    fn name(self) -> &'static str {
        self.words()[0]
    }
}

choices! {
    pub enum ChargeBy = Nest {
        /// Its share of the sheet that the nest uses
        Nest = "nest",
        /// The rectangle round it
        Rectangle = "rectangle",
    }

    pub enum Objective = Balanced {
        /// The least material
        Length = "length",
        /// The shortest cutting path
        Path = "path",
        /// Half of each
        Balanced = "balanced",
        /// Material, machine time and pierces at their prices
        Cost = "cost",
    }

    pub enum RouteCost = Time {
        /// Machine time, from the origin to the last cut, with every pierce
        Time = "time",
        /// The length of a closed circuit of cuts and idle moves; pierces are free
        Distance = "distance",
    }

    pub enum LeadStyle = Line {
        Line = "line",
        Arc = "arc",
    }

    /// Where an outline is entered.
    pub enum Entry {
        /// At a corner, with a straight lead
        Corner = "corner",
        /// Wherever the rapids are shortest
        Anywhere = "anywhere",
    }

    pub enum SheetSide = Left {
        Left = "left",
        Right = "right",
        Bottom = "bottom",
        Top = "top",
    }

    pub enum Rapids = Avoid {
        /// Go round freed pieces, unless the head lifts over them
        Avoid = "avoid",
        /// Always go straight
        Direct = "direct",
    }

    pub enum Sequence {
        /// Finish each part before the next, working away from the side that is filled
        Parts = "parts",
        /// Take the shortest rapids
        Shortest = "shortest",
    }

    pub enum Corner = BottomLeft {
        BottomLeft = "bottom-left" | "lower-left",
        BottomRight = "bottom-right" | "lower-right",
        TopLeft = "top-left" | "upper-left",
        TopRight = "top-right" | "upper-right",
    }

    /// The layouts of a job that have a name.
    pub enum Pick {
        /// By the objective
        Best = "best",
        /// The least material
        Tightest = "tightest",
        /// The least cost
        Cheapest = "cheapest",
        /// The least machine time
        Quickest = "quickest",
    }

    /// What is done with a kind of line.
    pub enum Treatment {
        Cut = "cut",
        Mark = "mark",
        Ignore = "ignore",
    }

    /// How a drawing's paths are read.
    pub enum Paths {
        /// As the picture shows them, with the edges of its filled shapes
        Shown = "shown",
        /// The same, but thin filled bands along their middles
        Middles = "middles",
        /// Each path unbroken, even where it is dashed, clipped or covered
        Whole = "whole",
    }

    /// What becomes of a loop inside a hole, such as the centre of an O.
    pub enum Islands {
        /// Each is a part of its own
        Parts = "parts",
        /// Each is tied to the part by bridges
        Bridge = "bridge",
        /// Each is scrap
        Drop = "drop",
    }

    /// How outlines that cross are read.
    pub enum Overlaps {
        /// As one part
        Weld = "weld",
        /// Each as a part of its own
        Apart = "apart",
        /// As the pieces that cutting every line leaves
        Cut = "cut",
    }
}

/// Which of a PDF's pages are read.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "Typed", into = "String")]
pub enum Pages {
    /// The first is 1.
    One(usize),
    All,
}

impl Bare for Pages {}

impl std::str::FromStr for Pages {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().parse() {
            Ok(number @ 1..) => Ok(Self::One(number)),
            _ if text.trim().eq_ignore_ascii_case("all") => Ok(Self::All),
            _ => Err(format!("`{}` is no page. Write it like 2, or all", crate::text::excerpt(text))),
        }
    }
}

impl From<Pages> for String {
    fn from(pages: Pages) -> Self {
        match pages {
            Pages::One(number) => number.to_string(),
            Pages::All => "all".into(),
        }
    }
}

read_as_typed!(Pages: Typed);
