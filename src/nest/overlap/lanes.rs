//! The innermost loops of the search, many lanes wide: depth in a no-fit polygon, nearby parts, and the map of costs.
//!
//! AVX2 is chosen at run time. The portable forms give the same answers, and are its oracle in the tests.
#![allow(unsafe_code)]

mod cost_map;

pub use cost_map::{CELLS_IN_BLOCK, CellBlock, CostMap, Imprint};

use crate::geometry::Point;

type Row = [f32; 8];
/// The low bits of a squared distance carry its edge's number, so that one minimum finds both.
const EDGE_BITS: u32 = 0x7ff;
/// The edges that those bits can number. A polygon with more is probed in runs of this many.
const RUN: usize = EDGE_BITS as usize + 1;
const BLOCKS_IN_RUN: usize = RUN / 8;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Edges {
    x: Row,
    y: Row,
    dx: Row,
    end_y: Row,
    inverse_square: Row,
}

pub struct Lanes {
    blocks: Box<[Edges]>,
    last: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub inside: bool,
    /// To the boundary.
    pub distance: f32,
    /// The nearest edge.
    pub edge: usize,
}

impl Lanes {
    pub fn new(edges: &[[Point; 2]]) -> Self {
        let block = |chunk: &[[Point; 2]]| {
            // Spare lanes hold a point too far away to matter.
            let row = |spare: f32, value: fn(Point, Point) -> f64| {
                std::array::from_fn(|i| chunk.get(i).map_or(spare, |&[a, b]| value(a, b) as f32))
            };
            Edges {
                x: row(1e15, |a, _| a.x),
                y: row(0.0, |a, _| a.y),
                dx: row(0.0, |a, b| b.x - a.x),
                end_y: row(0.0, |_, b| b.y),
                inverse_square: row(0.0, |a, b| if a == b { 0.0 } else { 1.0 / (b - a).dot(b - a) }),
            }
        };
        Self { blocks: edges.chunks(8).map(block).collect(), last: edges.len().max(1) - 1 }
    }

    #[inline]
    pub fn probe(&self, p: Point) -> Probe {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_available() {
            // SAFETY: the processor has the features that the function is compiled for.
            return self.probe_with(|blocks| unsafe { avx2::probe(blocks, p.x as f32, p.y as f32) });
        }
        self.probe_portable(p)
    }

    pub fn probe_portable(&self, p: Point) -> Probe {
        self.probe_with(|blocks| portable_probe(blocks, p.x as f32, p.y as f32))
    }

    /// A `kernel` gives a run's least squared distance with its edge's number, and whether a ray crosses it an odd
    /// number of times.
    #[inline]
    fn probe_with(&self, kernel: impl Fn(&[Edges]) -> (u32, bool)) -> Probe {
        let (first, further) = self.blocks.split_at(self.blocks.len().min(BLOCKS_IN_RUN));
        let ((mut nearest, mut inside), mut edges_before) = (kernel(first), 0);
        for (run, blocks) in further.chunks(BLOCKS_IN_RUN).enumerate() {
            let (least, crossed) = kernel(blocks);
            inside ^= crossed;
            if least < nearest {
                (nearest, edges_before) = (least, (run + 1) * RUN);
            }
        }
        Probe {
            inside,
            distance: f32::from_bits(nearest & !EDGE_BITS).sqrt(),
            edge: (edges_before + (nearest & EDGE_BITS) as usize).min(self.last),
        }
    }
}

fn portable_probe(blocks: &[Edges], x: f32, y: f32) -> (u32, bool) {
    debug_assert!(blocks.len() <= BLOCKS_IN_RUN);
    let (mut nearest, mut inside) = ([u32::MAX; 8], [false; 8]);
    for (block, e) in blocks.iter().enumerate() {
        for i in 0..8 {
            let (ux, uy, dy) = (x - e.x[i], y - e.y[i], e.end_y[i] - e.y[i]);
            let t = ((ux * e.dx[i] + uy * dy) * e.inverse_square[i]).clamp(0.0, 1.0);
            let (ex, ey) = (ux - t * e.dx[i], uy - t * dy);
            nearest[i] = nearest[i].min((ex * ex + ey * ey).to_bits() & !EDGE_BITS | (8 * block + i) as u32);
            inside[i] ^= ((e.y[i] > y) != (e.end_y[i] > y)) & ((e.dx[i] * uy - dy * ux) * dy > 0.0);
        }
    }
    (nearest.into_iter().fold(u32::MAX, u32::min), inside.into_iter().fold(false, |a, b| a ^ b))
}

/// How far a shape reaches along x, y and the two diagonals, then along their opposites.
pub type Octagon = [f32; 8];

/// The octagons of many parts, side by side.
#[derive(Clone, Default)]
pub struct Octagons {
    blocks: Vec<[Row; 8]>,
}

