//! A saved layout that is open for changes by hand. A sheet is routed again only once it has changed.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::cutting::{Cutting, Programmer};
use super::finalists::Offer;
use super::path_edits::{PathEdit, Routed};
use super::pins::find_pins;
use super::prepare::{Prepared, Request};
use crate::budget::Budget;
use crate::geometry::point;
use crate::geometry::tolerance::LARGEST;
use crate::job::Pin;
use crate::model::{Batch, Code, Diagnostic, Layout, Placement, Result, Sheet, Unit, refuse};
use crate::nest::{Neighbours, snapped, verify, verify_round, verify_sheet};
use crate::route::Router;
use crate::stored::{Choice, SavedLayouts};
use crate::text::rounded;

/// Of the places that a part and its copies have had, when it is put back.
const MOST_PLACES_TRIED: usize = 500;

/// The sheet of a part, and its place on that sheet.
pub type Spot = [usize; 2];

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Change {
    /// Turned about its middle, moved, and drawn to anything that is within `snap`.
    Move {
        spot: Spot,
        by: [f64; 2],
        turn: f64,
        snap: f64,
    },
    TakeOff {
        spot: Spot,
    },
    /// One that was taken off, or that the stock had no room for.
    PutBack {
        sheet: usize,
        item: usize,
    },
    Pin {
        spot: Spot,
        pinned: bool,
    },
    Path {
        spot: Spot,
        #[serde(flatten)]
        edit: PathEdit,
    },
    /// Another of the layouts is the one to be cut.
    Pick {
        choice: usize,
    },
}

/// One material's layouts.
#[derive(Clone)]
pub struct Draft {
    pub prepared: Arc<Prepared>,
    saved: Arc<SavedLayouts>,
    /// The first is the one to be cut.
    pub choices: Vec<Choice>,
    pub pinned: BTreeSet<Spot>,
    /// The last layouts that could be cut.
    routed: Vec<Cutting>,
    /// Where each part that was taken off lay, with only that part.
    vacated: Vec<Sheet>,
    /// Those of them that were pinned there.
    unpinned: Vec<Placement>,
}

impl Draft {
    /// One for each material. Their programs are those that `nestcut cut` makes from the same file.
    pub fn open(path: &Path, pins: &[Pin]) -> Result<Vec<Self>> {
        let request =
            Request { inputs: vec![path.into()], seed: Request::SEED, to_be_mended: true, ..Request::default() };
        let mut waiting = pins.iter().collect();
        let draft = |(prepared, saved): (Prepared, SavedLayouts)| {
            let choices: Vec<Choice> = saved.choices().collect();
            let pinned = find_pins(prepared.job.batch(), &choices[0].layout, &mut waiting).into_iter().collect();
            let (prepared, saved) = (Arc::new(prepared), Arc::new(saved));
            Self { prepared, saved, choices, pinned, routed: Vec::new(), vacated: Vec::new(), unpinned: Vec::new() }
        };
        Ok(request.prepare()?.into_iter().zip(SavedLayouts::read(path, &mut Vec::new())?).map(draft).collect())
    }

    pub fn batch(&self) -> &Batch {
        self.prepared.job.batch()
    }

    pub fn layout(&self) -> &Layout {
        &self.choices[0].layout
    }

    pub fn saved(&self) -> SavedLayouts {
        let mut saved = SavedLayouts::clone(&self.saved);
        saved.set_choices(&self.choices);
        saved
    }

    /// Whether it keeps a layout that was changed by hand, and another is the one to be cut.
    pub fn has_put_aside_one_by_hand(&self) -> bool {
        self.choices[1..].iter().any(|choice| choice.names.is_empty())
    }

    /// The same layouts for a job whose settings have changed, if they still hold for it.
    pub fn carried_over(&self, now: &Prepared) -> Option<SavedLayouts> {
        let (old, new) = (self.batch(), now.job.batch());
        let parts = |batch: &Batch| {
            batch
                .items()
                .iter()
                .map(|item| (item.part.name.clone(), item.quantity, item.part.size().pair().map(rounded)))
                .collect::<Vec<_>>()
        };
        let stock = |batch: &Batch| {
            let each = batch
                .stock()
                .iter()
                .map(|own| (own.name(Unit::Millimetre), own.tag.as_ref().map(|tag| tag.id.clone())));
            each.collect::<Vec<_>>()
        };
        let is_alike = parts(old) == parts(new) && stock(old) == stock(new) && old.spacing() == new.spacing();
        // Turns are not judged again, since some were made by hand. A fault that it had before is still there to mend.
        let holds = |choice: &&Choice| {
            verify_round(&choice.layout.sheets, new, &choice.layout).is_ok() || verify(old, &choice.layout).is_err()
        };
        (is_alike && holds(&&self.choices[0]))
            .then(|| now.saved(&self.choices.iter().filter(holds).cloned().collect::<Vec<_>>()))
    }

