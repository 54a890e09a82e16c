//! A job of its own for the parts of another that were spoiled.

use std::sync::atomic::AtomicBool;

use serde::Deserialize;
use toml::Table;

use super::drawings::read;
use super::entry_edits::part_name;
use crate::formats::Format;
use crate::input;
use crate::model::{Code, Diagnostic, Grade, Item, MOST_PARTS, Result, refuse, warning};
use crate::plan::{Request, drawing_of};
use crate::workbench::state::folder::{Folder, JOB_FILE, LAYOUT_FILE, names_in, write};
use crate::workbench::state::open_layout::{OpenLayout, save_layouts};
use crate::workbench::state::work::{FROM, KEY, Work, set, versioned};

/// Parts whose areas differ by a lesser share are the same.
const SAME_AREA: f64 = 1e-6;
/// For a layout that came without its job, and so cannot be nested on the page.
const SEARCH_SECONDS: f64 = 2.0;

#[derive(Deserialize)]
pub struct Spoiled {
    material: usize,
    item: usize,
    count: u32,
}

/// Gives the new job, which is saved.
pub fn recut(
    folder: &Folder,
    work: &Work,
    open: &OpenLayout,
    spoiled: &[Spoiled],
) -> Result<(Work, Option<Diagnostic>)> {
    let mut parts = Vec::new();
    for &Spoiled { material, item, count } in spoiled.iter().filter(|own| own.count > 0) {
        let job = &open.draft(material)?.prepared.job;
        let item = job.batch().items().get(item).ok_or_else(|| Code::OutOfDate.error("the layout has no such part"))?;
        let grade = job.settings().material.as_ref().map(|own| own.grade()).unwrap_or_default();
        parts.push((item, grade, u64::from(count).min(MOST_PARTS)));
    }
    if parts.is_empty() {
        refuse!(NoParts, "no part is chosen. Click each one that was spoiled");
    }
    let place = folder.unused_job(&format!("{} recut", work.name()))?;
    let recut = match work.entries("part").next() {
        Some(_) => from_job(Work::new(place, work.job.clone())?, work, &parts)?,
        None => from_layout(Work::new(place, versioned())?, work, &parts)?,
    };
    let is_unbooked = work.booking().is_none() && open.draft(0)?.prepared.job.ticket().is_some();
    let name = work.name();
    Ok((
        recut,
        is_unbooked.then(|| {
            warning!(
                Booking,
                "{name} is not booked, so the rack still holds the stock that it was cut from. Book it first"
            )
        }),
    ))
}

fn from_job(mut recut: Work, work: &Work, parts: &[(&Item, Grade, u64)]) -> Result<Work> {
    ["part", "pin"].into_iter().for_each(|list| recut.set_entries(list, Vec::new()));
    // A remnant has been cut, and a quote is for the first job alone.
    recut.set_entries("stock", work.entries("stock").filter(|own| !own.contains_key("remnant")).cloned().collect());
    ["quote-number", "quote-date"].into_iter().for_each(|key| _ = set(&mut recut.job, "quote", key, None));
    for (item, grade, count) in parts {
        let mut entry = entry_of(work, item, grade)?;
        entry.retain(|key, _| ![KEY, FROM, "fill"].contains(&key));
        entry.insert("quantity".into(), (*count as i64).into());
        recut.add_entry("part", entry);
    }
    let is_wanted = |name: &String| ![JOB_FILE, LAYOUT_FILE].contains(&&name[..]) && !Format::Zip.is_of(name);
    for name in names_in(&work.folder).into_iter().filter(is_wanted).filter(|name| work.folder.join(name).is_file()) {
        write(&[(&recut.folder.join(&name), &input::read_bytes(&work.folder.join(&name), input::LARGE_FILE_MB)?)])?;
    }
    recut.save().map(|()| recut)
}

/// The part of the job that gave that item, for that one of its drawing's parts alone.
fn entry_of(work: &Work, item: &Item, grade: &Grade) -> Result<Table> {
    let (name, of_job) = (&item.part.name, work.list_options()?.identity());
    let is_named_so = |entry: &&Table| {
        part_name(entry).is_some_and(|own| own == *name || drawing_of(name).is_some_and(|drawing| drawing.0 == own))
    };
    let mut found = Vec::new();
    for entry in work.entries("part").filter(is_named_so) {
        let request = work.part(entry)?;
        let drawing = read(work, &request)?;
        let is_it = |own: &crate::model::Part| {
            own.name == *name && (own.region.area() / item.part.region.area() - 1.0).abs() < SAME_AREA
        };
        let Some(place) = drawing.parts.iter().position(is_it) else { continue };
        let mut entry = entry.clone();
        entry.extend((drawing.parts.len() > 1).then(|| ("only".to_owned(), (place as i64 + 1).into())));
        let own = request.line.grade.or(&work.own_grade());
        let likeness = [request.line.identity.or(&of_job) == item.line.identity, own.is_same(grade), own.suits(grade)];
        found.push((likeness, entry));
    }
    found.into_iter().rev().max_by_key(|own| own.0).map(|own| own.1).ok_or_else(|| {
        Code::UnknownPart
            .error(format!("the drawing of {name} is no longer the one that was cut. Drop it in a new job"))
    })
}

fn from_layout(recut: Work, work: &Work, parts: &[(&Item, Grade, u64)]) -> Result<Work> {
    let named = parts.iter().map(|(item, _, count)| format!("{}@id{}:{count}", item.part.name, item.id).parse());
    let request = Request {
        inputs: vec![work.layout_file()],
        recut: named.collect::<Result<_, String>>().map_err(|why| Code::BadValue.error(why))?,
        seconds: Some(SEARCH_SECONDS),
        seed: Request::SEED,
        ..Request::default()
    };
    let prepared = request.prepare()?;
    let planned = request.plan(&prepared, &AtomicBool::new(false), &|_, _| {})?;
    save_layouts(
        &recut,
        prepared.iter().zip(planned).map(|(own, planned)| own.saved(&planned.choices())).collect(),
        None,
    )?;
    Ok(recut)
}
