//! Asymptotic series with a rigorous remainder, and their arithmetic.

use std::cell::Cell;
use std::cmp::Ordering;

use super::scale::{Point, ROUGH, Scale};
use crate::certified::scalar::Scalar;
use crate::flint::{Ball, Prec};

/// Why a series could not be formed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// A later start may help.
    Early,
    /// More terms may help.
    Short,
    /// The function has no series of this kind.
    Foreign,
}

pub type Attempt<T> = Result<T, Failure>;

/// `factor × scale(y) × exp(i wave y) × y^(i twist)`, with constant `factor` and real `wave` and `twist`.
#[derive(Clone)]
pub struct Term {
    pub factor: Scalar,
    pub scale: Scale,
    pub wave: Scalar,
    pub twist: Scalar,
}

/// `b(y) × scale(y)`, for a function `b` that stays within `range`.
#[derive(Clone)]
pub struct Envelope {
    pub range: Ball,
    pub scale: Scale,
}

/// A function of `y` from the start on: its terms, largest first, and a remainder that is smaller than all of them.
#[derive(Clone)]
pub struct Series {
    pub terms: Vec<Term>,
    pub rest: Option<Envelope>,
    /// The function is real, and its waves come in conjugate pairs.
    pub real: bool,
}

impl Term {
    pub fn steady(factor: Scalar, scale: Scale) -> Term {
        Term { factor, scale, wave: Scalar::int(0), twist: Scalar::int(0) }
    }

    /// Whether its phase stays the same.
    pub fn is_steady(&self) -> bool {
        self.wave.is_zero() && self.twist.is_zero()
    }

    fn turns_like(&self, other: &Term) -> bool {
        self.wave.compare(&other.wave) == Some(Ordering::Equal)
            && self.twist.compare(&other.twist) == Some(Ordering::Equal)
    }

    fn envelope(&self) -> Envelope {
        let ball = self.factor.ball();
        Envelope { range: if self.is_steady() { ball.clone() } else { ball.disc() }, scale: self.scale.clone() }
    }
}

impl Series {
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.rest.is_none()
    }

    /// The terms of the largest scale.
    pub fn leading(&self) -> &[Term] {
        let same = |term: &&Term| term.scale.compare(&self.terms[0].scale) == Some(Ordering::Equal);
        &self.terms[..self.terms.iter().take_while(same).count()]
    }

    pub fn scale(&self) -> Option<&Scale> {
        self.terms.first().map(|term| &term.scale).or(self.rest.as_ref().map(|rest| &rest.scale))
    }

    pub fn neg(&self) -> Series {
        let terms = self.terms.iter().map(|term| Term { factor: term.factor.neg(), ..term.clone() }).collect();
        let rest = self.rest.as_ref().map(|rest| Envelope { range: rest.range.neg(), scale: rest.scale.clone() });
        Series { terms, rest, real: self.real }
    }
}

/// The settings under which series are formed.
pub struct Algebra {
    pub start: Point,
    /// How many scales a series keeps.
    pub length: usize,
    /// Whether oscillations are followed, or only bounded.
    pub waves: bool,
    pub prec: Prec,
    pub one: Scale,
    /// Set when a bound was used that improves with a later start.
    pub loose: Cell<bool>,
    /// The number of terms formed.
    pub work: Cell<usize>,
}

/// More terms than this in one attempt would take seconds.
const MOST_WORK: usize = 400_000;

impl Algebra {
    pub fn new(start: Ball, length: usize, waves: bool, prec: Prec) -> Algebra {
        Algebra {
            start: Point::new(start),
            length,
            waves,
            prec,
            one: Scale::one(),
            loose: false.into(),
            work: 0.into(),
        }
    }

    pub fn monomial(&self, factor: Scalar, scale: Scale) -> Series {
        let real = factor.ball().is_real();
        let terms = if factor.is_zero() { Vec::new() } else { vec![Term::steady(factor, scale)] };
        Series { terms, rest: None, real }
    }

    pub fn constant(&self, value: Scalar) -> Series {
        self.monomial(value, self.one.clone())
    }

