//! A common solution of the premises: numbers for the symbols, and for the values of the functions at one point.

use std::collections::BTreeSet;

use rug::Rational;

use super::super::compare::Comparison;
use super::super::point::{Point, certain_sign, decimal};
use super::super::sample::Sampler;
use super::super::{Domain, exact_value};
use super::flat::Flat;
use crate::certified::Tape;
use crate::exact::Number;
use crate::expr::{Expr, Func, Kind, Name, Relation};
use crate::flint::{Ball, Prec};
use crate::{Witness, budget};

const SAMPLES: usize = 24;
const PRECISION: Prec = 256;
/// A root without a closed form is bracketed to so many bits.
const BRACKET_BITS: u32 = 130;
/// Two numbers agree if their difference is below this power of two.
const NEGLIGIBLE_BITS: f64 = -70.0;
/// The points between which a change of sign is sought, in twelfths.
const GRID: [i32; 19] = [1, 3, 7, 11, 17, 25, 35, 55, 85, 130, 400, 2000, 50_000, -50_000, -400, -85, -35, -11, -1];

/// A real root between two fractions.
#[derive(Clone)]
struct Bracket {
    name: Name,
    ball: Ball,
}

/// The values may be formulas in the one symbol that is only bracketed.
#[derive(Clone, Default)]
pub(super) struct Solution {
    values: Vec<(Name, Expr)>,
    bracket: Option<Bracket>,
}

impl Solution {
    fn enclose(&self, e: &Expr) -> Option<Ball> {
        let e = e.substitute(&self.values);
        let ball = match &self.bracket {
            None => Point::default().enclose(&e, PRECISION).ok()?,
            Some(Bracket { name, ball }) => Tape::compile(&[e], std::slice::from_ref(name))
                .ok()?
                .enclose(std::slice::from_ref(ball), PRECISION)
                .ok()?
                .pop()?,
        };
        ball.is_finite().then_some(ball)
    }

    /// With `exactly`, a value in closed form must be zero by algebra too.
    fn is_zero(&self, e: &Expr, exactly: bool) -> bool {
        let Some(ball) = self.enclose(e).filter(|ball| ball.contains_zero() && ball.log2_upper() < NEGLIGIBLE_BITS)
        else {
            return false;
        };
        let value = e.substitute(&self.values);
        !exactly || ball.is_zero() || !value.symbols().is_empty() || exact_value(&value).is_some_and(|value| value == 0)
    }

    fn holds(&self, e: &Expr, relation: Relation, exactly: bool) -> bool {
        match (self.enclose(e), relation) {
            (None, _) => false,
            (Some(ball), Relation::Unequal) => !ball.contains_zero(),
            (Some(ball), _) if let Some(sign) = ball.sign() => relation.admits(sign),
            _ => relation == Relation::AtLeast && self.is_zero(e, exactly),
        }
    }

    fn is_of_kind(&self, value: &Expr, number: Number, exactly: bool) -> bool {
        match (self.enclose(value), number) {
            (None, _) => false,
            (Some(_), Number::Complex) => true,
            (Some(ball), Number::Real) => ball.is_real() || self.is_zero(&value.call(Func::Im), exactly),
            (Some(_), Number::Whole) => {
                exact_value(&value.substitute(&self.values)).is_some_and(|value| value.is_integer())
            }
        }
    }

    fn has(&self, name: &Name) -> bool {
        self.values.iter().any(|(own, _)| own == name)
            || self.bracket.as_ref().is_some_and(|bracket| bracket.name == *name)
    }

    /// The symbols that are zero here.
    pub fn zeros(&self) -> BTreeSet<Name> {
        self.values.iter().filter(|(_, value)| self.is_zero(value, false)).map(|(name, _)| name.clone()).collect()
    }

    fn shown(&self, value: &Expr) -> String {
        const LONGEST: usize = 40;
        let value = value.substitute(&self.values);
        let short = exact_value(&value).map(Expr::num).or_else(|| Domain::default().short_form(&value));
        match short.filter(|short| short.symbols().is_empty() && short.size() <= LONGEST) {
            Some(short) => short.to_string(),
            None => self.enclose(&value).map_or(value.to_string(), |ball| decimal(&ball, 25, PRECISION) + "…"),
        }
    }

