//! The stages of the search.

use clap::ValueEnum;

/// In the order in which they first run.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Stage {
    /// Repeated layouts and panels, for an order that is too large to be searched at once
    Bulk,
    /// The generations of the BRKGA after its first
    Brkga,
    /// Parts that are nearly rectangles, alone or in pairs, are packed by their boxes
    Rectangles,
    /// Small parts are taken off while the large ones are packed, and then fill the gaps
    SmallParts,
    /// The last sheet is emptied into the others
    EmptySheets,
    /// While it is emptied, parts are pressed into the full sheets as a strip is shortened
    Press,
    /// Each sheet is changed for the cheapest that takes its parts
    SmallerStock,
    /// Webs that are too thin to stand are opened
    Slivers,
    /// The last sheet is shortened
    Tighten,
    /// Parts are moved on to their neighbours' edges
    SharedEdges,
    /// All parts are pressed into exact contact
    Compact,
    /// Parts that may turn freely do so, to shorten the last sheet
    FreeRotation,
}

/// The stages that work on the archive of nests, in turn. What has been tightened may fit a smaller sheet.
pub const FREE_PLACEMENT: [Stage; 8] = [
    Stage::SmallParts,
    Stage::EmptySheets,
    Stage::SmallerStock,
    Stage::Slivers,
    Stage::Tighten,
    Stage::SmallerStock,
    Stage::SharedEdges,
    Stage::Compact,
];
