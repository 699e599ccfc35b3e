//! The letters that name a function without a word of explanation.

use super::Custom::{self, Firm, Loose, Step};

pub const ROWS: &[(&str, &str, Custom)] = &[
    (r"\Gamma(x)", "Gamma(x)", Firm),
    (r"\zeta(s)", "zeta(s)", Firm),
    (r"\zeta(s,a)", "hurwitz(s, a)", Firm),
    (r"\psi^{(n)}(x)", "polygamma(n, x)", Loose("the polygamma function")),
    (r"\psi(x)", "digamma(x)", Loose("the digamma function")),
    (r"B(a,b)", "Beta(a, b)", Firm),
    (r"K(m)", "ellipk(m)", Loose("the complete elliptic integral of the parameter m = k²")),
    (r"E(m)", "ellipe(m)", Loose("the complete elliptic integral of the parameter m = k²")),
    (r"J_n(x)", "besselj(n, x)", Firm),
    (r"Y_n(x)", "bessely(n, x)", Firm),
    (r"I_n(x)", "besseli(n, x)", Firm),
    (r"K_n(x)", "besselk(n, x)", Firm),
    (r"\delta(x)", "dirac(x)", Firm),
    (r"\theta(x)", "heaviside(x)", Step),
    (r"\Theta(x)", "heaviside(x)", Step),
    (r"H(x)", "heaviside(x)", Step),
    (r"P_n(x)", "legendre(n, x)", Loose("Legendre's polynomial")),
    (r"H_n(x)", "hermite(n, x)", Loose("Hermite's polynomial, as physicists scale it")),
    (r"T_n(x)", "chebyt(n, x)", Loose("Chebyshev's polynomial")),
    (r"L_n(x)", "laguerre(n, 0, x)", Loose("Laguerre's polynomial")),
    (r"E_1(x)", "expint(1, x)", Loose("the exponential integral")),
    (r"{}_0F_1(b;z)", "hyp0f1(b, z)", Firm),
    (r"{}_1F_1(a;b;z)", "hyp1f1(a, b, z)", Firm),
    (r"{}_2F_1(a,b;c;z)", "hyp2f1(a, b, c, z)", Firm),
];
