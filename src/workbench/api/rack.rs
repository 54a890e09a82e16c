//! The rack in the workbench's folder: what it holds, what comes into it, and the booking of jobs.

use std::collections::BTreeMap;

use toml::Table;

use super::entry_edits::List;
use super::views::{PieceView, RackView};
use crate::formats::{is_drawing, is_list};
use crate::job::{Blank, Order, StockRequest, pieces_to_rack};
use crate::model::{Code, Date, Diagnostic, Grade, Result, refuse, warning};
use crate::plan::booking;
use crate::rack::{self, Piece, Rack};
use crate::report::{Finished, rack_rows};
use crate::text::counted;
use crate::workbench::state::folder::{Folder, RACK_FILE, name_of, unused, write};
use crate::workbench::state::job_state::{Booked, rack_of};
use crate::workbench::state::work::{Work, set};

/// The page lists no more. A filter finds the rest.
const MOST_LISTED: usize = 300;

/// How many changes it has had.
fn revision(folder: &Folder) -> Result<i64> {
    if folder.rack().exists() { Ok(Rack::open(&folder.rack())?.state()?.changes) } else { Ok(0) }
}

/// A change that is sent twice must count once.
pub fn require_shown(folder: &Folder, shown: i64) -> Result<()> {
    if shown != revision(folder)? {
        refuse!(OutOfDate, "the rack has changed since it was shown. Look at it again");
    }
    Ok(())
}

pub fn pieces(folder: &Folder) -> Result<Vec<Piece>> {
    if folder.rack().exists() { Rack::open(&folder.rack())?.pieces() } else { Ok(Vec::new()) }
}

/// Only the pieces whose rows have all the words of the `filter`.
pub fn rack_view(folder: &Folder, work: &Work, filter: &str) -> Result<RackView> {
    let (revision, pieces, filter) = (revision(folder)?, pieces(folder)?, filter.to_lowercase());
    let mut rows = rack_rows(&pieces, work.unit()).into_iter();
    let headings = rows.next().unwrap_or_default().into();
    let is_wanted = |(row, _): &([String; 7], &Piece)| {
        let row = row.join(" ").to_lowercase();
        filter.split_whitespace().all(|word| row.contains(word))
    };
    let wanted: Vec<_> = rows.zip(&pieces).filter(is_wanted).collect();
    let view = |(cells, piece): &([String; 7], &Piece)| PieceView { id: piece.id.clone(), cells: cells.clone().into() };
    Ok(RackView {
        revision,
        headings,
        pieces: wanted.iter().take(MOST_LISTED).map(view).collect(),
        unlisted: wanted.len().saturating_sub(MOST_LISTED),
    })
}

/// Stock lists with the drawings that they name, or else drawings of leftovers.
pub fn deliver(folder: &Folder, work: &mut Work, files: &[(&str, &[u8])]) -> Result<Vec<Diagnostic>> {
    let has_list = files.iter().any(|file| is_list(file.0));
    let (place, mut stock, mut checksum) =
        (unused(&folder.deliveries(), "delivery", ""), Vec::new(), crc32fast::Hasher::new());
    for &(name, bytes) in files {
        let path = place.join(name);
        if !is_list(name) && !is_drawing(name) {
            return Err(
                Code::WrongFormat.error_in(name.as_ref(), "is no stock list and no drawing, so nothing is added")
            );
        }
        write(&[(&path, bytes)])?;
        checksum.update(bytes);
        if is_list(name) || !has_list {
            stock.push(StockRequest::of(if has_list { Blank::List } else { Blank::Remnant }(path)));
        }
    }
    let name = files.iter().map(|file| file.0).collect::<Vec<_>>().join(", ");
    let by_its_name = |mut said: Diagnostic| {
        said.location.file = said.location.file.map(|path| name_of(&path).into());
        said
    };
    Ok(add(folder, work, stock, &name, checksum.finalize())
        .map_err(by_its_name)?
        .into_iter()
        .map(by_its_name)
        .collect())
}

/// `typed` has the keys of a job's stock, and a heat number.
pub fn add_sheets(folder: &Folder, work: &mut Work, typed: &BTreeMap<String, String>) -> Result<Vec<Diagnostic>> {
    let (mut entry, text) = (Table::new(), |key: &str| typed.get(key).map_or("", |own| own.trim()));
    if ["sheet", "material", "thickness", "count"].iter().any(|key| text(key).is_empty()) {
        refuse!(BadValue, "nothing is added. Fill in the material, the thickness, the size and how many");
    }
    for key in ["sheet", "material", "thickness", "count", "price"] {
        work.change_entry(List::Stock, &mut entry, key, text(key))?;
    }
    let heat = Some(text("heat").to_owned()).filter(|own| !own.is_empty());
    let stock =
        work.parse_list("stock", vec![entry])?.stock.into_iter().map(|own| StockRequest { heat: heat.clone(), ..own });
    // The same sheets may well be bought again.
    let checksum = crc32fast::hash(format!("{typed:?} {}", revision(folder)?).as_bytes());
    add(folder, work, stock.collect(), "typed in", checksum)
}