    /// The witness, if the relation certainly fails here.
    pub fn witness(&self, flat: &Flat, relation: Relation) -> Option<Witness> {
        let (left, right) = flat.goal.as_ref()?;
        let comparison =
            Comparison { left: self.enclose(left)?, right: self.enclose(right)?, prec: PRECISION, shared_bits: 0 };
        let is_tie = relation != Relation::Equal
            && !relation.admits(0.cmp(&0))
            && self.bracket.is_none()
            && comparison.left.is_real()
            && self.is_zero(&(left - right), true);
        if !comparison.contradicts(relation) && !is_tie {
            return None;
        }
        let own = flat.symbols.iter().map(|name| (name.clone(), Expr::sym(name))).chain(flat.given.iter().cloned());
        let mut at: Vec<(String, String)> = own
            .filter(|(name, _)| !name.starts_with('#'))
            .map(|(name, value)| (name.to_string(), self.shown(&value)))
            .collect();
        at.sort_by_key(|(name, _)| name.contains('('));
        at.extend(flat.formulas.iter().cloned());
        Some(Witness { at, ..comparison.witness(&Point::default()) })
    }
}

/// Looks for a solution that `accept` takes. With `exactly`, it is fit to be a witness.
pub(super) fn find<T>(flat: &Flat, exactly: bool, mut accept: impl FnMut(&Solution) -> Option<T>) -> Option<T> {
    let fixed: BTreeSet<Name> = flat.equations.iter().flat_map(|equation| equation.leader.symbols()).collect();
    let mut free = flat.domain.clone();
    free.conditions.retain(|(e, relation)| {
        *relation != Relation::Unequal
            && (e.symbols().len() == 1 || e.symbols().is_disjoint(&fixed))
            && !e.symbols().is_empty()
    });
    let sampler = Sampler::new(&free, &flat.symbols, &[]);
    let constant =
        |value: i32| Point(flat.symbols.iter().map(|name| (name.clone(), (value.into(), 0.into()))).collect());
    let samples = sampler.points(SAMPLES).chain([1, 0].map(constant));
    samples.take_while(|_| !budget::is_spent()).find_map(|sample| {
        let mut search = Descent { flat, sample: sample.values(), exactly, tries: 0 };
        search.from(0, Solution::default(), &mut accept)
    })
}

struct Descent<'a> {
    flat: &'a Flat,
    sample: Vec<(Name, Expr)>,
    exactly: bool,
    tries: usize,
}

