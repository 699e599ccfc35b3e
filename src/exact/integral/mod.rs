//! Definite integrals. Each method shows or owes the convergence of what it does, and no answer is looked up.

mod bessel;
mod change;
mod chart;
mod elementary;
mod gaussian;
mod line;
mod mellin;
mod parameter;
mod period;
mod pieces;
mod poles;
mod primitive;
mod quotient;
mod rational;
mod search;
mod symmetry;

use self::quotient::Quotient;
use self::search::{Problem, Round};
use super::Obligation;
use super::calculus::collect;
use super::ring::{Form, Ring, no_method, ratio, too_large};
use crate::expr::{Expr, Kind, Over};
use crate::flint::{RatFn, variables_in};
use crate::{ErrorKind, Result};

const DIVERGES: &str = "the integral diverges";
const MAY_DIVERGE: &str = "the integral may diverge";
const OTHER_FORM: &str = "the integral takes another form";

#[derive(Clone)]
enum End {
    At(RatFn),
    /// Plus or minus infinity.
    Far(i64),
}

impl End {
    /// A value with the sign of this end less a point.
    fn beyond(&self, point: &RatFn) -> RatFn {
        match self {
            End::At(end) => end - point,
            End::Far(side) => RatFn::from(*side),
        }
    }
}

impl Ring<'_> {
    pub(super) fn integral(&mut self, over: &Over) -> Result<RatFn> {
        let (ends, written) = ([self.end(&over.from)?, self.end(&over.to)?], Expr::new(Kind::Integral(over.clone())));
        let (var, x) = self.variable_for(&ends, &written)?;
        let problem = Problem {
            body: over.body.with(&over.var, &Expr::sym(&var)),
            var,
            x,
            ends,
            written,
            changes: Vec::new(),
            round: Round::Elementary,
        };
        match self.solve(&problem) {
            Err(obstacle) if obstacle.kind() == ErrorKind::Accuracy => {
                let body = self.convert(&problem.body)?;
                self.owe(Obligation::Converges(problem.written.clone()));
                if self.cancels_by_symmetry(over, &problem.symbol(), &body, &problem.ends) {
                    self.used("The two halves of an integral cancel by symmetry.");
                    return Ok(RatFn::zero());
                }
                self.obstructed(obstacle);
                self.term_by_term(over, &body, x, &problem.ends)
            }
            result => result,
        }
    }

    fn end(&mut self, e: &Expr) -> Result<End> {
        if let Some(side) = e.infinite_sign() {
            return Ok(End::Far(side.into()));
        }
        let value = self.convert(e)?;
        if self.is_real(&value) { Ok(End::At(value)) } else { Err(no_method("an end of the integral may be complex")) }
    }

    /// Exponential polynomials, their quotients, and the root of a sinusoid.
    fn closed_form(&mut self, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<RatFn> {
        if let Some(value) = self.elliptic_mean(body, x, ends)? {
            return Ok(value);
        }
        let quotient = self.quotient(body, x)?;
        if quotient.below.is_empty() {
            return self.elementary_integral(&quotient.above, ends);
        }
        let value = self.by_residues(&quotient, ends);
        if !value.as_ref().is_err_and(|error| error.kind() == ErrorKind::Accuracy) {
            return value;
        }
        // An integrand that is even about an end takes half of its integral over the doubled range.
        for (centre, other) in [(0, 1), (1, 0)] {
            let End::At(point) = &ends[centre] else { continue };
            if self.is_even_about(&quotient, point)? {
                let mut doubled = ends.clone();
                doubled[centre] = match &ends[other] {
                    End::At(far) => End::At(point * RatFn::from(2) - far),
                    End::Far(side) => End::Far(-side),
                };
                self.used("An even integrand was taken over the doubled range.");
                return Ok(self.by_residues(&quotient, &doubled)? * ratio(1, 2));
            }
        }
        value
    }

    /// Whether the integrand changes sign under a reflection of its range, or under `x → 1/x` on the half-line.
    fn cancels_by_symmetry(&mut self, over: &Over, x: &Expr, body: &RatFn, ends: &[End; 2]) -> bool {
        let image = match ends {
            [End::Far(from), End::Far(to)] if from != to => over.body.with(&over.var, &-x),
            [End::At(_), End::At(_)] => over.body.with(&over.var, &(&over.from + &over.to - x)),
            [End::At(from), End::Far(1)] if from.is_zero() => over.body.with(&over.var, &x.powi(-1)) / x.powi(2),
            _ => return false,
        };
        self.convert(&image).and_then(|image| self.reduce(image + body)).is_ok_and(|sum| sum.is_zero())
    }

    fn by_residues(&mut self, quotient: &Quotient, ends: &[End; 2]) -> Result<RatFn> {
        match ends {
            [End::Far(from), End::Far(to)] if from != to => Ok(self.line_integral(quotient)? * RatFn::from(*to)),
            [End::At(from), End::At(to)] => self.period_integral(quotient, &(to - from)),
            _ => Err(no_method("its integrand is not even about the end of the half-line")),
        }
    }

    /// Sorts the terms by their arbitrary functions. Those that have none may have a closed form.
    fn term_by_term(&mut self, over: &Over, body: &RatFn, x: usize, ends: &[End; 2]) -> Result<RatFn> {
        let arbitrary =
            variables_in(self.moving(body, x)).filter(|&var| matches!(self.atoms[var].form, Form::Apply { .. }));
        let arbitrary = arbitrary.fold(0, |set, var| set | 1 << var) & !body.denominator().variables();
        let mut total = RatFn::zero();
        for (powers, coefficient) in collect(body, arbitrary) {
            let known =
                (arbitrary != 0 && powers.is_empty()).then(|| self.closed_form(&coefficient, x, ends).ok()).flatten();
            total = total
                + known.map_or_else(|| self.formal_integral(over, &(coefficient * RatFn::monomial(&powers)), x), Ok)?;
        }
        Ok(total)
    }

    /// The integral by linearity alone, with an atom for each term. A term may diverge where the whole does not. That
    /// does no harm, since a linear functional extends from the terms' convergent combinations to all of them.
    fn formal_integral(&mut self, over: &Over, body: &RatFn, x: usize) -> Result<RatFn> {
        let body = self.canonical(body)?;
        let (_, factors) = body.denominator().factor().ok_or_else(too_large)?;
        let below = factors
            .iter()
            .filter(|(factor, _)| self.moving(factor, x) != 0)
            .fold(RatFn::one(), |all, (factor, times)| all * factor.pow(*times));
        let above = &body * &below;
        let [from, to] = [&over.from, &over.to]
            .map(|end| if end.infinite_sign().is_some() { Ok(end.clone()) } else { self.simplify(end) });
        let (from, to) = (from?, to?);
        let ends = Expr::new(Kind::Add(vec![from.clone(), to.clone()])).symbols();
        let outer = ends
            .iter()
            .map(|name| self.symbol(name))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .fold(0, |set, var| set | 1 << var);
        let mut total = RatFn::zero();
        for (powers, coefficient) in collect(&above, self.moving(&above, x)) {
            let term = RatFn::monomial(&powers) / &below;
            let real = self.is_real(&term);
            let var =
                self.atom(Form::Integral { var: x, from: from.clone(), to: to.clone() }, vec![term], real, None)?;
            let inner = (0..self.atoms.len())
                .filter(|&own| own != var && self.atoms[own].parts >> x & 1 == 1)
                .fold(0, |set, own| set | 1 << own);
            self.atoms[var].parts = self.atoms[var].parts & !inner | outer;
            total = total + coefficient * RatFn::variable(var);
        }
        self.used("Integrals without a closed form were compared by linearity.");
        Ok(total)
    }
}
