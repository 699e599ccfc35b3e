//! Solves `-D x'' - drift x' + diagonal x = b` on a row of elements of any lengths, with natural ends.
//!
//! Each lane holds a complex system of its own. There is no pivoting, so the matrix must be well away from singular
//! on every leading stretch.

use super::element::Element;
use super::vector::{LANES, Pack, widest};

#[derive(Default)]
pub(super) struct DriftBand<const N: usize = LANES> {
    /// The nodes of an element.
    size: usize,
    /// For each element its `L` and `U` in one square, with the inverses of the pivots.
    blocks: Vec<Pack<N>>,
}

impl<const N: usize> DriftBand<N> {
    /// `diagonal` has an entry for each node, which includes the node's mass.
    pub fn factor(&mut self, element: &Element, lengths: &[f64], diffusion: f64, drift: Pack<N>, diagonal: &[Pack<N>]) {
        let size = element.nodes.len();
        self.size = size;
        self.blocks.resize(lengths.len() * size * size, Pack::default());
        widest(
            #[inline(always)]
            || {
                let mut carried = diagonal[0];
                for (index, (block, length)) in self.blocks.chunks_exact_mut(size * size).zip(lengths).enumerate() {
                    let scale = diffusion / length;
                    let rows = element.stiffness.chunks_exact(size).zip(element.slopes.chunks_exact(size));
                    for (i, (row, (stiffness, slopes))) in block.chunks_exact_mut(size).zip(rows).enumerate() {
                        let drift = drift * element.weights[i];
                        for ((entry, stiffness), &slope) in row.iter_mut().zip(stiffness).zip(slopes) {
                            *entry = Pack::real(stiffness * scale) - drift * slope;
                        }
                        row[i] = row[i] + if i == 0 { carried } else { diagonal[index * (size - 1) + i] };
                    }
                    eliminate(block, size);
                    carried = block[size * size - 1];
                }
            },
        );
    }

    /// Overwrites the right-hand side with the solution.
    pub fn solve(&self, x: &mut [Pack<N>]) {
        let size = self.size;
        widest(
            #[inline(always)]
            || {
                let blocks = self.blocks.chunks_exact(size * size).enumerate();
                for (index, block) in blocks.clone() {
                    let x = &mut x[index * (size - 1)..][..size];
                    for (i, row) in block.chunks_exact(size).enumerate().skip(1) {
                        let mut sum = x[i];
                        for (&entry, &known) in row[..i].iter().zip(&x[..i]) {
                            sum = sum - entry * known;
                        }
                        x[i] = sum;
                    }
                }
                let last = x.len() - 1;
                x[last] = x[last] * self.blocks[self.blocks.len() - 1].inverse();
                for (index, block) in blocks.rev() {
                    let x = &mut x[index * (size - 1)..][..size];
                    for i in (0..size - 1).rev() {
                        let (row, mut sum) = (&block[i * size..][..size], x[i]);
                        for (&entry, &known) in row[i + 1..].iter().zip(&x[i + 1..]).rev() {
                            sum = sum - entry * known;
                        }
                        x[i] = sum * row[i];
                    }
                }
            },
        );
    }
}

/// Eliminates all of an element's nodes but the last, which it shares with the next.
#[inline(always)]
fn eliminate<const N: usize>(block: &mut [Pack<N>], size: usize) {
    for pivot in 0..size - 1 {
        let (upper, lower) = block.split_at_mut((pivot + 1) * size);
        let top = &mut upper[pivot * size + pivot..];
        top[0] = top[0].inverse();
        for row in lower.chunks_exact_mut(size) {
            let multiplier = row[pivot] * top[0];
            row[pivot] = multiplier;
            for (entry, &above) in row[pivot + 1..].iter_mut().zip(&top[1..]) {
                *entry = *entry - multiplier * above;
            }
        }
    }
}
