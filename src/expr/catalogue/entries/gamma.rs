//! The Gamma function and its kin: DLMF chapter 5.

use super::prelude::*;

pub const GAMMA: Entry = Entry {
    overloads: &[Func::UpperGamma],
    command: Some("Gamma"),
    rational: Some(|x| Some(Integer::from(Integer::factorial(count(&x[0], 1000)?.checked_sub(1)?)).into())),
    derivatives: &["Gamma(z) digamma(z)"],
    singular: &["poles z"],
    signs: &["1 if z >= 0"],
    // 5.4.6, 5.5.1 and 5.5.3.
    rules: &[
        "sqrt(pi) if z = 1/2",
        "(z - 1) Gamma(z - 1) if above(z - 1)",
        "Gamma(z + 1)/z if below(z)",
        "pi/(sin(pi z) Gamma(1 - z)) if minus(z), free(z)",
        "pi/(sin(pi z) Gamma(1 - z)) if rational(z), z > 1/2, z < 1",
    ],
    // 5.5.6.
    unfoldings: &[
        "2^(-1/3) sqrt(3/pi) Gamma(1/3)^2 if z = 1/6",
        "2^(z - 1) Gamma(z/2) Gamma((z + 1)/2)/sqrt(pi) if seen(z/2)",
        "3^(z - 1/2) Gamma(z/3) Gamma((z + 1)/3) Gamma((z + 2)/3)/(2 pi) if seen(z/3)",
    ],
    code: &[Sympy("gamma"), Wolfram("Gamma"), C("tgamma")],
    ..Entry::new(&["Gamma", "gamma"], &["z"], Routine(&routine::GAMMA))
};

/// `1/Γ(z)`, which is entire.
pub const RECIP_GAMMA: Entry = Entry {
    derivatives: &["-rgamma(z) digamma(z)"],
    signs: &["1 if z > 0"],
    rules: &["0 if not regular(z)", "1/Gamma(z) if regular(z)"],
    unfoldings: &[
        "1/Gamma(z) if free(z)",
        "z rgamma(z + 1) if below(z)",
        "rgamma(z - 1)/(z - 1) if above(z - 1), generic(z - 1)",
    ],
    code: &[C("(#1 <= 0.0 && #1 == floor(#1) ? 0.0 : 1.0/tgamma(#1))"), Any("1/Gamma(z)")],
    ..Entry::new(&["rgamma"], &["z"], Routine(&routine::RECIP_GAMMA))
};

/// The logarithm of Γ that is analytic off the negative axis.
pub const LOG_GAMMA: Entry = Entry {
    derivatives: &["digamma(z)"],
    singular: &["poles z", "cut z"],
    rules: &["log(Gamma(z)) if z > 0"],
    unfoldings: &["loggamma(z - 1) + log(z - 1) if above(z - 1), z != 1", "loggamma(z + 1) - log(z) if below(z)"],
    code: &[Sympy("loggamma"), Wolfram("LogGamma"), C("(#1 > 0.0 ? lgamma(#1) : NAN)")],
    ..Entry::new(&["loggamma", "LogGamma"], &["z"], Routine(&routine::LOG_GAMMA))
};

/// Barnes's function, which is entire: 5.17.
pub const BARNES_G: Entry = Entry {
    derivatives: &["barnesg(z) ((z - 1) digamma(z) - z + (1 + log(2 pi))/2)"],
    signs: &["1 if z > 0"],
    rules: &["1 if z = 1", "0 if not regular(z)", "Gamma(z - 1) barnesg(z - 1) if literal(z), z > 1"],
    unfoldings: &[
        "rgamma(z) barnesg(z + 1) if below(z)",
        "Gamma(z - 1) barnesg(z - 1) if above(z - 1), regular(z - 1)",
    ],
    code: &[Wolfram("BarnesG")],
    ..Entry::new(&["barnesg", "BarnesG"], &["z"], Routine(&routine::BARNES_G))
};

/// The sum of `1/k` up to `n`, continued by 5.4.14.
pub const HARMONIC: Entry = Entry {
    traits: &[ShortName],
    code: &[Sympy("harmonic"), Wolfram("HarmonicNumber")],
    ..Entry::new(&["harmonic", "HarmonicNumber"], &["n"], Formula("digamma(n + 1) + euler"))
};

