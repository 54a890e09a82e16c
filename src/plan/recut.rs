//! The choice of a saved layout's parts by name, and of those that are to be cut again.

use std::str::FromStr;
use std::sync::Arc;

use crate::formats::is_drawing;
use crate::job::{Given, Loaded, has_number};
use crate::model::{Code, Item, MOST_PARTS, Result, key};
use crate::text::{excerpt, listed, suggest};

/// A message lists no more names than this.
const MOST_SUGGESTED: usize = 40;

/// `NAME` or `NAME:N`.
#[derive(Clone, Debug)]
pub struct Recut {
    name: String,
    count: usize,
}

impl FromStr for Recut {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, count) = text.rsplit_once(':').unwrap_or((text, "1"));
        let count = count.trim().parse().ok().filter(|own| (1..=MOST_PARTS as usize).contains(own));
        let count = count.ok_or("the count is no whole number from 1 on. Write it like bracket:3")?;
        Ok(Self { name: name.trim().into(), count })
    }
}

/// The name of a part's drawing, and its number in that, if it may be one of several there.
pub fn drawing_of(part: &str) -> Option<(&str, usize)> {
    part.rsplit_once('-').and_then(|(name, number)| Some((name, number.parse().ok().filter(|&own| own > 0)?)))
}

/// The parts that `NAME` or `NAME@WHOSE` stands for. The name is a part's, a drawing's or a part number; and after it may
/// stand an order, a customer or a part's id.
pub fn named<'a>(text: &str, items: &[&'a Item]) -> Vec<&'a Item> {
    let by_name = |name: &str| {
        let name = name.rsplit_once('.').filter(|_| is_drawing(name)).map_or(name, |own| own.0).to_lowercase();
        let tests: [&dyn Fn(&str) -> bool; 3] = [
            &|own| own.to_lowercase() == name,
            &|own| drawing_of(own).is_some_and(|drawing| drawing.0.to_lowercase() == name),
            &|own| has_number(own, &name),
        ];
        let found = tests.map(|is_it| items.iter().copied().filter(|item| is_it(&item.part.name)).collect::<Vec<_>>());
        found.into_iter().find(|own| !own.is_empty()).unwrap_or_default()
    };
    let (whole, Some((name, whose))) = (by_name(text), text.rsplit_once('@')) else { return by_name(text) };
    let is_theirs = |item: &&Item| {
        [&item.line.identity.order, &item.line.identity.customer]
            .into_iter()
            .flatten()
            .any(|own| key(own) == key(whose))
    };
    let theirs: Vec<&Item> = by_name(name).into_iter().filter(is_theirs).collect();
    let with_id = by_name(name).into_iter().filter(|item| format!("id{}", item.id) == whose).collect();
    [whole, theirs, with_id].into_iter().find(|own| !own.is_empty()).unwrap_or_default()
}

pub fn unknown(name: &str, items: &[&Item]) -> String {
    let advice = suggest(name, items.iter().map(|item| &item.part.name[..]).take(MOST_SUGGESTED));
    format!("has no part `{}`. {advice}", excerpt(name))
}

/// For each item of each material, how many are to be cut again.
pub fn recut_counts(wanted: &[Recut], materials: &[Vec<Item>]) -> Result<Vec<Vec<usize>>> {
    let all: Vec<&Item> = materials.iter().flatten().collect();
    let mut counts: Vec<Vec<usize>> = materials.iter().map(|items| vec![0; items.len()]).collect();
    for Recut { name, count } in wanted {
        let mut found = named(name, &all);
        // One part may stand in several rows of a list.
        let material =
            |item: &Item| materials.iter().position(|own| own.as_ptr_range().contains(&std::ptr::from_ref(item)));
        let is_same =
            |a: &Item, b: &Item| a.part == b.part && a.line.identity == b.line.identity && material(a) == material(b);
        found = (0..found.len())
            .filter(|&own| !found[..own].iter().any(|other| is_same(other, found[own])))
            .map(|own| found[own])
            .collect();
        let Some(first) = found.first() else { return Err(Code::UnknownPart.error(unknown(name, &all))) };
        let is_of_drawing = |item: &&Item| {
            drawing_of(&item.part.name).is_some_and(|own| name.to_lowercase().starts_with(&own.0.to_lowercase()))
        };
        let is_one_drawing =
            found.iter().all(is_of_drawing) && found[1..].iter().all(|own| own.part.name != first.part.name);
        if found.len() > 1 && !is_one_drawing {
            let choice = |item: &&Item| {
                let about = Some(item.line.identity.describe()).filter(|own| !own.is_empty());
                format!(
                    "\"{}@id{}:{count}\"{}",
                    item.part.name,
                    item.id,
                    about.map(|own| format!(" ({own})")).unwrap_or_default()
                )
            };
            let why = format!(
                "has several parts that `{}` may be. Give one of: {}",
                excerpt(name),
                listed(found.iter().map(choice))
            );
            return Err(Code::UnknownPart.error(why));
        }
        for (item, own) in all.iter().zip(counts.iter_mut().flatten()) {
            *own += if found.iter().any(|other| std::ptr::eq(*other, *item)) { *count } else { 0 };
        }
    }
    Ok(counts)
}

/// Leaves so many of each item. It is a new job, so it has not the old one's quote.
pub fn keep_only(loaded: &mut Loaded, counts: &[usize], given: &mut Given) {
    for (item, &count) in loaded.items.iter_mut().zip(counts) {
        let line = Arc::make_mut(&mut item.line);
        (item.quantity, line.quantity, line.fills) = (count, count as u64, false);
    }
    loaded.items.retain(|item| item.quantity > 0);
    given.forget_saved(&["quote-number", "quote-date"]);
}
