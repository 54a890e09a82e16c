//! A grid of whole-number costs, added up and searched sixteen cells at a time.

pub const CELLS_IN_BLOCK: usize = 16;
/// Neighbours in one row.
pub type CellBlock = [u8; CELLS_IN_BLOCK];

/// Blocks that lie one above another on the map.
pub struct Imprint<'a> {
    pub blocks: &'a [CellBlock],
    /// The index of the first cell.
    pub at: usize,
    pub weight: u8,
}

/// Each row has a border of the highest cost, so that a block may hang over either side.
#[derive(Default)]
pub struct CostMap {
    cells: Vec<u16>,
    stride: usize,
}

impl CostMap {
    pub fn clear(&mut self, [across, up]: [usize; 2]) {
        // One row's left border is the right border of the row before.
        self.stride = across.next_multiple_of(CELLS_IN_BLOCK) + CELLS_IN_BLOCK;
        self.cells.clear();
        self.cells.resize(self.stride, u16::MAX);
        self.cells[CELLS_IN_BLOCK..][..across].fill(0);
        while self.cells.len() < up * self.stride {
            self.cells.extend_from_within(..self.cells.len().min(up * self.stride - self.cells.len()));
        }
        self.cells.extend([u16::MAX; CELLS_IN_BLOCK]);
    }

    /// `x` may be up to a block short of the first column.
    #[inline]
    pub fn index(&self, x: isize, y: usize) -> usize {
        y * self.stride + CELLS_IN_BLOCK.wrapping_add_signed(x)
    }

    /// Adds the imprints, and gives the column and the row of the least cost. Of equals it is the first from `row` on.
    pub fn cheapest(&mut self, imprints: &[Imprint<'_>], row: usize) -> [usize; 2] {
        #[cfg(target_arch = "x86_64")]
        if super::avx2::is_available() {
            // SAFETY: the processor has the features that the function is compiled for.
            return unsafe { self.cheapest_avx2(imprints, row) };
        }
        self.cheapest_portable(imprints, row)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn cheapest_avx2(&mut self, imprints: &[Imprint<'_>], row: usize) -> [usize; 2] {
        self.cheapest_portable(imprints, row)
    }

    #[inline(always)]
    fn cheapest_portable(&mut self, imprints: &[Imprint<'_>], row: usize) -> [usize; 2] {
        let (cells, stride) = (&mut self.cells[..], self.stride);
        for &Imprint { blocks, mut at, weight } in imprints {
            for &block in blocks {
                let under = &mut cells[at..at + CELLS_IN_BLOCK];
                for lane in 0..CELLS_IN_BLOCK {
                    under[lane] = under[lane].saturating_add(u16::from(block[lane]) * u16::from(weight));
                }
                at += stride;
            }
        }
        let (blocks, _) = cells.as_chunks::<CELLS_IN_BLOCK>();
        let (split, mut best) = (row * stride / CELLS_IN_BLOCK, (u16::MAX, 0));
        for (first, some) in [(split, &blocks[split..]), (0, &blocks[..split])] {
            for (number, block) in some.iter().enumerate() {
                if block.iter().fold(false, |any, &cost| any | (cost < best.0)) {
                    best = (block.iter().fold(u16::MAX, |least, &cost| least.min(cost)), first + number);
                }
            }
        }
        let cell = best.1 * CELLS_IN_BLOCK + blocks[best.1].iter().position(|&cost| cost == best.0).unwrap_or(0);
        [(cell % stride).saturating_sub(CELLS_IN_BLOCK), cell / stride]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::budget::Random;

    #[test]
    fn the_cheapest_cell_is_that_of_a_plain_sum() {
        let (mut random, mut map) = (Random::seed_from_u64(1), CostMap::default());
        for _ in 0..200 {
            let [across, up] = [random.random_range(1..50), random.random_range(1..9)];
            let blocks: Vec<CellBlock> = (0..up).map(|_| random.random()).collect();
            let (mut sums, mut imprints) = (vec![vec![0_u32; across]; up], Vec::new());
            map.clear([across, up]);
            for _ in 0..40 {
                let (x, y) = (random.random_range(-15..across as i32) as isize, random.random_range(0..up));
                let (blocks, weight) = (&blocks[..random.random_range(0..=up - y)], random.random_range(1..30));
                for (row, block) in sums[y..].iter_mut().zip(blocks) {
                    for (column, cost) in (x..).zip(block).filter(|own| (0..across as isize).contains(&own.0)) {
                        row[column as usize] += u32::from(*cost) * u32::from(weight);
                    }
                }
                imprints.push(Imprint { blocks, at: map.index(x, y), weight });
            }
            let least = *sums.iter().flatten().min().unwrap();
            let [x, y] = map.cheapest(&imprints, random.random_range(0..up));
            assert_eq!(sums[y][x].min(0xffff), least.min(0xffff));
        }
    }
}