pub const DIGAMMA: Entry = Entry {
    derivatives: &["polygamma(1, z)"],
    singular: &["poles z"],
    // Im ψ(x + iy) is the sum of y/((n + x)² + y²) over n ≥ 0.
    traits: &[KeepsHalfPlanes],
    trend: Some(Trend { rising: true, on: "z > 0", bounds: [None, None] }),
    // 5.4.13, 5.5.2 and 5.5.4.
    rules: &[
        "-euler - 2 log(2) if z = 1/2",
        "digamma(z - 1) + 1/(z - 1) if above(z - 1)",
        "digamma(z + 1) - 1/z if below(z)",
        "digamma(1 - z) - pi cot(pi z) if minus(z), free(z)",
        "digamma(1 - z) - pi cot(pi z) if rational(z), z > 1/2, z < 1",
    ],
    // 5.4.19 and 5.5.8.
    unfoldings: &[
        "-euler - pi/(2 sqrt(3)) - 3 log(3)/2 if z = 1/3",
        "-euler - pi/2 - 3 log(2) if z = 1/4",
        "-euler - sqrt(3) pi/2 - 2 log(2) - 3 log(3)/2 if z = 1/6",
        "(digamma(z/2) + digamma((z + 1)/2))/2 + log(2) if seen(z/2)",
    ],
    code: &[Sympy("digamma"), Wolfram("PolyGamma")],
    ..Entry::new(&["digamma"], &["z"], Routine(&routine::DIGAMMA))
};

/// Derivatives of ψ. Other orders follow Espinosa and Moll, as FLINT and SymPy do, and have a cut.
pub const POLYGAMMA: Entry = Entry {
    derivatives: &["?", "polygamma(n + 1, z)"],
    singular: &["poles z unless Re(n) < -1", "cut z unless whole(n), n >= 0"],
    // 5.15.1, differentiated.
    signs: &["(-1)^(n + 1) if literal(n), n > 0, z > 0"],
    rules: &["digamma(z) if n = 0"],
    // 25.11.12.
    unfoldings: &["(-1)^(n + 1) n! hurwitz(n + 1, z) if whole(n), n > 0"],
    code: &[
        Sympy("polygamma"),
        Wolfram("PolyGamma if whole(n), n >= 0"),
        Wolfram(
            "Piecewise[{{PolyGamma[#1, #2], Element[#1, Integers] && #1 >= 0}}, \
             (Derivative[1, 0][HurwitzZeta][#1 + 1, #2] + (EulerGamma + PolyGamma[-#1])*HurwitzZeta[#1 + 1, #2])/Gamma[-#1]]",
        ),
    ],
    ..Entry::new(&["polygamma"], &["n", "z"], Routine(&routine::POLYGAMMA))
};

pub const BETA: Entry = Entry {
    derivatives: &["Beta(a, b) (digamma(a) - digamma(a + b))", "Beta(a, b) (digamma(b) - digamma(a + b))"],
    singular: &["poles a", "poles b"],
    signs: &["1 if a > 0, b > 0"],
    rules: &["Gamma(a) Gamma(b) rgamma(a + b)"],
    code: &[
        Sympy("beta"),
        Wolfram("Beta"),
        // The Gamma functions overflow long before their quotient does.
        C("(#1 > 0.0 && #2 > 0.0 ? exp(lgamma(#1) + lgamma(#2) - lgamma(#1 + #2)) \
           : #1 + #2 <= 0.0 && #1 + #2 == floor(#1 + #2) ? 0.0 : tgamma(#1)*tgamma(#2)/tgamma(#1 + #2))"),
    ],
    ..Entry::new(&["Beta", "beta"], &["a", "b"], Routine(&routine::BETA))
};

