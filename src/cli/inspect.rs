//! `nestcut inspect`.

use std::path::PathBuf;

use serde::Serialize;

use super::Outcome;
use super::output::{commit, json, print, tell};
use crate::drawing::{Drawing, Operation, Part, read_instance};
use crate::files::{Outputs, Role};
use crate::job::{DrawingLayer, Order, Settings};
use crate::report::{Picture, problem_plot};
use crate::text::excerpt;

#[derive(clap::Args)]
pub struct Arguments {
    /// Drawings, folders of them, job files, cut lists or instances
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON, in millimetres
    #[arg(long)]
    json: bool,
    /// Each drawing with its problems circled, as .svg, .png, .pdf or .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Read the drawing as a finished nest, in which parts may share lines
    #[arg(long)]
    as_drawn: bool,
    #[command(flatten)]
    drawing: DrawingLayer,
}

#[derive(Default, Serialize)]
struct Listing {
    parts: Vec<Row>,
    warnings: Vec<String>,
    errors: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    area: f64,
    cut_length: f64,
    holes: usize,
    width: f64,
    height: f64,
    marks: usize,
    quantity: u64,
}

fn row(part: &Part, quantity: u64) -> Row {
    let (region, size) = (&part.region, part.size());
    Row {
        name: part.name.clone(),
        area: region.area(),
        cut_length: region.edge_length(),
        holes: region.holes.len(),
        width: size.x,
        height: size.y,
        marks: part.count(Operation::Mark),
        quantity,
    }
}

/// One bad file does not stop the rest.
pub fn run(arguments: &Arguments) -> Outcome {
    let picture = arguments.plot.as_deref().map(Picture::of).transpose()?;
    let order = Order::gather(
        &arguments.files,
        None,
        Settings { drawing: arguments.drawing.clone(), ..Settings::default() },
        Vec::new(),
    )?;
    let options = order.settings.drawing.resolve(arguments.as_drawn || order.settings.nest.as_drawn == Some(true))?;
    let mut listing = Listing { warnings: order.warnings.clone(), ..Listing::default() };
    let (mut pictures, mut used_rules) = (Vec::new(), Vec::new());
    for (number, request) in order.parts.iter().enumerate() {
        let path = &request.path;
        if request.is_instance() {
            match read_instance(path) {
                Ok(instance) => listing.parts.extend(instance.items.iter().map(|item| row(&item.part, item.quantity))),
                Err(error) => listing.errors.push(error.to_string()),
            }
            continue;
        }
        let drawing = match request.read(&options) {
            Ok(drawing) => drawing,
            Err(error) => {
                listing.errors.push(error.to_string());
                continue;
            }
        };
        used_rules.extend(drawing.used_rules.iter().cloned());
        let Drawing { parts, notes, .. } = &drawing;
        listing.parts.extend(parts.iter().map(|part| row(part, request.quantity)));
        for note in notes {
            if note.is_error { &mut listing.errors } else { &mut listing.warnings }.push(format!(
                "{}: {}",
                path.display(),
                note.message
            ));
        }
        if let Some(picture) = picture {
            pictures.resize(number, None);
            pictures.push(Some(picture.encode(problem_plot(&path.to_string_lossy(), &drawing))?));
        }
    }
    if listing.errors.is_empty() {
        listing.warnings.extend(order.unused_layer_rules(&used_rules));
    }
    if let Some(plot) = &arguments.plot {
        pictures.resize(order.parts.len(), None);
        if let Some(missing) = pictures.iter().position(Option::is_none) {
            let path = order.parts[missing].path.display();
            listing.warnings.push(format!("{path}: has no picture, as it is not a drawing that can be read"));
        }
        let mut outputs = Outputs::new(&order.files);
        outputs.series(Role::Problems, plot, &pictures, "--plot")?;
        commit(outputs)?;
    }
    if arguments.json {
        print(&json(&listing))?;
    } else if !listing.parts.is_empty() {
        let heading = format!(
            "{:<34} {:>10} {:>10} {:>12} {:>10} {:>6} {:>6} {:>5}\n",
            "Part", "Width, mm", "Height, mm", "Area, mm2", "Cut, mm", "Holes", "Marks", "Qty"
        );
        let rows = listing.parts.iter().map(|p| {
            format!(
                "{:<34} {:>10.2} {:>10.2} {:>12.1} {:>10.1} {:>6} {:>6} {:>5}\n",
                excerpt(&p.name),
                p.width,
                p.height,
                p.area,
                p.cut_length,
                p.holes,
                p.marks,
                p.quantity
            )
        });
        print(&[heading].into_iter().chain(rows).collect::<String>())?;
    }
    listing.warnings.iter().for_each(|warning| tell("warning", warning));
    listing.errors.iter().for_each(|error| tell("error", error));
    Ok(listing.errors.is_empty())
}
