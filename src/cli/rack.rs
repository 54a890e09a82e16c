//! `nestcut rack`.

use std::path::{Path, PathBuf};

use super::Outcome;
use super::output::{commit, json, print, tell};
use crate::files::{Outputs, Role, distinct_word, suffixed};
use crate::formats::is_drawing;
use crate::input;
use crate::job::{Blank, ColumnSetting, CutAs, Order, OrderLayer, Settings, StockRequest, pieces_to_rack, shop_unit};
use crate::model::{Code, Result, Unit};
use crate::rack::{Booked, Piece, Rack};
use crate::report::{PieceRecord, rack_export, rack_table};
use crate::stored::SavedLayouts;
use crate::text::{extension, printable};

const USUAL_FILE: &str = "rack.db";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
    /// The rack's file [default: the profile's, or that of the job, or rack.db]
    #[arg(long, value_name = "FILE", global = true)]
    rack: Option<String>,
    /// A profile, for its rack, its unit and its grades
    #[arg(long, value_name = "FILE.toml", global = true)]
    profile: Option<PathBuf>,
    /// The unit of bare numbers and of all that is shown, mm or in; JSON stays in millimetres [default: mm]
    #[arg(long, value_name = "UNIT", value_parser = shop_unit, global = true)]
    shop_units: Option<Unit>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Put the sheets and remnants of a stock list into the rack, which is started if there is none
    Add {
        /// A stock list as .csv, .xlsx or .ods, or the drawing of a leftover
        list: PathBuf,
        /// What a column holds, as in "Plates=count"; may be repeated
        #[arg(long, value_name = "HEADING=KEY")]
        column: Option<Vec<ColumnSetting>>,
        /// A worksheet that is to be read; may be repeated
        #[arg(long, value_name = "NAME")]
        worksheet: Option<Vec<String>>,
        /// A grade of your own and the material that it is like, for its gauges and its weight; may be repeated
        #[arg(long, value_name = "GRADE=MATERIAL")]
        cut_as: Option<Vec<CutAs>>,
    },
    /// Show what is in hand
    List {
        /// As JSON, with each remnant's shape
        #[arg(long)]
        json: bool,
    },
    /// Take a job's sheets out of the rack, and put its remnants in
    Book {
        /// The layout that was saved beside the programs
        #[arg(value_name = "JOB.nest")]
        job: PathBuf,
    },
    /// Take back a booking
    Undo {
        /// The job [default: the last that was booked]
        #[arg(value_name = "JOB.nest")]
        job: Option<PathBuf>,
    },
    /// Take out stock that is sold, spoilt or lost
    Remove {
        /// A piece's id, and how many of it [default: all]
        #[arg(required = true, value_name = "ID[:N]")]
        pieces: Vec<String>,
    },
    /// Write what is in hand as a stock list, with a drawing beside it for each remnant that is no rectangle
    Export {
        /// The list
        #[arg(value_name = "LIST.csv")]
        list: PathBuf,
    },
}

pub fn run(arguments: &Arguments) -> Outcome {
    let order = arguments.gathered()?;
    let (named, unit) = (order.given.settings().order.rack.as_deref(), order.given.shop_units());
    let path = Path::new(named.unwrap_or(USUAL_FILE));
    match &arguments.action {
        Action::Add { list, .. } => add(&order, list, path),
        Action::List { json: true } => {
            print(&json(&Rack::open(path)?.pieces()?.iter().map(PieceRecord::new).collect::<Vec<_>>()))
        }
        Action::List { json: false } => print(&rack_table(&Rack::open(path)?.pieces()?, unit)),
        Action::Book { job } => {
            let (saved, mut rack) = job_and_rack(job, named)?;
            let of_material = |own| Some((SavedLayouts::ticket(own)?, own.booking.as_ref(), own.grade()));
            let booked = |(ticket, booking, grade): (_, Option<_>, _)| Some((ticket, booking?, grade));
            let Some(materials) = saved.iter().filter_map(of_material).map(booked).collect::<Option<Vec<_>>>() else {
                let why =
                    "has not been posted as it is now, so its remnants are not known. Give it to `nestcut cut` first";
                return Err(Code::Booking.error_in(job, why));
            };
            let booked = rack.book(&printable(&job.to_string_lossy()), &materials)?;
            print(&told("Booked", &booked, arguments.unit_for(&order, &saved)))
        }
        Action::Undo { job: Some(job) } => {
            let (saved, mut rack) = job_and_rack(job, named)?;
            let undone = rack.undo(saved.iter().find_map(SavedLayouts::ticket))?;
            print(&told("Undid the booking of", &undone, arguments.unit_for(&order, &saved)))
        }
        Action::Undo { job: None } => print(&told("Undid the booking of", &Rack::open(path)?.undo(None)?, unit)),
        Action::Remove { pieces } => {
            let counted = |text: &String| {
                text.rsplit_once(':').and_then(|(id, count)| Some((id.into(), Some(count.parse().ok()?))))
            };
            let wanted: Vec<_> = pieces.iter().map(|text| counted(text).unwrap_or((text.clone(), None))).collect();
            print(&format!("Taken out:\n{}", rack_table(&Rack::open(path)?.remove(&wanted)?, unit)))
        }
        Action::Export { list } => export(path, list, unit),
    }
}

