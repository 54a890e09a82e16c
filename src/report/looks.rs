//! How each operation is drawn, on plots, on the set-up sheet and in the workbench.

use crate::model::Operation;

pub struct Look {
    /// Of its lines in an SVG.
    pub class: &'static str,
    /// In the workbench's pictures.
    pub key: &'static str,
    pub colour: &'static str,
    /// In pixels.
    pub width: f64,
}

impl Look {
    pub fn of(operation: Operation) -> Self {
        let (class, key, colour, width) = match operation {
            Operation::OpenCut => ("open-cut", "openCuts", "#0072b2", 1.6),
            Operation::Mark => ("mark", "marks", "#8a3ffc", 1.2),
            Operation::Spot => ("spot", "spots", "#008060", 7.0),
        };
        Self { class, key, colour, width }
    }
}
