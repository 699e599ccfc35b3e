//! Indefinite integrals for `derive`. A definite one over a short range suggests a primitive, and its derivative decides.

use super::compare::summands;
use super::shorten::{polished, shortest};
use super::singular::may_break;
use super::{Domain, closed_form};
use crate::expr::{Expr, Func, Kind, Name, Relation};
use crate::{Error, Result};

/// The ranges that are tried, in eighths.
const RANGES: [(i32, i32); 3] = [(0, 1), (8, 9), (16, 17)];

/// A function whose derivative is `body` wherever both are defined in the domain, and the range that it may need.
pub fn primitive_of(body: &Expr, var: &Name, domain: &Domain) -> Result<(Expr, Vec<String>)> {
    let found = RANGES
        .into_iter()
        .find_map(|(from, to)| primitive(body, var, [from, to].map(|end| Expr::num((end, 8))), domain));
    let form = found.ok_or_else(|| {
        Error::accuracy("no primitive was found that holds throughout the domain")
            .help("assume the signs of the parameters, or give the integral limits")
    })?;
    let range = may_break(&form, std::slice::from_ref(var), domain)
        .then(|| format!("{var} stays in an interval on which this is continuous"));
    Ok((form, Vec::from_iter(range)))
}

fn primitive(body: &Expr, var: &Name, [from, to]: [Expr; 2], domain: &Domain) -> Option<Expr> {
    let (end, mut short) = (Expr::sym(var), domain.clone());
    short.conditions.retain(|(value, _)| !value.depends_on(var));
    short = short.and(&end - &from, Relation::Greater).and(to - &end, Relation::Greater);
    let inner = Expr::fresh_name("t", |name| body.depends_on(name) || name == &**var);
    let (definite, _) = closed_form(&body.with(var, &Expr::sym(&inner)).integral(&inner, from, end), &short).ok()?;
    let moving =
        short.compute(|ring| ring.without_constant_term(&definite, var)).tentative().clone().unwrap_or(definite);
    let guesses =
        [polished(&shortest(moving.clone(), &short, &[]), &short), moving].map(|guess| without_constant(&guess, var));
    guesses
        .into_iter()
        .find(|guess| guess.derivative(var).is_ok_and(|slope| domain.shows(&(slope - body), Relation::Equal)))
}

fn without_constant(e: &Expr, var: &str) -> Expr {
    let moving = e.kind().children().into_iter().filter(|child| child.depends_on(var)).count();
    match e.kind() {
        Kind::Add(_) => {
            Expr::sum(summands(e).iter().filter(|term| term.depends_on(var)).map(|term| without_constant(term, var)))
        }
        Kind::Call(Func::Acos, args) if let Kind::Neg(inner) = args[0].kind() => inner.call(Func::Asin),
        Kind::Call(Func::Log, args) if let Kind::Mul(factors) = args[0].kind() => {
            Expr::product(factors.iter().filter(|factor| factor.as_rational().is_none()).cloned()).call(Func::Log)
        }
        Kind::Div(_, bottom) if bottom.depends_on(var) => e.clone(),
        Kind::Neg(_) | Kind::Mul(_) | Kind::Div(..) if moving == 1 => {
            e.map(|child| if child.depends_on(var) { without_constant(child, var) } else { child.clone() })
        }
        _ => e.clone(),
    }
}