impl Arguments {
    /// The profile's own stock is not what is in hand, so only a list that is added counts.
    fn gathered(&self) -> Result<Order> {
        let (mut flags, mut stock) = (Settings::default(), Vec::new());
        if let Action::Add { list, column, worksheet, cut_as } = &self.action {
            flags.order = OrderLayer { column: column.clone(), worksheet: worksheet.clone(), ..OrderLayer::default() };
            flags.material.cut_as.clone_from(cut_as);
            stock.push(StockRequest::of(if is_drawing(list) { Blank::Remnant } else { Blank::List }(list.clone())));
        }
        (flags.order.rack, flags.output.shop_units) = (self.rack.clone(), self.shop_units);
        Order::gather_files(&[], self.profile.as_deref(), flags, stock)
    }

    fn unit_for(&self, order: &Order, job: &[SavedLayouts]) -> Unit {
        order.given.settings().output.shop_units.unwrap_or(job[0].shop_units())
    }
}

fn add(order: &Order, list: &Path, rack: &Path) -> Outcome {
    let mut warnings = order.warnings.clone();
    let mut pieces = pieces_to_rack(order, &mut warnings).map_err(|fault| fault.in_file(list))?;
    warnings.into_iter().for_each(|own| tell(&own.in_file(list)));
    let checksum = crc32fast::hash(&input::read_bytes(list, input::LARGE_FILE_MB)?);
    let doubt = Rack::open_or_start(rack)?.add(&mut pieces, &printable(&list.to_string_lossy()), checksum)?;
    doubt.into_iter().for_each(|own| tell(&own.in_file(list)));
    print(&format!("Added to {}:\n{}", rack.display(), rack_table(&pieces, order.given.shop_units())))
}

/// The rack is the one that is `named`, or else the job's own.
fn job_and_rack(job: &Path, named: Option<&str>) -> Result<(Vec<SavedLayouts>, Rack)> {
    let saved = SavedLayouts::read(job, &mut Vec::new())?;
    let Some(ticket) = saved.iter().find_map(SavedLayouts::ticket) else {
        let why = "was not nested from a rack. Nest it with --rack, or take its sheets out with `nestcut rack remove`";
        return Err(Code::Booking.error_in(job, why));
    };
    let rack = Rack::open(Path::new(named.unwrap_or(&ticket.path)))?;
    Ok((saved, rack))
}

fn told(what: &str, Booked { name, taken_out, put_in }: &Booked, unit: Unit) -> String {
    let table = |title: &str, pieces: &[Piece]| match pieces {
        [] => format!("{title}: nothing\n"),
        _ => format!("{title}:\n{}", rack_table(pieces, unit)),
    };
    format!("{what} {name}.\n{}{}", table("Taken out", taken_out), table("Put in", put_in))
}

fn export(rack: &Path, list: &Path, unit: Unit) -> Outcome {
    if extension(list) != "csv" {
        return Err(Code::WrongFormat.error_in(list, "is no name for a stock list. End it in .csv"));
    }
    let (pieces, mut outputs) = (Rack::open(rack)?.pieces()?, Outputs::new(&[rack.into()]));
    let mut names = Vec::new();
    let (rows, drawings) = rack_export(&pieces, unit, |id| suffixed(list, &distinct_word(id, &mut names)));
    for (path, bytes) in &drawings {
        outputs.unnamed(Role::Beside, path, bytes, "`nestcut rack export`")?;
    }
    outputs.named(list, &rows)?;
    commit(outputs)?;
    print(&format!("Wrote {}, with {} rows and {} drawings beside it.\n", list.display(), pieces.len(), drawings.len()))
}
