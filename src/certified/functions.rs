//! The built-in functions on balls: their values, where they are real, and where they have none.

use crate::expr::Func;
use crate::flint::{Ball, Binary, Prec, Unary};
use crate::{Error, Result};

/// The rough cost of a call, in products.
pub fn cost(f: Func, prec: Prec) -> f64 {
    use Func::*;
    let terms = 1.0 + prec as f64 / 128.0;
    match f {
        Abs | Sign | Floor | Max | Min | Re | Im | Conj => 2.0,
        Sqrt => 5.0,
        Gamma | Digamma | Erf | Erfc | Erfi | EllipticK | EllipticE | LambertW => 100.0 * terms,
        Beta | Binomial | Ei | Si | Ci | BesselJ | BesselI => 300.0 * terms,
        Zeta | HurwitzZeta | Polygamma | Polylog | BesselY | BesselK => 1500.0 * terms,
        _ => 25.0,
    }
}

fn unary(f: Func) -> Option<Unary> {
    macro_rules! same {
        ($($name:ident)*) => { match f { $(Func::$name => Some(Unary::$name),)* _ => None } };
    }
    same!(Exp Log Sqrt Sin Cos Tan Cot Sec Csc Sinh Cosh Tanh Coth Sech Csch Asin Acos Atan Asinh Acosh Atanh Sinc
        Sign Floor Arg Gamma Digamma Zeta LambertW Erf Erfc Erfi Ei Si Ci EllipticK EllipticE)
}

fn is(x: &Ball, value: i64) -> bool {
    x.identical(&Ball::int(value))
}

fn is_gamma_pole(x: &Ball) -> bool {
    x.is_integer() && x.is_nonpositive()
}

fn is_not_real(x: &Ball) -> bool {
    !x.im().contains_zero()
}

fn no_value(f: Func) -> Error {
    Error::undefined(format!("`{}` has no value at this point", f.name()))
}

/// Overwrites `out` with `f(x)`. An argument that is not finite may be undefined, so no bound follows from it.
pub fn call(out: &mut Ball, f: Func, x: &Ball, prec: Prec) -> Result<()> {
    use Func::*;
    match (f, unary(f)) {
        _ if !x.is_finite() => *out = Ball::indeterminate(),
        (_, Some(unary)) => out.set_unary(unary, x, prec),
        (Abs, _) => *out = x.abs(prec),
        (Re, _) => *out = x.re(),
        (Im, _) => *out = x.im(),
        (Conj, _) => *out = x.conj(),
        _ => *out = Ball::indeterminate(),
    }
    if !out.is_finite() {
        *out = Ball::indeterminate();
        let undefined = match f {
            Log | Cot | Csc | Coth | Csch | Ei | Ci => x.is_zero(),
            Atanh => is(x, 1) || is(x, -1),
            Atan => x.re().is_zero() && is(&x.im().abs(prec), 1),
            Zeta | EllipticK => is(x, 1),
            Gamma | Digamma => is_gamma_pole(x),
            Floor => is_not_real(x),
            _ => false,
        };
        return if undefined { Err(no_value(f)) } else { Ok(()) };
    }
    if !out.is_real() && x.is_real() {
        let one = Ball::int(1);
        let real = match f {
            Asin | Acos | Atanh => x.abs(prec).sub(&one, prec).is_nonpositive(),
            Acosh => x.sub(&one, prec).is_nonnegative(),
            EllipticK | EllipticE => x.sub(&one, prec).is_nonpositive(),
            Log | Sqrt | Ci => x.is_nonnegative(),
            LambertW => Ball::int(-1).exp(prec).neg().less_than(x),
            _ => true,
        };
        if real {
            *out = out.re();
        }
    }
    Ok(())
}

/// The principal power.
pub fn power(base: &Ball, exponent: &Ball, prec: Prec) -> Result<Ball> {
    if !base.is_finite() || !exponent.is_finite() {
        return Ok(Ball::indeterminate());
    }
    if base.is_zero() && exponent.re().is_nonpositive() && !exponent.contains_zero() {
        return Err(Error::undefined("division by zero"));
    }
    if exponent.least_magnitude().log2_upper() >= 4096.0 {
        return Err(Error::limit("an exponent is larger than 2^4096"));
    }
    Ok(base.apply2(Binary::Pow, exponent, prec))
}

