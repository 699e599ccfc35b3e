//! A model as the command line and derivation files give it.

use super::model::Model;
use crate::expr::Name;
use crate::quantity::Glossary;
use crate::{Error, Result};

/// The texts that choose a model.
pub(crate) struct Choice<'a> {
    pub vary: Option<&'a str>,
    pub kappa: Option<&'a str>,
    pub shape: Option<&'a str>,
    pub reaction: Option<&'a str>,
    pub diffusion: Option<&'a str>,
    pub states: Option<&'a str>,
}

impl Choice<'_> {
    /// A reaction may use the glossary, and the `given` names hide its definitions.
    pub fn model(&self, glossary: &Glossary, given: &[Name]) -> Result<Model> {
        let mut model = match (self.vary, self.kappa, self.reaction) {
            (None, None, None) => Model::default(),
            (Some(parameter), None, None) => Model::varying(parameter)?,
            (None, Some(polynomial), None) => Model::with_kappa(polynomial)?,
            (None, None, Some(reaction)) => {
                let mut scope = glossary.scope.clone();
                scope.symbols.extend(given.iter().cloned());
                Model::with_reaction_in(reaction, scope, glossary.definitions_beside(given))?
            }
            _ => return Err(Error::input("`vary`, `kappa` and `reaction` exclude each other")),
        };
        if let Some(shape) = self.shape {
            model = model.with_shape(shape)?;
        }
        if let Some(diffusion) = self.diffusion {
            model = model.with_diffusion(diffusion)?;
        }
        if let Some(states) = self.states {
            model = model.with_states(states)?;
        }
        Ok(model)
    }
}