    pub fn int(&self, value: i64) -> Series {
        self.constant(Scalar::int(value))
    }

    pub fn enveloped(&self, range: Ball, scale: Scale) -> Attempt<Series> {
        let real = range.is_real();
        range
            .is_finite()
            .then_some(Series { terms: Vec::new(), rest: Some(Envelope { range, scale }), real })
            .ok_or(Failure::Early)
    }

    /// A function of which only the range is known.
    pub fn within(&self, range: Ball) -> Attempt<Series> {
        self.enveloped(range, self.one.clone())
    }

    /// The range of a function, relative to a scale that is at least its own.
    pub fn relative(&self, part: &Envelope, scale: &Scale) -> Attempt<Ball> {
        match part.scale.compare(scale) {
            Some(Ordering::Equal) => Ok(part.range.clone()),
            Some(Ordering::Less) => {
                let ratio = part.scale.div(scale, self.prec);
                ratio.decay(&self.start).ok_or(Failure::Early)?;
                let largest = part.range.mul(&ratio.at(&self.start), ROUGH);
                Ok(largest.union(&Ball::default(), ROUGH))
            }
            _ => Err(Failure::Foreign),
        }
    }

    fn gather(&self, parts: &[Envelope], scale: Scale, real: bool) -> Attempt<Envelope> {
        let mut range = Ball::default();
        for part in parts {
            range.accumulate(&self.relative(part, &scale)?, self.prec);
        }
        range
            .is_finite()
            .then(|| Envelope { range: if real { range.re() } else { range }, scale })
            .ok_or(Failure::Early)
    }

    fn envelope_of(&self, terms: &[Term], rest: Option<&Envelope>, real: bool) -> Attempt<Envelope> {
        let parts: Vec<Envelope> = terms.iter().map(Term::envelope).chain(rest.cloned()).collect();
        self.work.set(self.work.get() + parts.len());
        self.gather(&parts, parts.first().map_or(&self.one, |part| &part.scale).clone(), real)
    }

    /// The whole function as one envelope.
    pub fn envelope(&self, series: &Series) -> Attempt<Envelope> {
        self.envelope_of(&series.terms, series.rest.as_ref(), series.real)
    }

    /// The values of a bounded function.
    pub fn range(&self, series: &Series) -> Attempt<Ball> {
        self.relative(&self.envelope(series)?, &self.one)
    }

    /// Orders and merges terms, and moves those beyond `length` scales to the remainder.
    pub fn collect(&self, terms: Vec<Term>, mut rests: Vec<Envelope>, real: bool, length: usize) -> Attempt<Series> {
        self.work.set(self.work.get() + terms.len() + 1);
        if self.work.get() > MOST_WORK {
            return Err(Failure::Foreign);
        }
        let mut groups: Vec<Vec<Term>> = Vec::new();
        let mut top: Option<Scale> = None;
        let raise = |top: &mut Option<Scale>, scale: &Scale| {
            *top = Some(top.as_ref().map_or(scale.clone(), |top| top.join(scale)))
        };
        for term in terms {
            let at = groups.partition_point(|group| group[0].scale.compare(&term.scale) == Some(Ordering::Greater));
            match groups.get(at).map_or(Some(Ordering::Less), |group| group[0].scale.compare(&term.scale)) {
                Some(Ordering::Less) => groups.insert(at, vec![term]),
                Some(_) => match groups[at].iter_mut().find(|known| known.turns_like(&term)) {
                    Some(known) => known.factor = known.factor.add(&term.factor, self.prec),
                    None => groups[at].push(term),
                },
                None => {
                    raise(&mut top, &groups[at][0].scale.join(&term.scale));
                    rests.push(term.envelope());
                }
            }
        }
        rests.retain(|rest| !rest.range.is_zero());
        rests.iter().for_each(|rest| raise(&mut top, &rest.scale));
        let (mut kept, mut scales) = (Vec::new(), 0);
        for mut group in groups {
            group.retain(|term| !term.factor.is_zero());
            let Some(first) = group.first() else { continue };
            let above = top.as_ref().is_none_or(|top| first.scale.compare(top) == Some(Ordering::Greater));
            if above && scales < length && kept.len() + group.len() <= 6 * length + 20 {
                scales += 1;
                kept.append(&mut group);
            } else {
                raise(&mut top, &first.scale);
                rests.extend(group.iter().map(Term::envelope));
            }
        }
        // A join of scales that could not be ordered may have overtaken terms that were kept.
        while let Some(term) =
            kept.pop_if(|term| top.as_ref().is_some_and(|top| term.scale.compare(top) != Some(Ordering::Greater)))
        {
            raise(&mut top, &term.scale);
            rests.push(term.envelope());
        }
        for term in &mut kept {
            if !term.factor.ball().is_finite() {
                return Err(Failure::Foreign);
            } else if real && term.is_steady() {
                term.factor = term.factor.re(self.prec);
            }
        }
        Ok(Series { terms: kept, rest: top.map(|top| self.gather(&rests, top, real)).transpose()?, real })
    }