fn root(order: &Ball, x: &Ball, prec: Prec) -> Result<Ball> {
    if order.is_zero() {
        return Err(no_value(Func::Root));
    }
    let exponent = order.recip(prec);
    let half = order.add(&Ball::int(1), prec).scale(-1);
    if !half.contains_integer() || x.re().is_nonnegative() || is_not_real(x) {
        power(x, &exponent, prec)
    } else if !half.is_integer() || !x.is_real() {
        Ok(Ball::indeterminate())
    } else if x.is_negative() {
        Ok(power(&x.neg(), &exponent, prec)?.neg())
    } else if order.is_positive() {
        Ok(Ball::default().widened(&power(&x.magnitude(), &exponent, prec)?))
    } else {
        Ok(Ball::indeterminate())
    }
}

fn binomial(n: &Ball, k: &Ball, prec: Prec) -> Ball {
    let one = Ball::int(1);
    if k.is_integer() && (0.0..=1000.0).contains(&k.to_f64()) {
        return (0..k.to_f64() as i64)
            .fold(one, |product, j| product.mul(&n.sub(&Ball::int(j), prec), prec).div_int(j + 1, prec));
    }
    let factorial = |x: &Ball, f| x.add(&one, prec).apply(f, prec);
    let below = factorial(k, Unary::RecipGamma).mul(&factorial(&n.sub(k, prec), Unary::RecipGamma), prec);
    Some(factorial(n, Unary::Gamma))
        .filter(Ball::is_finite)
        .map_or_else(Ball::indeterminate, |top| top.mul(&below, prec))
}

/// FLINT's power series magnify the radii of the arguments by about `exp |x|`. Where that costs more bits than the
/// asymptotic series lacks, a lower precision makes FLINT choose the latter.
fn bessel(f: Binary, order: &Ball, x: &Ball, prec: Prec) -> Ball {
    let size = x.least_magnitude().to_f64();
    let known = order.accuracy().min(x.accuracy()) as f64;
    let asymptotic = size > 20.0 && 3.5 * size > known && order.log2_upper() < size.log2() / 2.0;
    order.apply2(f, x, if asymptotic { prec.min((2.0 * size) as Prec - 1) } else { prec })
}

pub fn call2(f: Func, a: &Ball, b: &Ball, prec: Prec) -> Result<Ball> {
    use Func::*;
    if !a.is_finite() || !b.is_finite() {
        return Ok(Ball::indeterminate());
    }
    let value = match f {
        Root => root(a, b, prec)?,
        Max => a.max(b, prec),
        Min => a.min(b, prec),
        Beta if is_gamma_pole(a) || is_gamma_pole(b) => return Err(no_value(f)),
        Beta => {
            let top = a.apply(Unary::Gamma, prec).mul(&b.apply(Unary::Gamma, prec), prec);
            if top.is_finite() { top.mul(&a.add(b, prec).apply(Unary::RecipGamma, prec), prec) } else { top }
        }
        Binomial => binomial(a, b, prec),
        Polylog if is(b, 1) && Ball::int(1).less_than(a) => a.apply(Unary::Zeta, prec),
        Polylog if is(b, 1) && a.sub(&Ball::int(1), prec).is_nonpositive() => return Err(no_value(f)),
        Polylog => a.apply2(Binary::Polylog, b, prec),
        Polygamma => a.apply2(Binary::Polygamma, b, prec),
        HurwitzZeta => a.apply2(Binary::HurwitzZeta, b, prec),
        BesselJ => bessel(Binary::BesselJ, a, b, prec),
        BesselY => bessel(Binary::BesselY, a, b, prec),
        BesselI => a.apply2(Binary::BesselI, b, prec),
        BesselK => bessel(Binary::BesselK, a, b, prec),
        _ => Ball::indeterminate(),
    };
    if !value.is_finite() {
        let undefined = match f {
            Max | Min => is_not_real(a) || is_not_real(b),
            BesselY | BesselK => b.is_zero(),
            Polygamma => a.is_nonnegative() && is_gamma_pole(b),
            HurwitzZeta => is(a, 1) || a.is_positive() && is_gamma_pole(b),
            _ => false,
        };
        return if undefined { Err(no_value(f)) } else { Ok(Ball::indeterminate()) };
    }
    let real = match f {
        _ if value.is_real() || !a.is_real() || !b.is_real() => false,
        Polylog => b.less_than(&Ball::int(1)),
        BesselJ | BesselI | Polygamma | HurwitzZeta => b.is_positive() || a.is_integer(),
        _ => b.is_positive(),
    };
    Ok(if real { value.re() } else { value })
}
