//! Fronts in a periodic medium: the model, its perturbation theory and its PDE.

pub mod model;
pub mod pde;
pub mod theory;