    /// The sum of two series, which the caller may know to be real although they are not.
    pub fn add_as(&self, a: &Series, b: &Series, real: bool) -> Attempt<Series> {
        let rests = a.rest.iter().chain(&b.rest).cloned().collect();
        self.collect([&a.terms[..], &b.terms[..]].concat(), rests, real, self.length + 1)
    }

    pub fn add(&self, a: &Series, b: &Series) -> Attempt<Series> {
        self.add_as(a, b, a.real && b.real)
    }

    pub fn sub(&self, a: &Series, b: &Series) -> Attempt<Series> {
        self.add(a, &b.neg())
    }

    pub fn mul(&self, a: &Series, b: &Series) -> Attempt<Series> {
        self.mul_to(a, b, self.length)
    }

    pub fn mul_to(&self, a: &Series, b: &Series, length: usize) -> Attempt<Series> {
        let prec = self.prec;
        let product = |x: &Term, y: &Term| Term {
            factor: x.factor.mul(&y.factor, prec),
            scale: x.scale.mul(&y.scale, prec),
            wave: x.wave.add(&y.wave, prec),
            twist: x.twist.add(&y.twist, prec),
        };
        let terms = a.terms.iter().flat_map(|x| b.terms.iter().map(|y| product(x, y))).collect();
        let times = |x: &Envelope, y: Envelope| Envelope {
            range: x.range.mul(&y.range, prec),
            scale: x.scale.mul(&y.scale, prec),
        };
        let mut rests = Vec::new();
        if let Some(rest) = &a.rest {
            rests.push(times(rest, self.envelope(b)?));
        }
        if let Some(rest) = &b.rest {
            rests.push(times(rest, self.envelope_of(&a.terms, None, a.real)?));
        }
        self.collect(terms, rests, a.real && b.real, length)
    }

    pub fn times(&self, series: &Series, factor: &Scalar) -> Attempt<Series> {
        self.mul_to(series, &self.constant(factor.clone()), self.length + 1)
    }

    pub fn conj(&self, series: &Series) -> Series {
        let term = |t: &Term| Term {
            factor: t.factor.conj(self.prec),
            scale: t.scale.clone(),
            wave: t.wave.neg(),
            twist: t.twist.neg(),
        };
        let rest = series.rest.as_ref().map(|rest| Envelope { range: rest.range.conj(), scale: rest.scale.clone() });
        Series { terms: series.terms.iter().map(term).collect(), rest, real: series.real }
    }

    pub fn re(&self, series: &Series) -> Attempt<Series> {
        if series.real {
            return Ok(series.clone());
        }
        self.times(&self.add_as(series, &self.conj(series), true)?, &Scalar::ratio((1, 2), self.prec))
    }

    /// `Σ factors[k] x^k + last x^n`, where `n` is the number of factors and `last` is a function.
    pub fn polynomial(&self, factors: &[Scalar], last: Series, x: &Series) -> Attempt<Series> {
        factors.iter().enumerate().rev().try_fold(last, |sum, (order, factor)| {
            let length = self.length.min(factors.len() - order + 1);
            self.add(&self.mul_to(&sum, x, length)?, &self.constant(factor.clone()))
        })
    }
}