    /// The layouts with their programs, or why the first cannot be cut.
    pub fn offers(&mut self) -> Result<Vec<Offer>> {
        verify(self.batch(), self.layout()).map_err(|fault| Code::UnsoundLayout.error(fault.to_string()))?;
        let programmer = Programmer::new(&self.prepared.job, &self.prepared.machine.post, Router::default());
        let programmer = programmer.knowing(self.routed.iter());
        let mut offers = self.choices.iter().map(|Choice { names, layout }| {
            Ok(Offer { names: names.clone(), cutting: programmer.cutting(layout.clone(), &Budget::until(None))? })
        });
        let first: Option<Offer> = offers.next().transpose()?;
        let offers: Vec<Offer> = first.into_iter().chain(offers.filter_map(Result::ok)).collect();
        self.routed = offers.iter().map(|offer| offer.cutting.clone()).collect();
        Ok(offers)
    }

    /// The first sheet on which some part lies as it may not.
    pub fn unsound_sheet(&self) -> Option<usize> {
        let mut firsts = self.layout().runs().into_iter().map(|run| run.start);
        firsts.find(|&sheet| verify_sheet(self.batch(), &self.layout().sheets[sheet]).is_err())
    }

    /// That sheet with its program, if the layout as it is now has passed its checks.
    pub fn routed(&self, sheet: usize) -> Result<Routed<'_>> {
        let Some(cutting) = self.routed.iter().find(|own| own.layout == *self.layout()) else {
            refuse!(NotReady, "the layout fails its check, so it has no toolpath. Mend that first")
        };
        let program = cutting.programs.get(sheet).ok_or_else(gone)?;
        Ok(Routed { batch: self.batch(), sheet: &cutting.layout.sheets[sheet], program })
    }

    fn edit_path(&mut self, layout: &mut Layout, spot: Spot, edit: PathEdit) -> Result<()> {
        let (_, [sheet, part]) = (self.placement(spot)?, spot);
        let before = self.routed(sheet)?;
        layout.sheets[self.run_of(sheet)?].fill(before.edited(part, edit)?);
        let programmer = Programmer::new(&self.prepared.job, &self.prepared.machine.post, Router::default());
        let cutting = programmer.knowing(self.routed.iter()).cutting(layout.clone(), &Budget::until(None));
        let cutting =
            cutting.map_err(|fault| fault.retold(|fault| format!("that change is not made: {}", fault.message)))?;
        before.require_heeded(
            &Routed { sheet: &layout.sheets[sheet], program: &cutting.programs[sheet], ..before },
            part,
            edit,
        )?;
        self.routed.push(cutting);
        Ok(())
    }

    /// Where a move would leave that part, with its neighbours.
    pub fn try_move(
        &self,
        [sheet, part]: Spot,
        by: [f64; 2],
        turn: f64,
        snap: f64,
    ) -> Result<(Placement, Neighbours<'_>)> {
        let (batch, before) = (self.batch(), self.placement([sheet, part])?);
        if !by.into_iter().chain([turn, snap]).all(|number| number.abs() <= LARGEST) {
            refuse!(BadRequest, "that move is out of range. Move the part by less");
        }
        let turned = Placement { rotation: (before.rotation + turn).rem_euclid(360.0), ..before };
        let wanted = turned.moved(before.bounds(batch).centre() - turned.bounds(batch).centre() + point(by[0], by[1]));
        let neighbours = Neighbours::new(batch, &self.layout().sheets[sheet]);
        Ok((if snap > 0.0 { snapped(&neighbours, wanted, Some(part), snap) } else { wanted }, neighbours))
    }

    /// A change to a sheet is made to all of those beside it that are the same.
    pub fn change(&mut self, change: Change) -> Result<()> {
        let mut layout = self.layout().clone();
        match change {
            Change::Move { spot, by, turn, snap } => {
                let (placement, run) = (self.try_move(spot, by, turn, snap)?.0, self.run_of(spot[0])?);
                layout.sheets[run].iter_mut().for_each(|sheet| sheet.placements[spot[1]] = placement);
            }
            Change::TakeOff { spot } => self.take_off(&mut layout, spot)?,
            Change::PutBack { sheet, item } => self.put_back(&mut layout, sheet, item)?,
            Change::Pin { spot, pinned } => {
                self.placement(spot)?;
                _ = if pinned { self.pinned.insert(spot) } else { self.pinned.remove(&spot) };
            }
            Change::Path { spot, edit } => self.edit_path(&mut layout, spot, edit)?,
            Change::Pick { choice } => return self.pick(choice),
        }
        match &mut self.choices[0] {
            first if first.layout == layout => {}
            first if first.names.is_empty() => first.layout = layout,
            _ => {
                self.choices.retain(|choice| !choice.names.is_empty());
                self.choices.insert(0, Choice { names: Vec::new(), layout });
            }
        }
        Ok(())
    }

    fn placement(&self, [sheet, part]: Spot) -> Result<Placement> {
        self.layout().sheets.get(sheet).and_then(|sheet| sheet.placements.get(part)).copied().ok_or_else(gone)
    }

    fn run_of(&self, sheet: usize) -> Result<std::ops::Range<usize>> {
        self.layout().runs().into_iter().find(|run| run.contains(&sheet)).ok_or_else(gone)
    }

    fn take_off(&mut self, layout: &mut Layout, spot: Spot) -> Result<()> {
        let (placement, run) = (self.placement(spot)?, self.run_of(spot[0])?);
        self.vacated.push(Sheet::new(layout.sheets[spot[0]].stock, vec![placement]));
        self.unpinned.extend(self.pinned.contains(&spot).then_some(placement));
        layout.sheets[run.clone()].iter_mut().for_each(|sheet| sheet.take_off(spot[1]));
        layout.taken_off.extend(run.clone().map(|_| placement.item));
        let emptied = layout.sheets.extract_if(.., |sheet| sheet.placements.is_empty()).count();
        if layout.sheets.is_empty() {
            refuse!(NoParts, "that is the layout's last part. Remove it from the job instead");
        }
        let moved_up = |&[sheet, part]: &Spot| match run.contains(&sheet) {
            true => (part != spot[1]).then_some([sheet, part - usize::from(part > spot[1])]),
            false => Some([if sheet >= run.end { sheet - emptied } else { sheet }, part]),
        };
        self.pinned = self.pinned.iter().filter_map(moved_up).collect();
        Ok(())
    }

    /// In its own place if that is free, and with its pin; or else on that `sheet`.
    fn put_back(&mut self, layout: &mut Layout, sheet: usize, item: usize) -> Result<()> {
        let shown = self.run_of(sheet)?;
        if !layout.taken_off.iter().chain(&layout.left).any(|&own| own == item) {
            return Err(gone());
        }
        let earlier = self.vacated.iter().rev().chain(self.choices.iter().flat_map(|own| &own.layout.sheets));
        let of_item = |own: &Sheet| {
            let placements = own.placements.iter().filter(|placement| placement.item == item);
            placements.map(|&placement| (own.stock, placement)).collect::<Vec<_>>()
        };
        let places: Vec<(usize, Placement)> = earlier.flat_map(of_item).take(MOST_PLACES_TRIED).collect();
        let runs = [shown.clone()].into_iter().chain(layout.runs());
        let sheets: Vec<_> =
            runs.map(|run| (Neighbours::new(self.batch(), &self.layout().sheets[run.start]), run)).collect();
        let own_place = places.iter().find_map(|&(stock, placement)| {
            let is_free = |own: &Neighbours<'_>| own.sheet.stock == stock && own.has_room_for(placement, None);
            sheets.iter().find(|own| is_free(&own.0)).map(|own| (own.1.clone(), placement))
        });
        // A turn that another copy has is one that the job allows.
        let elsewhere = || (shown, sheets[0].0.place_for(item, places.first().map_or(0.0, |own| own.1.rotation)));
        let (mut run, mut placement) = own_place.clone().unwrap_or_else(elsewhere);
        let has_no_room = own_place.is_none() && !sheets[0].0.has_room_for(placement, None);
        if let Some(&(stock, own)) = places.first().filter(|own| has_no_room && self.has_lost_a_sheet_of(own.0)) {
            layout.sheets.push(Sheet::new(stock, Vec::new()));
            (run, placement) = (layout.sheets.len() - 1..layout.sheets.len(), own);
        }
        if self.unpinned.extract_if(.., |own| *own == placement).count() > 0 {
            self.pinned.insert([run.start, layout.sheets[run.start].placements.len()]);
        }
        for Sheet { placements, .. } in &mut layout.sheets[run] {
            let take =
                |waiting: &mut Vec<usize>| waiting.iter().position(|&own| own == item).map(|own| waiting.remove(own));
            placements.extend(take(&mut layout.taken_off).or_else(|| take(&mut layout.left)).map(|_| placement));
        }
        Ok(())
    }

    /// A sheet goes with its last part.
    fn has_lost_a_sheet_of(&self, stock: usize) -> bool {
        let count = |layout: &Layout| layout.sheets.iter().filter(|own| own.stock == stock).count();
        self.choices.iter().any(|own| count(&own.layout) > count(self.layout()))
    }

    /// A pin stays only where the other layout has the same part at it.
    fn pick(&mut self, choice: usize) -> Result<()> {
        let other = &self.choices.get(choice).ok_or_else(gone)?.layout;
        let same_place = |&[sheet, part]: &Spot| {
            let pinned = self.layout().sheets[sheet].placements[part];
            Some([sheet, other.sheets.get(sheet)?.placements.iter().position(|own| *own == pinned)?])
        };
        self.pinned = self.pinned.iter().filter_map(same_place).collect();
        self.choices.swap(0, choice);
        Ok(())
    }
}

fn gone() -> Diagnostic {
    Code::OutOfDate.error("the layout has changed since it was shown. Look at it again")
}
