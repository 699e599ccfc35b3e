//! Elementary functions of balls, on their principal branches.

use flint3_sys as ffi;

use super::{Ball, Prec, routine};

macro_rules! unary {
    ($($name:ident: $raw:ident,)*) => {
        /// A cheap function of one ball.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Unary { $($name,)* Arg, Floor, Abs, Re, Im, Conj }

        impl Ball {
            /// Overwrites `self` with `f(x)`.
            pub fn set_unary(&mut self, f: Unary, x: &Ball, prec: Prec) {
                let (out, arg) = (&raw mut self.0, &raw const x.0);
                // SAFETY: both values are initialised, and ball functions answer bad arguments with a wide ball.
                unsafe {
                    match f {
                        $(Unary::$name => ffi::$raw(out, arg, prec),)*
                        Unary::Arg if !x.is_zero() => {
                            ffi::acb_arg(&raw mut (*out).real, arg, prec);
                            ffi::arb_zero(&raw mut (*out).imag);
                        }
                        Unary::Floor if x.is_real() => ffi::acb_real_floor(out, arg, 0, prec),
                        Unary::Arg | Unary::Floor => ffi::acb_indeterminate(out),
                        Unary::Abs => *self = x.abs(prec),
                        Unary::Re => *self = x.re(),
                        Unary::Im => *self = x.im(),
                        Unary::Conj => *self = x.conj(),
                    }
                }
            }
        }
    };
}

unary! {
    Exp: acb_exp, Log: acb_log, Sqrt: acb_sqrt, Sinc: acb_sinc, Sign: acb_sgn,
    Sin: acb_sin, Cos: acb_cos, Tan: acb_tan, Cot: acb_cot, Sec: acb_sec, Csc: acb_csc,
    Sinh: acb_sinh, Cosh: acb_cosh, Tanh: acb_tanh, Coth: acb_coth, Sech: acb_sech, Csch: acb_csch,
    Asin: acb_asin, Acos: acb_acos, Atan: acb_atan, Asinh: acb_asinh, Acosh: acb_acosh, Atanh: acb_atanh,
}

/// A function of two balls. An order or an index comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Pow,
    Max,
    HurwitzZeta,
    /// The generalised exponential integral `E_s(z)`.
    ExpIntegral,
}

impl Ball {
    pub fn apply(&self, f: Unary, prec: Prec) -> Ball {
        let mut out = Ball::default();
        out.set_unary(f, self, prec);
        out
    }

    pub fn exp(&self, prec: Prec) -> Ball {
        self.apply(Unary::Exp, prec)
    }

    pub fn sqrt(&self, prec: Prec) -> Ball {
        self.apply(Unary::Sqrt, prec)
    }

    pub fn max(&self, other: &Ball, prec: Prec) -> Ball {
        self.apply2(Binary::Max, other, prec)
    }

    pub fn min(&self, other: &Ball, prec: Prec) -> Ball {
        self.neg().max(&other.neg(), prec).neg()
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self, prec: Prec) -> (Ball, Ball) {
        let (mut sin, mut cos) = (Ball::default(), Ball::default());
        // SAFETY: all values are initialised.
        unsafe { ffi::acb_sin_cos(&mut sin.0, &mut cos.0, &self.0, prec) };
        (sin, cos)
    }

    /// `f(self, second)`.
    pub fn apply2(&self, f: Binary, second: &Ball, prec: Prec) -> Ball {
        let mut ball = Ball::default();
        let (out, a, b) = (&raw mut ball.0, &raw const self.0, &raw const second.0);
        // SAFETY: all values are initialised, and ball functions answer bad arguments with a wide ball.
        unsafe {
            match f {
                // An exact whole exponent is applied by squaring, once for each of its bits.
                Binary::Pow if second.log2_upper() < 4096.0 => ffi::acb_pow(out, a, b, prec),
                Binary::Max if self.is_real() && second.is_real() => {
                    if self.less_than(second) {
                        ffi::acb_set(out, b);
                    } else if second.less_than(self) {
                        ffi::acb_set(out, a);
                    } else {
                        ffi::arb_max(&raw mut (*out).real, &self.0.real, &second.0.real, prec);
                    }
                }
                Binary::ExpIntegral => return routine::EXP_INTEGRAL.at(&[self, second], prec),
                Binary::HurwitzZeta => return routine::HURWITZ.at(&[self, second], prec),
                _ => ffi::acb_indeterminate(out),
            }
        }
        ball
    }
}
