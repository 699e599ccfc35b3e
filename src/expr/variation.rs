//! Functional derivatives of local densities, to any order.

use super::{Expr, Func, Kind, Name};
use crate::{Error, Result};

/// An unknown function by which a density is varied.
pub(super) struct Field<'a> {
    pub name: &'a Name,
    pub parameters: &'a [Name],
    /// A complex field is varied with its conjugate held fixed.
    pub is_complex: bool,
}

impl Field<'_> {
    fn occurs_in(&self, e: &Expr) -> bool {
        e.any(|kind| matches!(kind, Kind::Apply { name, .. } if name == self.name))
    }

    /// The integrand of a functional that is linear in its integrals and sums over the field's variables.
    fn density(&self, e: &Expr) -> Expr {
        let varying = e.kind().children().into_iter().filter(|child| self.occurs_in(child)).count();
        let is_outside =
            |factor: &Expr| !self.occurs_in(factor) && self.parameters.iter().any(|own| factor.depends_on(own));
        match e.kind() {
            Kind::Integral(over) | Kind::Sum(over) if varying == 1 && self.occurs_in(&over.body) => {
                match self.parameters {
                    own if own.contains(&over.var) => self.density(&over.body),
                    [only] if !over.body.depends_on(only) => self.density(&over.body.with(&over.var, &Expr::sym(only))),
                    _ => e.clone(),
                }
            }
            Kind::Antiderivative { var, body } if self.parameters.contains(var) => self.density(body),
            Kind::Add(_) | Kind::Neg(_) | Kind::Call(Func::Conj, _) => e.map(|child| self.density(child)),
            // A factor that holds a variable stands outside the integral, at another point than the integrand.
            Kind::Mul(_) | Kind::Div(..) if e.kind().children().into_iter().any(is_outside) => e.clone(),
            Kind::Mul(_) if varying == 1 => e.map(|child| self.density(child)),
            Kind::Div(top, bottom) if !self.occurs_in(bottom) => self.density(top) / bottom,
            _ => e.clone(),
        }
    }

    /// Euler's operator: the sum over the field's derivatives `w = ∂^α u` of `(-∂)^α ∂L/∂w`. A shifted index is
    /// shifted back.
    pub fn variation(&self, functional: &Expr) -> Result<Expr> {
        let density = self.density(functional);
        let refuse = || Error::input(format!("`{}` is no local density in {}", functional.brief(60), self.name));
        if density.nodes().into_iter().any(|node| {
            (node.kind().bound().is_some() || matches!(node.kind(), Kind::Antiderivative { .. }))
                && self.occurs_in(node)
        }) {
            return Err(refuse());
        }
        if !self.occurs_in(&density) {
            return Err(Error::input(format!("`{}` is not defined in terms of {}", functional.brief(60), self.name)));
        }
        let mut terms = Vec::new();
        for jet in density.nodes() {
            let Kind::Apply { name, orders, args } = jet.kind() else { continue };
            if name != self.name {
                continue;
            }
            let mut term = self.partial(&density, jet)?;
            for ((parameter, order), arg) in self.parameters.iter().zip(orders).zip(args) {
                let shift = super::fold(&arg.with(parameter, &0.into())).as_int();
                let is_plain = arg.derivative(parameter).is_ok_and(|slope| super::fold(&slope).is_int(1));
                let shift = shift.filter(|_| is_plain).ok_or_else(refuse)?;
                term = term.with(parameter, &(Expr::sym(parameter) - shift));
                for _ in 0..*order {
                    term = -term.derivative(parameter)?;
                    crate::budget::spend(100 * term.nodes().len() as u64)?;
                }
            }
            terms.push(term);
        }
        Ok(Expr::sum(terms))
    }

    /// The derivative by one value of the field. For a complex one that is Wirtinger's, `(∂_re - i ∂_im)/2`.
    fn partial(&self, density: &Expr, jet: &Expr) -> Result<Expr> {
        const STEP: &str = "#step";
        // The square of a modulus is smooth at zero, where the modulus is not.
        let smooth = density.rewrite(&mut |node| match node.kind() {
            Kind::Pow(base, power)
                if let (Kind::Call(Func::Abs, args), Some(power)) = (base.kind(), power.as_int()) =>
            {
                (power % 2 == 0).then(|| (&args[0] * args[0].call(Func::Conj)).powi(power / 2))
            }
            _ => None,
        });
        let along = |direction: Expr| -> Result<Expr> {
            let moved = jet + Expr::sym(STEP) * direction;
            let slope = smooth.rewrite(&mut |node| (node == jet).then(|| moved.clone())).derivative(STEP)?;
            Ok(slope.rewrite(&mut |node| (*node == moved).then(|| jet.clone())))
        };
        if self.is_complex { Ok((along(1.into())? - Expr::i() * along(Expr::i())?) / 2) } else { along(1.into()) }
    }
}
