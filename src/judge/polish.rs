//! The ways in which a person would shorten what the normal form prints. Each is a guess that the caller checks.

use indexmap::{IndexMap, IndexSet};
use rug::Rational;

use super::Domain;
use super::compare::summands;
use super::shorten::collect_powers;
use crate::expr::{Constant, Expr, Func, Kind, fold};

/// The passes, in their order.
pub(super) const PASSES: [fn(&Expr, &Domain) -> Expr; 3] = [with_fitting_functions, with_joined_logarithms, in_order];

/// Trades a function for one of its kin wherever the rest then gets shorter: `1 - erf` for `erfc`, `Γ(z + 1)/z` for
/// `Γ(z)`, and a quotient of sines for a tangent.
fn with_fitting_functions(e: &Expr, domain: &Domain) -> Expr {
    let mut best = e.clone();
    for node in opaque_parts(e) {
        let Kind::Call(f, args) = node.kind() else { continue };
        let (z, lower) = (&args[0], || domain.short_form(&(&args[0] - 1)).unwrap_or_else(|| &args[0] - 1));
        let images = match f {
            Func::Erf => vec![Expr::num(1) - z.call(Func::Erfc)],
            Func::Gamma => vec![lower() * lower().call(Func::Gamma)],
            Func::Sin => vec![z.call(Func::Tan) * z.call(Func::Cos)],
            Func::Cos => vec![z.call(Func::Cot) * z.call(Func::Sin)],
            Func::Sinh => vec![z.call(Func::Tanh) * z.call(Func::Cosh)],
            Func::Cosh => vec![z.call(Func::Coth) * z.call(Func::Sinh)],
            Func::Atan => as_half_angle(z, domain).unwrap_or_default(),
            _ => continue,
        };
        let traded = |image: &Expr| regrouped(&best.rewrite(&mut |other| (*other == node).then(|| image.clone())));
        best = std::iter::once(best.clone()).chain(images.iter().map(traded)).min_by_key(Expr::size).unwrap_or(best);
    }
    best
}

/// `arctan z` by the cosine of twice that angle.
fn as_half_angle(z: &Expr, domain: &Domain) -> Option<Vec<Expr>> {
    let half = Expr::num((if domain.sign(z)?.is_upward() { 1 } else { -1 }, 2));
    let cosine = domain.short_form(&((Expr::num(1) - z.powi(2)) / (z.powi(2) + 1)))?;
    let angles = [cosine.call(Func::Acos), Expr::pi() / 2 + (-cosine).call(Func::Asin)];
    Some(angles.map(|angle| angle * &half).to_vec())
}

/// The largest parts of `e` that are no rational functions of others.
fn opaque_parts(e: &Expr) -> IndexSet<Expr> {
    let is_rational = |kind: &Kind| match kind {
        Kind::Pow(_, exponent) => exponent.as_int().is_some(),
        _ => matches!(
            kind,
            Kind::Num(_)
                | Kind::Sym(_)
                | Kind::Const(Constant::Pi)
                | Kind::Add(_)
                | Kind::Mul(_)
                | Kind::Neg(_)
                | Kind::Div(..)
        ),
    };
    e.nodes_where(is_rational).into_iter().filter(|node| !is_rational(node.kind())).cloned().collect()
}

/// `e` factored, with each function in it kept as it is written.
fn regrouped(e: &Expr) -> Expr {
    let parts = opaque_parts(e);
    let name = |index: usize| format!("#part{index}");
    let hidden = e.rewrite(&mut |node| parts.get_index_of(node).map(|index| Expr::sym(&name(index))));
    let values: Vec<_> = parts.iter().enumerate().map(|(index, part)| (name(index).into(), part.clone())).collect();
    Domain::default().short_form(&hidden).map_or_else(|| e.clone(), |short| short.substitute(&values))
}

/// `2 log a - log b` as `log(a²/b)`, where that is shorter.
fn with_joined_logarithms(e: &Expr, domain: &Domain) -> Expr {
    let e = e.map(|child| with_joined_logarithms(child, domain));
    if !matches!(e.kind(), Kind::Add(_) | Kind::Mul(_) | Kind::Div(..)) {
        return e;
    }
    // The arguments and multiples of the logarithms that share their other factors.
    let mut groups: IndexMap<Expr, Vec<(Expr, Rational)>> = IndexMap::new();
    let mut terms = Vec::new();
    for term in summands(&e) {
        let mut product = Product::of(&term);
        let log = product
            .powers
            .iter()
            .position(|(base, power)| matches!(base.kind(), Kind::Call(Func::Log, _)) && *power == 1);
        match log.and_then(|log| product.powers.shift_remove_index(log)) {
            Some((log, _)) => {
                let multiple = std::mem::replace(&mut product.number, 1.into());
                let (weight, mut argument) = (product.written(), Product::of(log.kind().children()[0]));
                let logs = groups.entry(weight.clone()).or_default();
                for (factor, power) in std::mem::take(&mut argument.powers) {
                    match factor.kind() {
                        Kind::Call(Func::Exp, args) => terms.push(Expr::num(power * &multiple) * &weight * &args[0]),
                        _ => logs.push((factor, power * &multiple)),
                    }
                }
                logs.extend((argument.number != 1).then(|| (Expr::num(argument.number), multiple)));
            }
            None => terms.push(term),
        }
    }
    for (weight, logs) in groups {
        // The largest argument is to stand above the line, and in the first power if it can.
        let Some((_, unit)) = logs.iter().max_by_key(|(arg, multiple)| (arg.size(), multiple.clone())).cloned() else {
            continue;
        };
        let argument = Expr::product(logs.iter().map(|(arg, multiple)| arg.pow(Expr::num(multiple.clone() / &unit))));
        let forms = [Some(Product::of(&argument).written()), domain.short_form(&argument)];
        let argument = forms.into_iter().flatten().min_by_key(Expr::size).unwrap_or(argument);
        terms.push(Product::of(&(Expr::num(unit) * weight * argument.call(Func::Log))).written());
    }
    let joined = Expr::sum(terms);
    [e, regrouped(&joined), joined].into_iter().min_by_key(Expr::size).unwrap_or_else(|| 0.into())
}

