//! Fourier and Hankel transforms. A cosine, a sine and a Bessel function are each a power times `₀F₁(; c; w t²)`, and
//! that series is integrated term by term.

use super::euler::unknown;
use super::term::{Power, Term};
use crate::Result;
use crate::exact::ring::{Form, Ring, ratio};
use crate::expr::Func;
use crate::flint::RatFn;

/// A term times `₀F₁(; c; w t²)`.
struct Piece {
    term: Term,
    c: RatFn,
    w: RatFn,
}

/// A Bessel function of `rate t`, with a real order and a positive rate.
struct Cylinder {
    f: Func,
    order: RatFn,
    rate: RatFn,
}

impl Piece {
    fn is_like(&self, other: &Piece) -> bool {
        let (a, b) = (&self.term, &other.term);
        (&self.c, &self.w, &a.s, &a.exponent, &a.calls, &a.bases)
            == (&other.c, &other.w, &b.s, &b.exponent, &b.calls, &b.bases)
    }
}

impl Ring<'_> {
    pub(super) fn hankel_integral(&mut self, terms: &[Term], t: usize) -> Result<RatFn> {
        let (mut total, mut pieces) = (RatFn::zero(), Vec::<Piece>::new());
        for term in terms {
            if let Some(value) = self.try_method(|ring| ring.bessel_product(term, t))? {
                total = total + value * &term.coefficient;
                continue;
            }
            for piece in self.pieces(term, t)? {
                match pieces.iter_mut().find(|known| known.is_like(&piece)) {
                    Some(known) => known.term.coefficient = &known.term.coefficient + piece.term.coefficient,
                    None => pieces.push(piece),
                }
            }
        }
        for piece in pieces {
            if !self.vanishes(&piece.term.coefficient) {
                total = total + self.hankel_transform(&piece, t)? * &piece.term.coefficient;
            }
        }
        self.used("It is a Fourier or Hankel transform, with its convergence checked.");
        self.canonical(&total)
    }

    fn cylinder(&mut self, call: usize, t: usize) -> Result<Cylinder> {
        let (Form::Call(f @ (Func::BesselJ | Func::BesselI | Func::BesselK)), [order, arg]) =
            (self.atoms[call].form.clone(), &self.atoms[call].args.clone()[..])
        else {
            return Err(unknown());
        };
        let rate = arg / RatFn::variable(t);
        if self.moving(&rate, t) | self.moving(order, t) != 0 || !self.is_real(order) || !self.is_positive(&rate) {
            return Err(unknown());
        }
        Ok(Cylinder { f, order: order.clone(), rate })
    }

    /// Takes out a Bessel function of the first kind, or else the even and the odd part of `e^{bt}`.
    fn pieces(&mut self, term: &Term, t: usize) -> Result<Vec<Piece>> {
        let mut term = term.clone();
        let is_first_kind = |call: &usize| matches!(self.atoms[*call].form, Form::Call(Func::BesselJ | Func::BesselI));
        if let Some(place) = term.calls.iter().position(is_first_kind) {
            let Cylinder { f, order, rate } = self.cylinder(term.calls.remove(place), t)?;
            let (c, half) = (&order + RatFn::one(), rate * ratio(1, 2));
            term.coefficient = term.coefficient * self.raise(&half, &order)? / self.convergent_gamma(&c)?;
            term.s = self.canonical(&(term.s + order))?;
            let w = self.reduce(half.pow(2) * RatFn::from(if f == Func::BesselJ { -1 } else { 1 }))?;
            return Ok(vec![Piece { term, c, w }]);
        }
        let parts = self.sum_of_powers(&term.exponent, t)?.ok_or_else(unknown)?;
        let b = parts.into_iter().find(|part| part.power == RatFn::one()).ok_or_else(unknown)?.coefficient;
        term.exponent = self.reduce(term.exponent - &b * RatFn::variable(t))?;
        let w = self.reduce(b.pow(2) * ratio(1, 4))?;
        let odd = Term { coefficient: &term.coefficient * b, s: &term.s + RatFn::one(), ..term.clone() };
        Ok(vec![Piece { term, c: ratio(1, 2), w: w.clone() }, Piece { term: odd, c: ratio(3, 2), w }])
    }

    fn hankel_transform(&mut self, Piece { term, c, w }: &Piece, t: usize) -> Result<RatFn> {
        let (s, half) = (&term.s, ratio(1, 2));
        let exponent = self.sum_of_powers(&term.exponent, t)?.ok_or_else(unknown)?;
        match (&exponent[..], &term.bases[..], &term.calls[..]) {
            // DLMF 10.22.52.
            ([Power { coefficient, power }], [], []) if *power == RatFn::from(2) && self.is_real(coefficient) => {
                let (a, z) = (-coefficient, s * &half);
                self.require_for_convergence(&a)?;
                Ok(self.convergent_gamma(&z)? * self.raise(&a, &-&z)? * self.kummer(&z, c, &(w / a))? * half)
            }
            _ if !self.is_positive(&-w) => Err(unknown()),
            // DLMF 10.22.49.
            ([Power { coefficient, power }], [], []) if *power == RatFn::one() && self.is_positive(&-coefficient) => {
                let point = self.reduce(w * RatFn::from(4) / coefficient.pow(2))?;
                let scale = self.convergent_gamma(s)? * self.raise(&-coefficient, &-s)?;
                Ok(scale * self.plainest(Func::Hyp2F1, vec![s * &half, s * &half + &half, c.clone(), point])?)
            }
            // DLMF 10.22.46.
            ([], [base], []) if self.vanishes(&(s - c * RatFn::from(2))) => {
                let base = self.binomial(base, t)?;
                if base.r != RatFn::from(2) || !self.is_real(&base.p) {
                    return Err(unknown());
                }
                self.require_for_convergence(&(&half - c - &base.p * RatFn::from(2)))?;
                let (order, root) = (c + &base.p, self.raise(&-(w / &base.c), &half)?);
                let gammas = self.call(Func::Gamma, vec![c.clone()])? / self.convergent_gamma(&-&base.p)?;
                let scale = base.scale * gammas * self.raise(&base.c, &-c)? * self.raise(&root, &-&order)?;
                Ok(scale * self.call(Func::BesselK, vec![order, root * RatFn::from(2)])?)
            }
            // DLMF 10.43.26.
            ([], [], [call]) => {
                let Cylinder { f: Func::BesselK, order, rate } = self.cylinder(*call, t)? else {
                    return Err(unknown());
                };
                let (a, b) = ((s + &order) * &half, (s - order) * &half);
                let scale =
                    self.convergent_gamma(&a)? * self.convergent_gamma(&b)? * self.raise(&(&rate * half), &-s)?;
                let point = self.reduce(w * RatFn::from(4) / rate.pow(2))?;
                Ok(scale * self.plainest(Func::Hyp2F1, vec![a, b, c.clone(), point])? * ratio(1, 4))
            }
            _ => Err(unknown()),
        }
    }

    /// A power times `J_μ J_ν` or `K_μ K_ν` of one argument (DLMF 10.22.57, and 10.32.17 with 10.43.19).
    fn bessel_product(&mut self, term: &Term, t: usize) -> Result<RatFn> {
        let ([first, second], [], true) = (&term.calls[..], &term.bases[..], term.exponent.is_zero()) else {
            return Err(unknown());
        };
        let (first, second, s) = (self.cylinder(*first, t)?, self.cylinder(*second, t)?, &term.s);
        if first.f != second.f || first.f == Func::BesselI || first.rate != second.rate {
            return Err(unknown());
        }
        let (sum, gap, half) = (&first.order + &second.order, first.order - second.order, ratio(1, 2));
        let mut value = self.raise(&(first.rate * &half), &-s)? * self.convergent_gamma(&((s + &sum) * &half))?;
        if first.f == Func::BesselK {
            for shift in [-sum, -&gap, gap] {
                value = value * self.convergent_gamma(&((s + shift) * &half))?;
            }
            return Ok(value * ratio(1, 8) / self.call(Func::Gamma, vec![s.clone()])?);
        }
        for shift in [sum, -&gap, gap] {
            value = value * self.call(Func::RecipGamma, vec![(shift - s) * &half + RatFn::one()])?;
        }
        Ok(value * self.convergent_gamma(&(RatFn::one() - s))? * half)
    }
}
