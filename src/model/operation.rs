//! What the tool does along a part's features.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operation {
    /// Marks the surface, and parts nothing.
    Mark,
    /// Marks one point. Its path has no length.
    Spot,
    /// Cuts through, and frees nothing.
    OpenCut,
}

impl Operation {
    /// In the order in which they are worked.
    pub const ALL: [Self; 3] = [Self::Mark, Self::Spot, Self::OpenCut];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mark => "mark",
            Self::Spot => "spot",
            Self::OpenCut => "open cut",
        }
    }

    /// Whether it is worked with the marking feed and power, and does not go through.
    pub fn is_mark(self) -> bool {
        self != Self::OpenCut
    }
}
