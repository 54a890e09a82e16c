//! The replay: one HTML page with the program and its moves inside it.

use serde_json::json;

use super::canvas::escaped;
use super::plot::{Plot, shade};
use crate::geometry::{Bounds, Point};

/// The script that pans, zooms and draws, as a module. The workbench has the same.
pub const SHEET_VIEW: &str = include_str!("sheet-view.js");

pub fn page(plot: &Plot<'_>) -> String {
    let run = plot.run;
    let round = |value: f64| (value * 1000.0).round() / 1000.0;
    let pair = |p: Point| p.pair().map(round);
    let rectangle = |own: Bounds| [pair(own.min), pair(own.size())].concat();
    let ring = |ring: &[Point]| ring.iter().flat_map(|&p| pair(p)).collect::<Vec<f64>>();
    // Each move is: start, end, bulge, action, shared, line, and the seconds at which it starts and ends.
    let moves = run.moves.iter().scan(0.0, |clock, step| {
        let (segment, start) = (step.segment, *clock + step.wait);
        *clock = start + step.seconds;
        let [[x0, y0], [x1, y1]] = [segment.start, segment.end].map(pair);
        let (action, shared) = (f64::from(step.action as u8), f64::from(u8::from(step.shared)));
        Some([
            x0,
            y0,
            x1,
            y1,
            (segment.bulge * 1e7).round() / 1e7,
            action,
            shared,
            step.line as f64,
            round(start),
            round(*clock),
        ])
    });
    let findings = run
        .findings
        .iter()
        .map(|f| json!({ "error": f.is_error(), "line": f.line, "at": f.at.map(pair), "text": f.to_string() }));
    let data = json!({
        "view": if plot.view().is_empty() { [[0.0; 2], [100.0; 2]] } else { [plot.view().min, plot.view().max].map(pair) },
        "sheet": run.sheet().map(rectangle),
        "clamps": run.clamps().into_iter().map(rectangle).collect::<Vec<_>>(),
        "unit": { "name": run.setup.shop_units.name(), "size": run.setup.shop_units.millimetres() },
        "lines": plot.text.lines().collect::<Vec<_>>(),
        "moves": moves.collect::<Vec<_>>(),
        "pierces": run.numbered().map(|(_, pierce)| pair(pierce.at)).collect::<Vec<_>>(),
        "firstPierce": run.pierces_before + 1,
        "tabs": run.tabs.iter().map(|&tab| pair(tab)).collect::<Vec<_>>(),
        "pieces": run.pieces.iter().map(|piece| (piece.after_move, ring(&piece.outline))).collect::<Vec<_>>(),
        "findings": findings.collect::<Vec<_>>(),
        "shades": (0..16).map(|i| shade(f64::from(i) / 15.0)).collect::<Vec<_>>(),
    });
    // With no `<` in it, the data cannot end its own script element.
    let data = data.to_string().replace('<', "\\u003c");
    let fills = [
        escaped(plot.title),
        escaped(plot.title),
        escaped(&plot.figures()),
        data,
        SHEET_VIEW.replace("\nexport ", "\n") + include_str!("replay.js"),
        String::new(),
    ];
    include_str!("replay.html").split("@@").zip(&fills).flat_map(|(text, fill)| [text, fill]).collect()
}