/// A polynomial in `n` for a whole `k ≥ 0`, and a quotient of Gamma functions otherwise.
pub const BINOMIAL: Entry = Entry {
    rational: Some(|x| {
        let top = rising(&(x[0].clone() - &x[1] + 1), &x[1])?;
        Some(top / rising(&1.into(), &x[1])?)
    }),
    derivatives: &[
        "binomial(n, k) (digamma(n + 1) - digamma(n - k + 1))",
        "binomial(n, k) (digamma(n - k + 1) - digamma(k + 1))",
    ],
    singular: &["poles n + 1 unless whole(k), k >= 0"],
    signs: &["1 if k > -1, n - k > -1, n > -1"],
    rules: &["pochhammer(n - k + 1, k)/k! if literal(k), k >= 0", "n!/(k! (n - k)!) if n > -1, k > -1, n - k > -1"],
    unfoldings: &[
        "n! rgamma(k + 1) rgamma(n - k + 1) if n > -1",
        "n! rgamma(k + 1) rgamma(n - k + 1) if whole(k), free(n)",
    ],
    code: &[
        Sympy("binomial"),
        Wolfram("Binomial"),
        Doubles("pochhammer(n - k + 1, k)/k! if literal(k), k >= 0"),
        C("(#2 == floor(#2) && #1 < 0.0 && #2 >= 0.0 \
           ? pow(-1.0, #2)*exp(lgamma(#2 - #1) - lgamma(-#1) - lgamma(#2 + 1.0)) \
           : (#2 < 0.0 && #2 == floor(#2)) || (#1 < #2 && #1 - #2 == floor(#1 - #2)) ? 0.0 \
           : copysign(exp(lgamma(#1 + 1.0) - lgamma(#2 + 1.0) - lgamma(#1 - #2 + 1.0)), \
           copysign(1.0, tgamma(#1 + 1.0))*copysign(1.0, tgamma(#2 + 1.0))*copysign(1.0, tgamma(#1 - #2 + 1.0))))"),
    ],
    ..Entry::new(&["binomial", "binom"], &["n", "k"], Routine(&routine::BINOMIAL))
};

/// The rising factorial: a product for a whole `n`, and `Γ(a + n)/Γ(a)` otherwise.
pub const POCHHAMMER: Entry = Entry {
    rational: Some(|x| rising(&x[0], &x[1])),
    derivatives: &["pochhammer(a, n) (digamma(a + n) - digamma(a))", "pochhammer(a, n) digamma(a + n)"],
    singular: &["poles a + n unless whole(n), n >= 0 or whole(n), whole(a), a <= 0"],
    signs: &["1 if a > 0, a + n > 0"],
    rules: &[
        "1 if n = 0",
        "(a + n - 1) pochhammer(a, n - 1) if literal(n), n > 0",
        "1/pochhammer(a + n, -n) if literal(n), n < 0",
        "Gamma(a + n)/Gamma(a) if regular(a)",
        "(a + n - 1) pochhammer(a, n - 1) if above(n), whole(n), n > 0",
    ],
    unfoldings: &["Gamma(a + n)/Gamma(a) if whole(n), free(a)", "Gamma(a + n) rgamma(a) if regular(a + n)"],
    code: &[
        Doubles("1 if n = 0"),
        Doubles("(a + n - 1) pochhammer(a, n - 1) if literal(n), n > 0"),
        Sympy("RisingFactorial"),
        Wolfram("Pochhammer"),
        Doubles("n! binomial(a + n - 1, n)"),
    ],
    ..Entry::new(&["pochhammer", "Pochhammer"], &["a", "n"], Routine(&routine::POCHHAMMER))
};

/// The double factorial, continued to the plane as Mathematica and mpmath do.
pub const FACTORIAL2: Entry = Entry {
    rational: Some(|x| Some(Integer::from(Integer::factorial_2(count(&x[0], 2000)?)).into())),
    signs: &["1 if n > -2"],
    rules: &["2^(n/2) (n/2)! if whole(n/2)", "2^((n + 1)/2) (n/2)!/sqrt(pi) if whole((n + 1)/2)"],
    code: &[Wolfram("Factorial2")],
    ..Entry::new(&["factorial2"], &["n"], Formula("2^(n/2) (pi/2)^((cos(pi n) - 1)/4) (n/2)!"))
};

fn rising(a: &Rational, n: &Rational) -> Option<Rational> {
    let bits = u64::from(a.numer().significant_bits().max(a.denom().significant_bits())) + 10;
    let n = count(n, (MOST_BITS / bits) as u32)?;
    Some((0..n).map(|step| a.clone() + step).product())
}
