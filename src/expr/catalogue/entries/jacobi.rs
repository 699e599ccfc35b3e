//! Jacobi's elliptic functions: DLMF chapter 22. They take the modulus `k`, and depend only on its square.

use super::prelude::*;

/// On the real axis there is no pole for a real modulus.
const POLES: &[&str] = &["unlisted unless real(u), real(k)"];

pub const SN: Entry = Entry {
    traits: &[ShortName],
    derivatives: &[
        "cn(u, k) dn(u, k)",
        "cn(u, k) (dn(u, k) ((1 - k^2) u - jacobiepsilon(u, k)) + k^2 sn(u, k) cn(u, k))/(k (1 - k^2))",
    ],
    singular: POLES,
    rules: &["0 if u = 0", "sin(u) if k = 0", "tanh(u) if k^2 = 1", "-sn(-u, k) if minus(u)", "sn(u, -k) if minus(k)"],
    unfoldings: &["1 if u = ellipk(k^2)"],
    code: &[Wolfram("JacobiSN[#1, #2^2]")],
    ..Entry::new(&["sn"], &["u", "k"], Routine(&routine::JACOBI_SN))
};

pub const CN: Entry = Entry {
    traits: &[ShortName],
    derivatives: &[
        "-sn(u, k) dn(u, k)",
        "-sn(u, k) (dn(u, k) ((1 - k^2) u - jacobiepsilon(u, k)) + k^2 sn(u, k) cn(u, k))/(k (1 - k^2))",
    ],
    singular: POLES,
    square: Some("1 - sn(u, k)^2"),
    rules: &["1 if u = 0", "cos(u) if k = 0", "sech(u) if k^2 = 1", "cn(-u, k) if minus(u)", "cn(u, -k) if minus(k)"],
    unfoldings: &["0 if u = ellipk(k^2)"],
    code: &[Wolfram("JacobiCN[#1, #2^2]")],
    ..Entry::new(&["cn"], &["u", "k"], Routine(&routine::JACOBI_CN))
};

pub const DN: Entry = Entry {
    traits: &[ShortName],
    derivatives: &[
        "-k^2 sn(u, k) cn(u, k)",
        "-k sn(u, k) (cn(u, k) ((1 - k^2) u - jacobiepsilon(u, k)) + sn(u, k) dn(u, k))/(1 - k^2)",
    ],
    singular: POLES,
    square: Some("1 - k^2 sn(u, k)^2"),
    signs: &["1 if real(u), real(k), k^2 <= 1"],
    rules: &["1 if u = 0", "1 if k = 0", "sech(u) if k^2 = 1", "dn(-u, k) if minus(u)", "dn(u, -k) if minus(k)"],
    unfoldings: &["sqrt(1 - k^2) if u = ellipk(k^2)"],
    code: &[Wolfram("JacobiDN[#1, #2^2]")],
    ..Entry::new(&["dn"], &["u", "k"], Routine(&routine::JACOBI_DN))
};

/// The integral of `dn²` from 0: 22.16.17.
pub const EPSILON: Entry = Entry {
    derivatives: &["dn(u, k)^2"],
    singular: POLES,
    signs: &["u if real(k)"],
    rules: &["0 if u = 0", "u if k = 0", "tanh(u) if k^2 = 1", "-jacobiepsilon(-u, k) if minus(u)"],
    code: &[Wolfram("JacobiEpsilon[#1, #2^2]")],
    ..Entry::new(&["jacobiepsilon"], &["u", "k"], Routine(&routine::JACOBI_EPSILON))
};

/// The integral of `dn` from 0, along the real axis: 22.16.1.
pub const AMPLITUDE: Entry = Entry {
    derivatives: &["dn(u, k)"],
    singular: &["complex u", "complex k^2"],
    traits: &[RealValued, ShortName],
    rules: &["0 if u = 0", "u if k = 0, real(u)", "-am(-u, k) if minus(u)"],
    code: &[Wolfram("JacobiAmplitude[#1, #2^2]")],
    ..Entry::new(&["am"], &["u", "k"], Routine(&routine::JACOBI_AMPLITUDE))
};

// Glaisher's quotients: 22.2.10.
pub const NS: Entry = Entry { traits: &[ShortName], ..Entry::new(&["ns"], &["u", "k"], Formula("1/sn(u, k)")) };
pub const NC: Entry = Entry { traits: &[ShortName], ..Entry::new(&["nc"], &["u", "k"], Formula("1/cn(u, k)")) };
pub const ND: Entry = Entry { traits: &[ShortName], ..Entry::new(&["nd"], &["u", "k"], Formula("1/dn(u, k)")) };
pub const SC: Entry = Entry { traits: &[ShortName], ..Entry::new(&["sc"], &["u", "k"], Formula("sn(u, k)/cn(u, k)")) };
pub const SD: Entry = Entry { traits: &[ShortName], ..Entry::new(&["sd"], &["u", "k"], Formula("sn(u, k)/dn(u, k)")) };
pub const CS: Entry = Entry { traits: &[ShortName], ..Entry::new(&["cs"], &["u", "k"], Formula("cn(u, k)/sn(u, k)")) };
pub const CD: Entry = Entry { traits: &[ShortName], ..Entry::new(&["cd"], &["u", "k"], Formula("cn(u, k)/dn(u, k)")) };
pub const DS: Entry = Entry { traits: &[ShortName], ..Entry::new(&["ds"], &["u", "k"], Formula("dn(u, k)/sn(u, k)")) };
pub const DC: Entry = Entry { traits: &[ShortName], ..Entry::new(&["dc"], &["u", "k"], Formula("dn(u, k)/cn(u, k)")) };