impl Descent<'_> {
    fn from<T>(
        &mut self,
        next: usize,
        mut solution: Solution,
        accept: &mut impl FnMut(&Solution) -> Option<T>,
    ) -> Option<T> {
        const MOST_TRIES: usize = 24;
        self.tries += 1;
        let Some(equation) = self.flat.equations.get(next) else {
            solution
                .values
                .extend(self.sample.iter().filter(|(name, _)| !solution.has(name)).cloned().collect::<Vec<_>>());
            return self.is_solution(&solution).then(|| accept(&solution))?;
        };
        let value = equation.value.substitute(&solution.values);
        let mut unknowns: Vec<Name> = value.symbols().into_iter().filter(|name| !solution.has(name)).collect();
        if unknowns.is_empty() {
            return solution.is_zero(&value, false).then(|| self.from(next + 1, solution, accept))?;
        }
        // A symbol that enters a polynomial is easier to solve for than one inside a function.
        unknowns.sort_by_key(|name| {
            (
                equation.leader.as_symbol() != Some(name),
                !is_polynomial_in(&value, name),
                self.flat.domain.number(name) == Number::Whole,
            )
        });
        for unknown in unknowns.iter().take(3) {
            let mut base = solution.clone();
            base.values
                .extend(self.sample.iter().filter(|(name, _)| name != unknown && unknowns.contains(name)).cloned());
            for solved in self.roots(&value.substitute(&base.values), unknown, base) {
                if self.tries < MOST_TRIES
                    && let Some(found) = self.from(next + 1, solved, accept)
                {
                    return Some(found);
                }
            }
        }
        None
    }

    /// The solution so far, extended by each root of `value` that is of the unknown's kind.
    fn roots(&self, value: &Expr, unknown: &Name, base: Solution) -> Vec<Solution> {
        let number = self.flat.domain.number(unknown);
        let with = |root: Expr| {
            let mut solution = base.clone();
            solution.values.push((unknown.clone(), root));
            solution
        };
        let coefficients = Domain::default().compute(|ring| ring.coefficients_in(value, unknown)).tentative().clone();
        let roots = match coefficients.as_deref() {
            Some([]) => {
                self.sample.iter().filter(|(name, _)| name == unknown).map(|(_, value)| value.clone()).collect()
            }
            Some([_]) => Vec::new(),
            Some([c, b]) => vec![-c / b],
            Some([c, b, a]) => {
                [1, -1].map(|side| ((b.powi(2) - a * c * 4).call(Func::Sqrt) * side - b) / (a * 2)).into()
            }
            Some([c, zeros @ .., a]) if number == Number::Complex && zeros.iter().all(|zero| zero.is_int(0)) => {
                vec![(-c / a).pow(Expr::num((1, zeros.len() as i64 + 1)))]
            }
            _ => {
                let special = [0.into(), 1.into(), (-1).into(), 2.into(), Expr::pi() / 2, Expr::pi()];
                let mut found: Vec<Solution> =
                    brackets(value, unknown, &base).into_iter().filter(|_| number != Number::Whole).collect();
                found.extend(special.map(with).into_iter().filter(|solution| solution.is_zero(value, true)));
                return found;
            }
        };
        let roots = roots.into_iter().map(|root| exact_value(&root).map_or(root, Expr::num));
        roots.filter(|root| base.is_of_kind(root, number, false)).map(with).collect()
    }

    fn is_solution(&self, solution: &Solution) -> bool {
        let (flat, exactly) = (self.flat, self.exactly);
        let is_apart = |(a, b): &(Expr, Expr)| solution.holds(&(a - b), Relation::Unequal, exactly);
        flat.domain.conditions.iter().all(|(e, relation)| solution.holds(e, *relation, exactly))
            && solution.values.iter().chain(&flat.given).all(|(name, value)| {
                matches!(value.kind(), Kind::Num(own) if own.is_integer() || flat.domain.number(name) != Number::Whole)
                    || solution.is_of_kind(value, flat.domain.number(name), exactly)
            })
            && flat.twins.iter().all(|twin| twin.arguments.iter().any(is_apart) || solution.is_zero(&twin.gap, exactly))
            && flat
                .lines
                .iter()
                .chain(flat.equations.iter().map(|equation| &equation.value))
                .all(|line| solution.is_zero(line, exactly))
    }
}

fn is_polynomial_in(e: &Expr, name: &Name) -> bool {
    e.nodes().into_iter().all(|node| match node.kind() {
        Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) | Kind::Div(..) => true,
        Kind::Pow(_, exponent) if exponent.as_int().is_some() => true,
        _ => !node.depends_on(name),
    })
}

/// Roots at changes of sign. The value is small on the whole of each last bracket, so it is a root and no pole or jump.
fn brackets(value: &Expr, unknown: &Name, base: &Solution) -> Vec<Solution> {
    const MOST_ROOTS: usize = 3;
    if base.bracket.is_some() {
        return Vec::new();
    }
    let sign = |x: &Rational| certain_sign(value, &Point([(unknown.clone(), (x.clone(), 0.into()))].into()));
    let grid: Vec<(Rational, _)> =
        GRID.iter().map(|x| Rational::from((*x, 12))).map(|x| (x.clone(), sign(&x))).collect();
    let pairs = (0..grid.len()).map(|at| (&grid[at], &grid[(at + 1) % grid.len()])).filter(|((a, _), (b, _))| a < b);
    let refine = |((low, below), (high, above)): (&(Rational, Option<_>), &(Rational, Option<_>))| {
        let below: std::cmp::Ordering = below.filter(|below: &std::cmp::Ordering| Some(below.reverse()) == *above)?;
        let (mut low, mut high) = (low.clone(), high.clone());
        for _ in 0..BRACKET_BITS {
            let middle = Rational::from(&low + &high) / 2u32;
            if sign(&middle)? == below { low = middle } else { high = middle }
        }
        let ball = Ball::rational(&low, PRECISION).union(&Ball::rational(&high, PRECISION), PRECISION);
        let solution = Solution { bracket: Some(Bracket { name: unknown.clone(), ball }), ..base.clone() };
        solution.is_zero(value, false).then_some(solution)
    };
    pairs.filter_map(refine).take(MOST_ROOTS).collect()
}
