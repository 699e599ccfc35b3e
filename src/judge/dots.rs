//! A series that ends in dots. They stand for what is small beside its last term.

use rug::Rational;

use super::domain::{Approach, Line};
use super::notation::{Assertion, Excuse};
use super::{Domain, Goal};
use crate::expr::name::is_coordinate;
use crate::expr::{Expr, Func, Kind, Relation, Side};
use crate::{Error, Result};

/// The terms before the dots, and what multiplies the sum that they end.
struct Series {
    terms: Vec<Expr>,
    weight: Expr,
}

fn series(e: &Expr) -> Option<Series> {
    let has_dots = |e: &&Expr| e.any(|kind| *kind == Kind::Ellipsis);
    let scaled = |inner: &Expr, by: Expr| series(inner).map(|found| Series { weight: found.weight * by, ..found });
    let children = e.kind().children();
    let [inner] = children.iter().copied().filter(has_dots).collect::<Vec<_>>()[..] else { return None };
    match e.kind() {
        Kind::Add(terms) if *inner.kind() == Kind::Ellipsis => {
            Some(Series { terms: terms[..terms.len() - 1].to_vec(), weight: 1.into() })
        }
        Kind::Add(_) | Kind::Neg(_) => series(inner),
        Kind::Mul(factors) => scaled(inner, Expr::product(factors.iter().filter(|factor| *factor != inner).cloned())),
        Kind::Div(top, bottom) if top == inner => scaled(top, Expr::num(1) / bottom),
        _ => None,
    }
}

/// The power of `base` of which `term` is a constant multiple.
fn degree(term: &Expr, base: &Expr, var: &str) -> Option<Rational> {
    let of = |e: &Expr| degree(e, base, var);
    match term.kind() {
        _ if term == base => Some(1.into()),
        _ if !term.depends_on(var) => Some(0.into()),
        Kind::Neg(inner) => of(inner),
        Kind::Mul(factors) => factors.iter().map(of).sum(),
        Kind::Div(top, bottom) => Some(of(top)? - of(bottom)?),
        Kind::Pow(inner, exponent) => Some(of(inner)? * exponent.as_rational()?),
        Kind::Call(Func::Sqrt, args) => Some(of(&args[0])? / 2),
        _ => None,
    }
}

/// A limit in which the terms fall off, with the size of the last.
struct Scale {
    approach: Approach,
    size: Expr,
}

/// The ways to see the terms as rising or falling powers of a symbol, or of a shifted one.
fn scales(terms: &[Expr]) -> Vec<Scale> {
    let Some(last) = terms.last() else { return Vec::new() };
    let mut found = Vec::new();
    for var in last.symbols() {
        let shifts =
            last.nodes().into_iter().filter(|node| matches!(node.kind(), Kind::Add(_)) && node.depends_on(&var));
        for base in [Expr::sym(&var)].into_iter().chain(shifts.cloned()) {
            let Some(line) = Line::of(&base, &var) else { continue };
            // Leading terms such as `\ln x` or `\pi/2` need not be powers.
            let mut degrees: Vec<Rational> = terms.iter().rev().map_while(|term| degree(term, &base, &var)).collect();
            degrees.dedup();
            let (rises, falls) = (degrees.is_sorted_by(|a, b| a > b), degrees.is_sorted_by(|a, b| a < b));
            if degrees.len() < 2 || !rises && !falls {
                continue;
            }
            let is_whole = degrees.iter().all(Rational::is_integer);
            let is_reversed = line.slope.as_rational().is_some_and(|slope| slope < 0);
            let side = match (is_whole || falls, is_reversed) {
                (true, _) => Side::Both,
                (false, true) => Side::Below,
                (false, false) => Side::Above,
            };
            let approach = Approach { var: var.clone(), to: if rises { line.root } else { Expr::infinity() }, side };
            found.push(Scale { approach, size: base.pow(Expr::num(&degrees[0])) });
        }
    }
    found
}