/// The open job is then nested from the rack, unless it has been nested already.
fn add(
    folder: &Folder,
    work: &mut Work,
    stock: Vec<StockRequest>,
    name: &str,
    checksum: u32,
) -> Result<Vec<Diagnostic>> {
    let mut settings = work.settings()?;
    settings.nest.strip = None;
    let order = Order::gather_files(&[], work.profile.as_ref().map(|own| own.path.as_path()), settings, stock)?;
    let mut notices = order.warnings.clone();
    let mut pieces = pieces_to_rack(&order, &mut notices)?;
    notices.extend(Rack::open_or_start(&folder.rack())?.add(&mut pieces, name, checksum)?);
    notices.push(Code::RackStock.note(format!("put into the rack: {}", counted(count(&pieces), "piece"))));
    if !work.layout_file().exists() && work.settings()?.order.rack.is_none() {
        let before = work.clone();
        set(&mut work.job, "order", "rack", Some(format!("../{RACK_FILE}").into()));
        notices.extend(work.follow_machine(&before)?);
        work.save()?;
    }
    Ok(notices)
}

fn count(pieces: &[Piece]) -> usize {
    pieces.iter().map(|own| own.stock.count).sum()
}

fn told(what: &str, moved: &rack::Booked) -> Diagnostic {
    let [out, put_in] = [&moved.taken_out, &moved.put_in].map(|own| counted(count(own), "piece"));
    Code::Booking.note(format!("{what}. Taken out of the rack: {out}. Put in: {put_in}"))
}

/// A job that is from no rack is only marked as cut.
pub fn book(work: &mut Work, finished: &[Finished]) -> Result<Diagnostic> {
    if work.booking().is_some() {
        refuse!(Booking, "this job is booked already, and it counts once");
    }
    let of_material = |own: &'_ Finished| {
        let job = &own.prepared.job;
        let grade: Grade = job.settings().material.as_ref().map(|own| own.grade()).unwrap_or_default();
        Some((job.ticket()?.clone(), booking(job.batch(), own.planned.cutting()), grade))
    };
    let materials: Vec<_> = finished.iter().filter_map(of_material).collect();
    let ticket = materials.first().map(|own| own.0.clone());
    let mut rack = ticket.as_ref().map(|own| Rack::open(&rack_of(own, &work.folder))).transpose()?;
    if let Some((rack, ticket)) = rack.as_ref().zip(ticket.as_ref())
        && rack.has_booked(ticket)?
    {
        refuse!(
            Booking,
            "a job of the very same parts and stock has been booked since this one was nested. Nest it again"
        );
    }
    // This counts only once the rack has the booking too, so the two agree wherever they are cut short.
    work.state.booked = Some(Booked { date: Date::today().to_string(), ticket });
    work.save()?;
    let Some(rack) = &mut rack else { return Ok(Code::Booking.note("the job is booked as cut")) };
    let materials: Vec<_> = materials.iter().map(|(ticket, booking, grade)| (ticket, booking, grade.clone())).collect();
    rack.book(&work.name(), &materials).map(|moved| told("the job is booked", &moved)).or_else(|refusal| {
        work.state.booked = None;
        work.save().and(Err(refusal))
    })
}

pub fn undo_booking(work: &mut Work) -> Result<Diagnostic> {
    let Some(Booked { ticket, .. }) = work.booking().cloned() else { refuse!(Booking, "this job is not booked") };
    let moved = ticket.map(|own| Rack::open(&rack_of(&own, &work.folder))?.undo(Some(&own))).transpose()?;
    work.state.booked = None;
    work.save()?;
    Ok(moved.map_or(Code::Booking.note("the booking is undone"), |moved| told("the booking is undone", &moved)))
}

pub fn take_out(folder: &Folder, id: String, how_many: Option<u32>) -> Result<Diagnostic> {
    let taken = Rack::open(&folder.rack())?.remove(&[(id, how_many)])?;
    Ok(warning!(RackStock, "taken out of the rack: {} of {}", count(&taken), taken[0].id))
}
