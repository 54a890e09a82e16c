//! Where the parts lie as the search sees it: poses of its catalogue. All that comes after the search has a `Layout`.

use crate::geometry::Point;

/// A pose of the catalogue with its reference point at `at`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    pub pose: usize,
    pub at: Point,
}

/// One sheet of a nest.
#[derive(Clone, Debug, PartialEq)]
pub struct Bin {
    pub stock: usize,
    pub parts: Vec<Placed>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Nest {
    pub bins: Vec<Bin>,
    /// The item of each copy for which the stock had no room.
    pub left: Vec<usize>,
}

impl Nest {
    /// How many of its sheets are of that stock.
    pub fn sheets_of(&self, stock: usize) -> usize {
        self.bins.iter().filter(|bin| bin.stock == stock).count()
    }
}