/// The stated limit, or else those that the powers show, the likeliest first.
fn readings(terms: &[Expr], goal: &Goal, domain: &Domain) -> Vec<Scale> {
    let (mut scales, symbols) = (scales(terms), goal.both().symbols());
    let stated: Vec<_> = domain.approaches.iter().filter(|approach| symbols.contains(&approach.var)).collect();
    match (&stated[..], terms.last()) {
        ([], _) => {
            let is_usual = |var: &str| is_coordinate(var) || var.ends_with("epsilon");
            scales.sort_by_key(|scale| (!is_usual(&scale.approach.var), scale.approach.to.infinite_sign().is_some()));
            scales
        }
        ([stated], Some(last)) => {
            let known = scales.into_iter().find(|scale| scale.approach.var == stated.var);
            vec![Scale { approach: (*stated).clone(), size: known.map_or(last.clone(), |scale| scale.size) }]
        }
        _ => Vec::new(),
    }
}

/// Turns an equation with dots into the limit that it asserts.
pub(super) fn without_dots(assertion: Assertion, domain: &Domain, steps: &mut Vec<String>) -> Result<Vec<Assertion>> {
    let goal = &assertion.goal;
    let found = [&goal.left, &goal.right].map(|side| side.any(|kind| *kind == Kind::Ellipsis).then(|| series(side)));
    let (Some(mut all), Relation::Equal | Relation::Asymptotic) =
        (found.into_iter().flatten().collect::<Option<Vec<_>>>(), goal.relation)
    else {
        return Err(Error::input(
            "dots are read only in an equation, where they end a sum that is a side or a factor of one",
        ));
    };
    // Of two series, the shorter says how far they agree.
    all.sort_by_key(|series| series.terms.len());
    let mut scales = all.first().map(|series| readings(&series.terms, goal, domain)).unwrap_or_default().into_iter();
    let Some(likeliest) = scales.next() else {
        let error = Error::input("the terms before the dots do not show a limit in which they fall off");
        return Err(error.help("add an assumption such as `x -> 0`, or write a `\\sum`"));
    };
    let (Approach { var, to, side }, size) = (&likeliest.approach, &all[0].weight * &likeliest.size);
    let error = goal.difference().rewrite(&mut |node| (*node.kind() == Kind::Ellipsis).then(|| 0.into()));
    let vanishes = |Scale { approach: Approach { var, to, .. }, size }: &Scale, side: Side| {
        let body = &error / (&all[0].weight * size);
        let left = Expr::new(Kind::Limit { var: var.clone(), to: to.clone(), side, body });
        Goal { left, relation: Relation::Equal, right: 0.into() }
    };
    let excuse = |other: Scale| {
        let Approach { var: own, to: end, side } = &other.approach;
        let reason =
            format!("the series fails as {var} -> {to}, but may be meant as {own} -> {end}; assume one of these");
        Excuse { goal: vanishes(&other, *side), reason }
    };
    let excuses: Vec<Excuse> = scales.filter(|other| other.approach.var != *var).map(excuse).collect();
    steps.push(format!("The dots stand for what is small beside {} as {var} tends to {to}.", size.brief(60)));
    let meaning =
        Some(format!("the left value is what the error over {} tends to as {var} tends to {to}", size.brief(60)));
    // An error that grows with opposite signs on the two sides has no limit to show, so each side is asserted alone.
    let is_free = *side == Side::Both
        && to.infinite_sign().is_none()
        && !domain.conditions.iter().any(|(e, _)| e.depends_on(var));
    let from = |side: Side| Assertion {
        link: assertion.link,
        goal: vanishes(&likeliest, side),
        meaning: meaning.clone(),
        excuses: excuses.clone(),
    };
    let is_real = domain.number(var) != crate::exact::Number::Complex;
    Ok(if is_free && is_real { vec![from(Side::Above), from(Side::Below)] } else { vec![from(*side)] })
}