impl Octagons {
    /// `None` takes a part off the sheet.
    pub fn set(&mut self, part: usize, octagon: Option<Octagon>) {
        if part / 8 >= self.blocks.len() {
            self.blocks.resize(part / 8 + 1, [[f32::MIN; 8]; 8]);
        }
        for (row, reach) in self.blocks[part / 8].iter_mut().zip(octagon.unwrap_or([f32::MIN; 8])) {
            row[part % 8] = reach;
        }
    }

    /// Replaces `found` by the parts whose octagons overlap this one.
    #[inline]
    pub fn meeting(&self, octagon: &Octagon, found: &mut Vec<u32>) {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_available() {
            // SAFETY: the processor has the features that the function is compiled for.
            return unsafe { avx2::meeting(&self.blocks, octagon, found) };
        }
        self.meeting_portable(octagon, found);
    }

    pub fn meeting_portable(&self, octagon: &Octagon, found: &mut Vec<u32>) {
        found.clear();
        for (block, rows) in self.blocks.iter().enumerate() {
            let meets = |&lane: &usize| (0..8).all(|side| rows[side][lane] > -octagon[(side + 4) % 8]);
            found.extend((0..8).filter(meets).map(|lane| (8 * block + lane) as u32));
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{EDGE_BITS, Edges, Octagon, Row};

    #[inline]
    pub fn is_available() -> bool {
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn load(r: &Row) -> __m256 {
        _mm256_setr_ps(r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7])
    }

    #[target_feature(enable = "avx2,fma")]
    pub fn probe(blocks: &[Edges], x: f32, y: f32) -> (u32, bool) {
        let (x, y, zero, one) = (_mm256_set1_ps(x), _mm256_set1_ps(y), _mm256_setzero_ps(), _mm256_set1_ps(1.0));
        let (bits, mut numbers) = (_mm256_set1_epi32(EDGE_BITS as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        let (mut nearest, mut crossed) = (_mm256_set1_epi32(-1), zero);
        for e in blocks {
            let (start_y, end_y, dx) = (load(&e.y), load(&e.end_y), load(&e.dx));
            let (ux, uy, dy) = (_mm256_sub_ps(x, load(&e.x)), _mm256_sub_ps(y, start_y), _mm256_sub_ps(end_y, start_y));
            let along = _mm256_mul_ps(_mm256_fmadd_ps(ux, dx, _mm256_mul_ps(uy, dy)), load(&e.inverse_square));
            let t = _mm256_min_ps(_mm256_max_ps(along, zero), one);
            let (ex, ey) = (_mm256_fnmadd_ps(t, dx, ux), _mm256_fnmadd_ps(t, dy, uy));
            let square = _mm256_castps_si256(_mm256_fmadd_ps(ex, ex, _mm256_mul_ps(ey, ey)));
            nearest = _mm256_min_epu32(
                nearest,
                _mm256_or_si256(_mm256_andnot_si256(bits, square), _mm256_and_si256(bits, numbers)),
            );
            numbers = _mm256_add_epi32(numbers, _mm256_set1_epi32(8));
            let spans = _mm256_xor_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(start_y, y), _mm256_cmp_ps::<_CMP_GT_OQ>(end_y, y));
            let side = _mm256_mul_ps(_mm256_fmsub_ps(dx, uy, _mm256_mul_ps(dy, ux)), dy);
            crossed = _mm256_xor_ps(crossed, _mm256_and_ps(spans, _mm256_cmp_ps::<_CMP_GT_OQ>(side, zero)));
        }
        let four = _mm_min_epu32(_mm256_castsi256_si128(nearest), _mm256_extracti128_si256::<1>(nearest));
        let two = _mm_min_epu32(four, _mm_shuffle_epi32::<0b01_00_11_10>(four));
        let least = _mm_min_epu32(two, _mm_shuffle_epi32::<0b10_11_00_01>(two));
        (_mm_cvtsi128_si32(least) as u32, _mm256_movemask_ps(crossed).count_ones() % 2 == 1)
    }

    #[target_feature(enable = "avx2,fma")]
    pub fn meeting(blocks: &[[Row; 8]], octagon: &Octagon, found: &mut Vec<u32>) {
        found.clear();
        let mut limits = [_mm256_setzero_ps(); 8];
        for (side, limit) in limits.iter_mut().enumerate() {
            *limit = _mm256_set1_ps(-octagon[(side + 4) % 8]);
        }
        for (word, chunk) in blocks.chunks(8).enumerate() {
            let mut lanes = 0_u64;
            for (block, rows) in chunk.iter().enumerate() {
                let mut all = _mm256_cmp_ps::<_CMP_GT_OQ>(load(&rows[0]), limits[0]);
                for side in 1..8 {
                    all = _mm256_and_ps(all, _mm256_cmp_ps::<_CMP_GT_OQ>(load(&rows[side]), limits[side]));
                }
                lanes |= (_mm256_movemask_ps(all) as u64) << (8 * block);
            }
            while lanes != 0 {
                found.push(64 * word as u32 + lanes.trailing_zeros());
                lanes &= lanes - 1;
            }
        }
    }
}
