//! The arguments that choose a medium.

use crate::Result;
use crate::model::Model;

#[derive(clap::Args)]
#[command(next_help_heading = "The medium")]
pub struct ModelArgs {
    /// The parameter that gains A s(x/L): u1, u2, u3, k or D
    #[arg(long, value_name = "PARAMETER", conflicts_with = "kappa")]
    vary: Option<String>,
    /// A polynomial p(u), where the reaction gains A s(x/L) p(u)
    #[arg(long, value_name = "POLYNOMIAL_IN_u", allow_hyphen_values = true)]
    kappa: Option<String>,
    /// The shape s: sine, square, triangle, or a finite Fourier sum of period 1 in x
    #[arg(long, default_value = "sine", allow_hyphen_values = true)]
    shape: String,
}

impl ModelArgs {
    pub fn model(&self) -> Result<Model> {
        let model = match (&self.vary, &self.kappa) {
            (Some(parameter), _) => Model::varying(parameter)?,
            (None, Some(polynomial)) => Model::with_kappa(polynomial)?,
            (None, None) => Model::default(),
        };
        model.with_shape(&self.shape)
    }
}
