//! The catalogue's formulas on real intervals, and what it says of a function's sign and trend there.

use rug::Rational;

use super::range::{PREC, Range};
use crate::certified::scalar::Scalar;
use crate::expr::catalogue::{Reading, Rule, Test};
use crate::expr::{Constant, Func};

pub struct Ranges;

impl Range {
    /// The image under a function of one argument, if it is monotonic here.
    pub(super) fn by_trend(&self, f: Func) -> Option<Range> {
        let trend = f.formulas().monotonic.as_ref()?;
        if !trend.on.holds(&mut Ranges, std::slice::from_ref(self)) {
            return None;
        }
        let [low, high] = trend.bounds.each_ref().map(|bound| bound.as_ref()?.at(&mut Ranges, &[]).ok()?.low.value);
        Some(if trend.rising {
            self.rising(|x| x.call(f, PREC), [low, high])
        } else {
            self.rising(|x| x.call(f, PREC).neg(), [high, low].map(|bound| Some(bound?.neg()))).neg()
        })
    }

    /// The image by ball arithmetic, or failing that, the half-line that the function's sign allows.
    pub(super) fn by_balls_or_sign(f: Func, args: &[&Range]) -> Option<Range> {
        let bounded = Range::image(f, args);
        if bounded.as_ref().is_some_and(Range::avoids_zero) {
            return bounded;
        }
        let args: Vec<Range> = args.iter().map(|arg| (*arg).clone()).collect();
        let signed = || {
            let like = Rule::first(&f.formulas().signs, &mut Ranges, &args).ok()??;
            let is_upward = like.exceeds(0, false);
            let half = Range::beyond(0, like.avoids_zero());
            let is_signed = (is_upward || like.neg().exceeds(0, false)) && f.is_real_at(&mut Ranges, &args);
            is_signed.then(|| if is_upward { half } else { half.neg() })
        };
        signed().or(bounded)
    }

    fn whole(&self) -> Option<i64> {
        let (low, high) = (self.low.value.as_ref()?.whole()?, self.high.value.as_ref()?.whole()?);
        (low == high).then_some(low)
    }
}

impl Reading for Ranges {
    type Value = Range;
    type Error = ();

    fn number(&mut self, value: &Rational) -> Result<Range, ()> {
        Ok(Range::point(Scalar::ratio(value, PREC)))
    }

    fn constant(&mut self, constant: Constant) -> Result<Range, ()> {
        if constant == Constant::Pi { Ok(Range::point(Scalar::pi(PREC))) } else { Err(()) }
    }

    fn negative(&mut self, x: Range) -> Result<Range, ()> {
        Ok(x.neg())
    }

    fn plus(&mut self, a: Range, b: Range) -> Result<Range, ()> {
        Ok(a.add(&b))
    }

    fn times(&mut self, a: Range, b: Range) -> Result<Range, ()> {
        Ok(a.mul(&b))
    }

    fn over(&mut self, a: Range, b: Range) -> Result<Range, ()> {
        Ok(a.mul(&b.recip()))
    }

    fn power(&mut self, base: Range, exponent: Range) -> Result<Range, ()> {
        exponent.whole().map(|n| base.powi(n)).or_else(|| base.pow(&exponent)).ok_or(())
    }

    fn call(&mut self, f: Func, args: Vec<Range>) -> Result<Range, ()> {
        if let [x] = &args[..] { x.call(f).ok_or(()) } else { Err(()) }
    }

    fn index(&mut self, x: &Range) -> Result<i64, ()> {
        x.whole().ok_or(())
    }

    fn test(&mut self, test: Test, x: &Range) -> Option<bool> {
        if let Some(value) = x.whole() {
            return Some(test.of_rational(&value.into()));
        }
        let holds = match test {
            Test::Real => true,
            Test::NonZero => x.avoids_zero(),
            Test::Positive | Test::OffCut | Test::OffPoles => x.exceeds(0, true),
            Test::NonNegative => x.exceeds(0, false),
            _ => false,
        };
        holds.then_some(true)
    }
}
