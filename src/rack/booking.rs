//! A job that has been cut takes its stock out of the rack, and puts its remnants in.

use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::piece::{Piece, with_id};
use super::{Attempt, Rack, RackState, begin_change, count_up};
use crate::geometry::corners::{Corners, are_closed, region};
use crate::model::{Code, Grade, Item, Result, Stock};
use crate::text::excerpt;

/// Areas that differ by a lesser share are those of one piece.
const SAME_AREA: f64 = 1e-6;

/// Ties one material's job to the rack that it was nested from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ticket {
    rack: String,
    /// Where that was.
    pub path: String,
    /// It stays the same however often the job is posted. The same parts, nested after the rack has changed, are another job.
    pub job: String,
    /// The side of the square that a remnant must have room for.
    pub least_remnant: f64,
    pub marks_remnants: bool,
}

impl Ticket {
    pub fn new(rack: &RackState, material: &str, items: &[Item], least_remnant: f64, marks_remnants: bool) -> Self {
        let of_item = |Item { part, quantity, line, .. }: &Item| {
            format!("\n{quantity} {} {:.0} {}", part.name, part.region.area(), line.identity.describe())
        };
        let checksum =
            crc32fast::hash((material.to_owned() + &items.iter().map(of_item).collect::<String>()).as_bytes());
        let (job, path) = (format!("{}-{checksum:08x}", rack.changes), rack.path.to_string_lossy().into_owned());
        Self { rack: rack.identity.clone(), path, job, least_remnant, marks_remnants }
    }
}

