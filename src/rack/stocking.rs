//! Stock that comes into the rack or leaves it, other than by a job.

use rusqlite::{Connection, OptionalExtension};

use super::piece::{Piece, with_id};
use super::{Attempt, Rack, begin_change, count_up};
use crate::model::{Code, Diagnostic, Result, warning};
use crate::text::excerpt;

impl Rack {
    /// Each that has no id is given one. `checksum` is that of the list which is called `name`.
    pub fn add(&mut self, pieces: &mut [Piece], name: &str, checksum: u32) -> Result<Option<Diagnostic>> {
        self.transact(|rack| {
            let query = "SELECT time FROM changes WHERE checksum = ? ORDER BY number DESC";
            let earlier: Option<String> = rack.query_row(query, [checksum], |row| row.get(0)).optional()?;
            let change = begin_change(rack, "add", name)?;
            rack.execute("UPDATE changes SET checksum = ? WHERE number = ?", (checksum, change))?;
            // Those with an id go in first, so that no other is given it.
            for wants_id in [false, true] {
                for piece in pieces.iter_mut().filter(|own| own.id.is_empty() == wants_id) {
                    if wants_id {
                        piece.id = free_id(rack, piece)?;
                    } else if with_id(rack, &piece.id)?.is_some() {
                        let why = format!(
                            "`{}` is the id of another piece already, so nothing is added. Give that row another id, or none",
                            excerpt(&piece.id)
                        );
                        return Err(Code::RackStock.error(why).into());
                    }
                    piece.store(rack)?;
                    count_up(rack, change, &piece.id, piece.stock.count as i64)?;
                }
            }
            let doubt = |time| warning!(RackStock, "the same list was added on {time}. If this is no new delivery, take it out with `nestcut rack remove`");
            Ok(earlier.map(doubt))
        })
    }

    /// So many of each id, or all of it. Gives what was taken out.
    pub fn remove(&mut self, wanted: &[(String, Option<u32>)]) -> Result<Vec<Piece>> {
        self.transact(|rack| {
            let change = begin_change(rack, "remove", "")?;
            let remove = |(id, count): &(String, Option<u32>)| {
                let piece = with_id(rack, id)?;
                let in_hand = piece.as_ref().map_or(0, |own| own.stock.count);
                let count = count.map_or(in_hand, |own| own as usize);
                let Some(mut piece) = piece.filter(|_| (1..=in_hand).contains(&count)) else {
                    let why = format!(
                        "has {in_hand} of `{}`, so nothing is taken out. `nestcut rack list` shows what there is",
                        excerpt(id)
                    );
                    return Err(Code::RackStock.error(why).into());
                };
                count_up(rack, change, &piece.id, -(count as i64))?;
                piece.stock.count = count;
                Ok(piece)
            };
            wanted.iter().map(remove).collect()
        })
    }
}

fn free_id(rack: &Connection, piece: &Piece) -> Attempt<String> {
    let mut number: i64 = rack.query_row("SELECT ifnull(max(number), 0) FROM pieces", [], |row| row.get(0))?;
    loop {
        number += 1;
        let id = format!("{}{number}", if piece.stock.remnant.is_some() { 'R' } else { 'S' });
        if with_id(rack, &id)?.is_none() {
            return Ok(id);
        }
    }
}
