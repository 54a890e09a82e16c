//! The steps that can be undone and done again. A tab of the browser can take back only its own.

use crate::model::{Result, refuse};

const MOST_UNDONE: usize = 50;

/// Which tab of the browser asks. A script names none, and neither does a search.
#[derive(Clone, Default, PartialEq)]
pub struct Tab(pub Option<String>);

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

pub struct History<T> {
    /// What there was before each step, and what each undoing took away.
    stacks: [Vec<(Tab, T)>; 2],
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { stacks: [Vec::new(), Vec::new()] }
    }
}

impl<T> History<T> {
    /// What there was before a step of that `tab`.
    pub fn add(&mut self, tab: &Tab, before: T) {
        let [earlier, later] = &mut self.stacks;
        later.clear();
        earlier.push((tab.clone(), before));
        earlier.drain(..earlier.len().saturating_sub(MOST_UNDONE));
    }

    /// What going that way would bring back.
    pub fn next(&self, direction: Direction, tab: &Tab) -> Result<Option<&T>> {
        let Some((maker, next)) = self.stacks[direction as usize].last() else { return Ok(None) };
        if maker.0.is_some() && tab.0.is_some() && maker != tab {
            refuse!(OutOfDate, "the last change was made in another tab, and can be taken back only there");
        }
        Ok(Some(next))
    }

    pub fn can_go(&self, direction: Direction, tab: &Tab) -> bool {
        matches!(self.next(direction, tab), Ok(Some(_)))
    }

    /// Once the next has been brought back in place of what was `left`.
    pub fn went(&mut self, direction: Direction, tab: &Tab, left: T) {
        self.stacks[direction as usize].pop();
        self.stacks[1 - direction as usize].push((tab.clone(), left));
    }
}