/// Numbers first, powers of one base together, and each sum with the sign that leaves no minus in front.
fn in_order(e: &Expr, domain: &Domain) -> Expr {
    let e = e.map(|child| in_order(child, domain));
    match e.kind() {
        Kind::Call(Func::Sqrt, args)
            if let Kind::Pow(base, two) = args[0].kind()
                && two.is_int(2) =>
        {
            base.call(Func::Abs)
        }
        Kind::Mul(_) | Kind::Div(..) | Kind::Neg(_) => {
            let mut product = Product::of(&e);
            product.join_powers(domain);
            product.turn_sums(domain);
            product.written()
        }
        _ => e,
    }
}

struct Product {
    number: Rational,
    powers: IndexMap<Expr, Rational>,
}

impl Product {
    fn of(e: &Expr) -> Self {
        let (mut powers, mut sign) = (IndexMap::new(), Expr::num(1));
        collect_powers(e, &1.into(), &mut powers, &mut sign);
        let mut number = sign.as_rational().unwrap_or_default();
        powers.retain(|base, power| {
            let value = Some(fold(&base.pow(Expr::num(&*power))))
                .filter(|_| power.is_integer())
                .and_then(|value| value.as_rational());
            value.map(|value| number *= value).is_none() && *power != 0
        });
        Self { number, powers }
    }

    /// `x xⁿ` as `x^(n + 1)`.
    fn join_powers(&mut self, domain: &Domain) {
        let mut exponents: IndexMap<Expr, Vec<(Expr, Expr)>> = IndexMap::new();
        for (factor, times) in &self.powers {
            let (base, exponent) = match factor.kind() {
                Kind::Pow(base, exponent) if times.is_integer() => (base, exponent * Expr::num(times)),
                _ => (factor, Expr::num(times)),
            };
            exponents.entry(base.clone()).or_default().push((factor.clone(), exponent));
        }
        for (base, parts) in exponents.into_iter().filter(|(_, parts)| parts.len() > 1) {
            let sum = Expr::sum(parts.iter().map(|(_, exponent)| exponent.clone()));
            self.powers.retain(|factor, _| parts.iter().all(|(own, _)| own != factor));
            self.powers.insert(base.pow(domain.short_form(&sum).unwrap_or(sum)), 1.into());
        }
    }

    /// Turns the sums that are negative, and then one more if that takes the sign of the whole.
    fn turn_sums(&mut self, domain: &Domain) {
        let is_mixed = |base: &Expr| summands(base).iter().any(is_negated) && matches!(base.kind(), Kind::Add(_));
        let sums: Vec<_> = self.powers.iter().filter(|(base, power)| power.is_integer() && is_mixed(base)).collect();
        let sums: Vec<_> =
            sums.into_iter().map(|(base, power)| (base.clone(), power.numer().is_odd(), domain.sign(base))).collect();
        for (base, is_odd, sign) in &sums {
            if *is_odd && sign.is_some_and(|sign| !sign.is_upward()) {
                self.turn(base);
            }
        }
        let is_free =
            |(base, power): &(&Expr, &Rational)| power.is_integer() && power.numer().is_odd() && is_mixed(base);
        if let Some(base) = self.powers.iter().find(is_free).filter(|_| self.number < 0).map(|(base, _)| base.clone()) {
            self.turn(&base);
        }
    }

    /// Negates a sum that stands in an odd power.
    fn turn(&mut self, sum: &Expr) {
        let (negative, positive): (Vec<Expr>, Vec<Expr>) = summands(sum).iter().map(|term| -term).partition(is_negated);
        let power = self.powers.shift_remove(sum).unwrap_or_default();
        *self.powers.entry(Expr::sum(positive.into_iter().chain(negative))).or_default() += power;
        self.number *= -1;
    }

    fn written(&self) -> Expr {
        let side = |is_upper: bool, number: &rug::Integer| {
            let mut own: Vec<_> =
                self.powers.iter().filter(|(_, power)| **power != 0 && (**power > 0) == is_upper).collect();
            own.sort_by_key(|(base, _)| !base.symbols().is_empty());
            let factors = own.into_iter().map(|(base, power)| match power.clone().abs() {
                power if power == 0.5 => base.call(Func::Sqrt),
                power => base.pow(Expr::num(power)),
            });
            Expr::product(std::iter::once(Expr::num(number.clone().abs())).chain(factors))
        };
        let size = side(true, self.number.numer()) / side(false, self.number.denom());
        if self.number < 0 { -size } else { size }
    }
}

fn is_negated(term: &Expr) -> bool {
    matches!(term.kind(), Kind::Neg(_)) || term.as_rational().is_some_and(|value| value < 0)
}