/// What one material's programs do to the rack.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Booking {
    pub taken: Vec<Taken>,
    pub remnants: Vec<NewRemnant>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Taken {
    pub id: String,
    pub count: u32,
    /// Of one, as the job knew it.
    pub area: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NewRemnant {
    pub id: String,
    pub count: u32,
    /// The rack's piece that it is cut from, if it is from one, and where it lies on that.
    pub parent: Option<String>,
    pub at: [f64; 2],
    pub price: Option<f64>,
    pub contours: Vec<Corners>,
}

/// What a booking or its undoing did.
#[derive(Default)]
pub struct Booked {
    pub name: String,
    pub taken_out: Vec<Piece>,
    pub put_in: Vec<Piece>,
}

impl Booking {
    pub fn is_sound(&self) -> bool {
        self.remnants.iter().all(|own| !own.contours.is_empty() && are_closed(&own.contours))
    }
}

fn refusal<T>(why: String) -> Attempt<T> {
    Err(Code::Booking.error(why).into())
}

impl Rack {
    /// A job has a ticket and a booking for each of its materials.
    pub fn book(&mut self, name: &str, materials: &[(&Ticket, &Booking, Grade)]) -> Result<Booked> {
        let identity = self.state()?.identity;
        self.transact(|rack| {
            let change = begin_change(rack, "book", name)?;
            for (ticket, booking, grade) in materials {
                if ticket.rack != identity {
                    return refusal(format!(
                        "is not the rack that {name} was nested from. That was at {}",
                        ticket.path
                    ));
                }
                if let Some((_, earlier, time)) = standing(rack, Some(&ticket.job))? {
                    return refusal(format!(
                        "has this job booked already, as {earlier} on {time}, and it counts once. To cut the same \
                         parts once more, nest them again"
                    ));
                }
                rack.execute("INSERT INTO bookings (job, change) VALUES (?, ?)", (&ticket.job, change))?;
                booking.taken.iter().try_for_each(|own| take(rack, change, own))?;
                booking.remnants.iter().try_for_each(|own| put(rack, change, own, grade))?;
            }
            moved_by(rack, change, name)
        })
    }

    /// That of the job with this ticket, or else the latest.
    pub fn undo(&mut self, ticket: Option<&Ticket>) -> Result<Booked> {
        self.transact(|rack| {
            let Some((booking, name, _)) = standing(rack, ticket.map(|own| &own.job[..]))? else {
                let which = if ticket.is_some() { " of that job" } else { "" };
                return refusal(format!("has no booking{which} to undo. `nestcut rack list` shows what it holds"));
            };
            let change = begin_change(rack, "undo", &name)?;
            for (id, count) in moves(rack, booking)? {
                if with_id(rack, &id)?.is_none_or(|own| (own.stock.count as i64) < count) {
                    let query = "SELECT kind, name FROM changes JOIN moves ON change = number WHERE piece = ? AND count < 0 ORDER BY number DESC";
                    let (kind, by): (String, String) = rack.query_row(query, [&id], |row| row.try_into())?;
                    return refusal(match &kind[..] {
                        "book" => format!("the remnant {id} of {name} has since been cut by {by}. Undo that booking first"),
                        _ => format!("the remnant {id} of {name} has since been taken out. Put the job's sheets back with `nestcut rack add`"),
                    });
                }
                count_up(rack, change, &id, -count)?;
            }
            rack.execute("UPDATE bookings SET undone = ? WHERE change = ?", [change, booking])?;
            moved_by(rack, change, &name)
        })
    }

    pub fn has_booked(&self, ticket: &Ticket) -> Result<bool> {
        self.read(|rack| Ok(standing(rack, Some(&ticket.job))?.is_some()))
    }

    /// Why the job could not be booked now, for want of stock.
    pub fn lacks(&self, taken: &[Taken]) -> Result<Option<String>> {
        self.read(|rack| {
            Ok(taken.iter().map(|own| want_of(rack, own)).collect::<Attempt<Vec<_>>>()?.into_iter().flatten().next())
        })
    }
}

/// The number, name and time of that job's booking, or of the latest, unless it has been undone.
fn standing(rack: &Connection, job: Option<&str>) -> Attempt<Option<(i64, String, String)>> {
    let query = "SELECT number, name, time FROM bookings JOIN changes ON change = number \
        WHERE undone IS NULL AND job = ifnull(?, job) ORDER BY number DESC";
    Ok(rack.query_row(query, [job], |row| row.try_into()).optional()?)
}

fn want_of(rack: &Connection, Taken { id, count, area }: &Taken) -> Attempt<Option<String>> {
    let piece = with_id(rack, id)?.filter(|own| (own.stock.area() / area - 1.0).abs() < SAME_AREA);
    let in_hand = piece.map_or(0, |own| own.stock.count);
    Ok((in_hand < *count as usize)
        .then(|| format!("the job needs {count} of {}, and the rack has {in_hand}", excerpt(id))))
}

fn take(rack: &Connection, change: i64, taken: &Taken) -> Attempt<()> {
    match want_of(rack, taken)? {
        Some(want) => {
            refusal(format!("the stock has gone, so nothing is booked: {want}. Nest the job again from what there is"))
        }
        None => count_up(rack, change, &taken.id, -i64::from(taken.count)),
    }
}

fn put(rack: &Connection, change: i64, remnant: &NewRemnant, of_job: &Grade) -> Attempt<()> {
    let NewRemnant { id, count, parent, at, price, contours } = remnant.clone();
    // One that was booked and undone has its row still.
    if with_id(rack, &id)?.is_some_and(|own| own.stock.count > 0) {
        return refusal(format!("has another piece called {id} already. Nest the job again with another --seed"));
    }
    let source = parent.as_deref().map(|own| with_id(rack, own)).transpose()?.flatten();
    let (grade, heat) = source.map_or((of_job.clone(), None), |own| (own.grade.or(of_job), own.heat));
    let stock = Stock::remnant(region(&contours), 0).priced(price);
    Piece { parent, at: Some(at), ..Piece::new(id.clone(), grade, heat, stock) }.store(rack)?;
    count_up(rack, change, &id, count.into())
}

fn moves(rack: &Connection, change: i64) -> Attempt<Vec<(String, i64)>> {
    let mut statement = rack.prepare("SELECT piece, count FROM moves WHERE change = ? ORDER BY rowid")?;
    Ok(statement.query_map([change], |row| row.try_into())?.collect::<Result<_, _>>()?)
}

fn moved_by(rack: &Connection, change: i64, name: &str) -> Attempt<Booked> {
    let mut booked = Booked { name: name.into(), ..Booked::default() };
    for (id, count) in moves(rack, change)? {
        let Some(mut piece) = with_id(rack, &id)? else { continue };
        piece.stock.count = count.unsigned_abs() as usize;
        if count < 0 { &mut booked.taken_out } else { &mut booked.put_in }.push(piece);
    }
    Ok(booked)
}
