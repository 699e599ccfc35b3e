//! Elementary and special functions of balls, on their principal branches.

use flint3_sys as ffi;

use super::{Ball, Prec};

/// Arguments past `2^SPECIAL_RANGE` can make FLINT's special functions run for hours.
const SPECIAL_RANGE: f64 = 40.0;
/// The same for the order of a Bessel function, a zeta function or a polylogarithm.
const ORDER_RANGE: f64 = 16.0;

macro_rules! unary {
    (elementary { $($plain:ident: $plain_raw:ident,)* } special { $($special:ident: $special_raw:ident,)* }) => {
        /// A function of one ball.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Unary { $($plain,)* $($special,)* Arg, Sign, Floor, LambertW }

        impl Ball {
            /// Overwrites `self` with `f(x)`.
            pub fn set_unary(&mut self, f: Unary, x: &Ball, prec: Prec) {
                let (out, arg) = (&raw mut self.0, &raw const x.0);
                // SAFETY: both values are initialised, and ball functions answer bad arguments with a wide ball.
                unsafe {
                    match f {
                        $(Unary::$plain => ffi::$plain_raw(out, arg, prec),)*
                        Unary::Zeta if x.log2_upper() > ORDER_RANGE => ffi::acb_indeterminate(out),
                        $(Unary::$special if x.log2_upper() < SPECIAL_RANGE => ffi::$special_raw(out, arg, prec),)*
                        Unary::Arg => {
                            ffi::acb_arg(&raw mut (*out).real, arg, prec);
                            ffi::arb_zero(&raw mut (*out).imag);
                        }
                        Unary::Sign => ffi::acb_sgn(out, arg, prec),
                        Unary::Floor if x.is_real() => ffi::acb_real_floor(out, arg, 0, prec),
                        Unary::LambertW => ffi::acb_lambertw(out, arg, &0, 0, prec),
                        _ => ffi::acb_indeterminate(out),
                    }
                }
            }
        }
    };
}

unary! {
    elementary {
        Exp: acb_exp, Log: acb_log, Sqrt: acb_sqrt, Sinc: acb_sinc,
        Sin: acb_sin, Cos: acb_cos, Tan: acb_tan, Cot: acb_cot, Sec: acb_sec, Csc: acb_csc,
        Sinh: acb_sinh, Cosh: acb_cosh, Tanh: acb_tanh, Coth: acb_coth, Sech: acb_sech, Csch: acb_csch,
        Asin: acb_asin, Acos: acb_acos, Atan: acb_atan, Asinh: acb_asinh, Acosh: acb_acosh, Atanh: acb_atanh,
        EllipticK: acb_elliptic_k, EllipticE: acb_elliptic_e,
    }
    special {
        Gamma: acb_gamma, RecipGamma: acb_rgamma, Digamma: acb_digamma, Zeta: acb_zeta,
        Erf: acb_hypgeom_erf, Erfc: acb_hypgeom_erfc, Erfi: acb_hypgeom_erfi,
        Ei: acb_hypgeom_ei, Si: acb_hypgeom_si, Ci: acb_hypgeom_ci,
    }
}

/// A function of two balls. An order or an index comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Pow,
    Max,
    BesselJ,
    BesselY,
    BesselI,
    BesselK,
    Polylog,
    Polygamma,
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
        let tame = self.log2_upper() < ORDER_RANGE && second.log2_upper() < SPECIAL_RANGE;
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
                Binary::BesselJ if tame => ffi::acb_hypgeom_bessel_j(out, a, b, prec),
                Binary::BesselY if tame => ffi::acb_hypgeom_bessel_y(out, a, b, prec),
                Binary::BesselI if tame => ffi::acb_hypgeom_bessel_i(out, a, b, prec),
                Binary::BesselK if tame => ffi::acb_hypgeom_bessel_k(out, a, b, prec),
                Binary::ExpIntegral if tame => ffi::acb_hypgeom_expint(out, a, b, prec),
                Binary::Polylog if tame => ffi::acb_polylog(out, a, b, prec),
                Binary::Polygamma if tame && second.re().to_f64() > -1e4 => ffi::acb_polygamma(out, a, b, prec),
                Binary::HurwitzZeta if tame && second.re().to_f64() > -1e4 => ffi::acb_hurwitz_zeta(out, a, b, prec),
                _ => ffi::acb_indeterminate(out),
            }
        }
        ball
    }
}
