//! M codes that the dialect does not know, and which of them may switch the tool.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct UnknownCodes {
    /// How often each came between a rapid and a feed move, and how often between a feed move and a rapid.
    counts: BTreeMap<u32, [usize; 2]>,
    since_move: Vec<u32>,
    was_feeding: bool,
}

impl UnknownCodes {
    /// Says whether it is the first of its number.
    pub fn meet(&mut self, code: u32) -> bool {
        self.since_move.push(code);
        let is_new = !self.counts.contains_key(&code);
        self.counts.entry(code).or_default();
        is_new
    }

    pub fn moved(&mut self, is_feeding: bool) {
        let changed = std::mem::replace(&mut self.was_feeding, is_feeding) != is_feeding;
        for code in self.since_move.drain(..).filter(|_| changed) {
            self.counts.entry(code).or_default()[usize::from(!is_feeding)] += 1;
        }
    }

    /// The likeliest codes for on and off.
    pub fn tool_codes(&mut self) -> Option<[u32; 2]> {
        self.moved(false);
        let likeliest = |side: usize| {
            let leads = self.counts.iter().filter(|(_, counts)| counts[side] > counts[1 - side]);
            leads.max_by_key(|(_, counts)| counts[side]).map(|(&code, _)| code)
        };
        Some([likeliest(0)?, likeliest(1)?])
    }
}
