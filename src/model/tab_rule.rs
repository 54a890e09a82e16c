//! Which contours get tabs, and how many.

use super::by_hand::Fixed;
use super::machining::Machining;

#[derive(Clone, Copy)]
pub struct TabRule {
    count: usize,
    /// A part whose longest side is this or more stays put by itself.
    pub under: f64,
    /// A slug whose longest side is more gets tabs.
    slugs_over: f64,
}

impl TabRule {
    /// Where tabs are asked for with no number.
    pub const USUAL: usize = 2;

    /// The cut after a tab needs a pierce, so plate that is too thick for that gets none.
    pub fn of(machining: &Machining) -> Self {
        if machining.starts_from_edges() {
            return Self { count: 0, under: f64::INFINITY, slugs_over: f64::INFINITY };
        }
        let process = &machining.process;
        let or_endless = |length: f64| if length > 0.0 { length } else { f64::INFINITY };
        Self {
            count: process.tabs as usize,
            under: or_endless(process.tabs_under),
            slugs_over: or_endless(process.slug_tabs),
        }
    }

    /// For each of a part's contours, whose `longest_sides` those are. Tabs that are placed by hand count among them.
    pub fn counts<'a>(self, longest_sides: &'a [f64], fixed: &'a Fixed) -> impl Iterator<Item = usize> + 'a {
        longest_sides.iter().enumerate().map(move |(place, &side)| match place {
            0 => fixed.tab_count.unwrap_or(if side < self.under { self.count } else { 0 }),
            _ if side <= self.slugs_over || fixed.has_all_its_tabs => 0,
            _ if self.count == 0 => Self::USUAL,
            _ => self.count,
        })
    }
}
