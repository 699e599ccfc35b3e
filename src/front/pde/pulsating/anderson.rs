//! Anderson's acceleration of a fixed-point iteration. On a linear problem it is GMRES with a short memory.

use crate::front::pde::dense;
use crate::front::pde::vector::{dot, widest};

const MEMORY: usize = 6;
/// One slot more holds the last update and image themselves.
const SLOTS: usize = MEMORY + 1;
/// Keeps the normal equations regular when the remembered steps are nearly dependent.
const RIDGE: f64 = 1e-10;

pub(super) struct Anderson {
    /// A ring of slots. Each holds what one iteration changed: in the update, and in the state plus its update.
    slots: Vec<f64>,
    /// The products of the changes in the update, by slot.
    products: [[f64; SLOTS]; SLOTS],
    steps: usize,
}

impl Anderson {
    pub fn new(size: usize) -> Self {
        Self { slots: Vec::with_capacity(2 * SLOTS * size), products: Default::default(), steps: 0 }
    }

    /// Moves `state` to the combination of recent images whose update is least.
    pub fn advance(&mut self, state: &mut [f64], update: &[f64]) {
        widest(
            #[inline(always)]
            || {
                state.iter_mut().zip(update).for_each(|(state, update)| *state += update);
                let history: Vec<usize> =
                    (self.steps.saturating_sub(MEMORY)..self.steps).map(|step| step % SLOTS).collect();
                self.remember(state, update, &history);
                let (mut matrix, mut weights) = (Vec::new(), Vec::new());
                for &i in &history {
                    matrix
                        .extend(history.iter().map(|&j| self.products[i][j] * if i == j { 1.0 + RIDGE } else { 1.0 }));
                    weights.push(dot(self.slot(i, state.len()).0, update));
                }
                if dense::solve(&mut matrix, &mut weights).is_some() {
                    for (&i, weight) in history.iter().zip(weights) {
                        let images = self.slot(i, state.len()).1;
                        state.iter_mut().zip(images).for_each(|(state, image)| *state -= weight * image);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn slot(&self, index: usize, size: usize) -> (&[f64], &[f64]) {
        self.slots[2 * index * size..][..2 * size].split_at(size)
    }

    #[inline(always)]
    fn remember(&mut self, image: &[f64], update: &[f64], history: &[usize]) {
        let size = image.len();
        if let Some(&newest) = history.last() {
            let (updates, images) = self.slots[2 * newest * size..][..2 * size].split_at_mut(size);
            updates.iter_mut().zip(update).for_each(|(old, now)| *old = now - *old);
            images.iter_mut().zip(image).for_each(|(old, now)| *old = now - *old);
            for &other in history {
                let product = dot(self.slot(other, size).0, self.slot(newest, size).0);
                (self.products[newest][other], self.products[other][newest]) = (product, product);
            }
        }
        let start = 2 * (self.steps % SLOTS) * size;
        self.slots.resize(self.slots.len().max(start + 2 * size), 0.0);
        self.slots[start..][..size].copy_from_slice(update);
        self.slots[start + size..][..size].copy_from_slice(image);
        self.steps += 1;
    }
}
