//! The parts of a domain on which a value vanishes, each as a substitution.

use super::domain::{Line, fold};
use super::point::{Point, certain_sign, is_certainly_nonzero};
use super::sample::Sampler;
use super::singular::divisors;
use super::{Domain, exact_value};
use crate::exact::Number;
use crate::expr::{Constant, Expr, Func, Kind, Name, Relation};

/// How often the search for zeros may pass from a value to another one, such as its slope or its real part.
const MOST_DETOURS: usize = 3;

/// A part of a domain, on which some symbols have values in terms of the others.
#[derive(Clone)]
pub(super) struct Locus {
    pub domain: Domain,
    pub values: Vec<(Name, Expr)>,
}

impl Locus {
    pub fn new(domain: &Domain, values: Vec<(Name, Expr)>) -> Locus {
        let mut domain = Domain { ties: Vec::new(), ..domain.clone() };
        for (name, value) in &values {
            domain.fix(name, value);
            let needed = divisors(value).into_iter().filter(|divisor| !divisor.symbols().is_empty());
            needed.for_each(|divisor| domain.require(divisor, Relation::Unequal));
        }
        Locus { domain, values }
    }

    pub fn has_sample(&self) -> bool {
        let symbols = self.domain.conditions.iter().flat_map(|(e, _)| e.symbols()).collect();
        Sampler::new(&self.domain, &symbols, &[]).points(1).next().is_some()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_sample() && self.domain.is_contradictory()
    }
}

/// Parts of the domain that hold zeros of a value. They may hold other points too.
pub(super) struct Zeros {
    pub loci: Vec<Locus>,
    /// Whether every zero lies in one of them.
    pub is_complete: bool,
}

pub(super) fn zeros(value: &Expr, domain: &Domain) -> Zeros {
    let mut solver = Solver { domain, found: Zeros { loci: Vec::new(), is_complete: true } };
    solver.factors(&domain.short_form(value).unwrap_or_else(|| value.clone()), MOST_DETOURS);
    solver.found
}

impl Domain {
    /// Whether some condition certainly fails throughout, given the others.
    pub(super) fn is_contradictory(&self) -> bool {
        let fails = |index: usize| {
            let mut others = self.clone();
            let (value, relation) = others.conditions.remove(index);
            let opposite = match relation {
                Relation::Greater => Relation::AtMost,
                Relation::AtLeast => Relation::Less,
                _ => Relation::Equal,
            };
            others.shows(&value, opposite)
                || divisors(&value).iter().any(|divisor| others.shows(divisor, Relation::Equal))
        };
        (0..self.conditions.len()).any(fails)
    }

    /// Whether a name is one that the exact route has bound, and not one of the domain.
    pub(super) fn is_local(&self, name: &Name) -> bool {
        name.starts_with('#') && !self.numbers.contains_key(name)
    }

    /// The domain with a symbol of a new name, which no formula can hold.
    fn with_new(&self, number: Number) -> (Domain, Expr) {
        let name = Expr::fresh_name("#k", |name| self.numbers.contains_key(name));
        let mut domain = self.clone();
        domain.numbers.insert(name.clone(), number);
        (domain, Expr::sym(&name))
    }
}

struct Solver<'a> {
    domain: &'a Domain,
    found: Zeros,
}

impl Solver<'_> {
    fn push(&mut self, domain: &Domain, name: &Name, value: Expr) {
        let values = vec![(name.clone(), exact_value(&value).map_or(value, Expr::num))];
        if !self.found.loci.iter().any(|locus| locus.values == values) {
            self.found.loci.push(Locus::new(domain, values));
        }
    }

    /// Follows the zeros into factors and through functions whose zeros are known.
    fn factors(&mut self, e: &Expr, detours: usize) {
        match e.kind() {
            _ if e.symbols().is_empty() => self.found.is_complete &= is_certainly_nonzero(e, &Point::default()),
            Kind::Neg(inner) | Kind::Div(inner, _) | Kind::Pow(inner, _) => self.factors(inner, detours),
            Kind::Mul(all) => all.iter().for_each(|factor| self.factors(factor, detours)),
            Kind::Call(Func::Exp, _) => {}
            Kind::Call(Func::Sqrt | Func::Abs | Func::Sign, args) => self.factors(&args[0], detours),
            Kind::Call(Func::Sinh | Func::Tanh, args) if self.domain.is_real(&args[0]) => {
                self.factors(&args[0], detours)
            }
            Kind::Call(Func::Log, args) => self.detour(&(&args[0] - 1), detours),
            Kind::Call(f @ (Func::Sin | Func::Cos), args) => {
                let (domain, turns) = self.domain.with_new(Number::Whole);
                let angle = Expr::pi() * if *f == Func::Sin { turns } else { turns + Expr::num((1, 2)) };
                let mut inner = Solver { domain: &domain, found: Zeros { loci: Vec::new(), is_complete: true } };
                self.found.is_complete &= inner.by_line(&(&args[0] - angle), detours) && inner.found.is_complete;
                self.found.loci.extend(inner.found.loci);
            }
            _ if self.domain.shows(e, Relation::Unequal) => {}
            _ => {
                let is_solved =
                    self.by_line(e, detours) || self.by_parabola(e) || self.by_part(e) || self.by_term(e, detours);
                self.found.is_complete &= is_solved;
            }
        }
    }

    fn detour(&mut self, e: &Expr, detours: usize) {
        match detours.checked_sub(1) {
            Some(left) => self.factors(&self.domain.short_form(e).unwrap_or_else(|| e.clone()), left),
            None => self.found.is_complete = false,
        }
    }

    /// Solves for a symbol in which `e` is linear. The wider kinds of number come first, since they take any value.
    fn by_line(&mut self, e: &Expr, detours: usize) -> bool {
        let free = |name: &Name| !self.domain.approaches.iter().any(|approach| approach.var == *name);
        let mut lines: Vec<(Name, Line)> =
            e.symbols().into_iter().filter(free).filter_map(|name| Some((name.clone(), Line::of(e, &name)?))).collect();
        lines.sort_by_key(|(name, line)| {
            (std::cmp::Reverse(self.domain.number(name)), !line.slope.symbols().is_empty())
        });
        for (name, Line { slope, root }) in lines {
            let root = self.domain.short_form(&root).unwrap_or(root);
            let fits = match self.domain.number(&name) {
                Number::Complex => true,
                Number::Real => self.domain.is_real(&root),
                Number::Whole => self.domain.is_whole(&root),
            };
            let is_fraction =
                || Point::default().enclose(&root, 128).is_ok_and(|ball| ball.is_finite() && !ball.contains_integer());
            if fits {
                self.push(self.domain, &name, root);
            } else if self.domain.number(&name) != Number::Whole || !is_fraction() {
                continue;
            }
            self.detour(&slope, detours);
            return true;
        }
        false
    }

    /// The roots of a quadratic with constant real coefficients, in a symbol that is not whole.
    fn by_parabola(&mut self, e: &Expr) -> bool {
        let symbols = e.symbols();
        let Some(name) = symbols.first().filter(|name| symbols.len() == 1 && self.domain.number(name) != Number::Whole)
        else {
            return false;
        };
        let at = |x: i64| fold(&e.with(name, &x.into()));
        let (a, b, c) = ((at(1) + at(-1)) / 2 - at(0), (at(1) - at(-1)) / 2, at(0));
        let x = Expr::sym(name);
        let discriminant = b.powi(2) - &a * &c * 4;
        let is_parabola = is_certainly_nonzero(&a, &Point::default())
            && self.domain.shows(&(e - (&a * x.powi(2) + &b * &x + &c)), Relation::Equal);
        let Some(sign) = certain_sign(&discriminant, &Point::default()).filter(|_| is_parabola) else { return false };
        if sign.is_ge() || self.domain.number(name) == Number::Complex {
            for side in [1, -1] {
                let root = (discriminant.call(Func::Sqrt) * side - &b) / (&a * 2);
                self.push(self.domain, name, self.domain.short_form(&root).unwrap_or(root));
            }
        }
        true
    }

    /// Solves for the real part, imaginary part, modulus or argument of a symbol that enters in no other way.
    fn by_part(&mut self, e: &Expr) -> bool {
        for node in e.nodes() {
            let Kind::Call(f @ (Func::Re | Func::Im | Func::Abs | Func::Arg), args) = node.kind() else { continue };
            let Some(name) = args[0].as_symbol().filter(|name| self.domain.number(name) == Number::Complex) else {
                continue;
            };
            let in_part = e.rewrite(&mut |other| (other == node).then(|| Expr::sym("#part")));
            let Some(Line { slope, root }) = Line::of(&in_part, "#part") else { continue };
            if in_part.depends_on(name)
                || !is_certainly_nonzero(&slope, &Point::default())
                || !self.domain.is_real(&root)
            {
                continue;
            }
            let (domain, free) = self.domain.with_new(Number::Real);
            match f {
                Func::Re => self.push(&domain, name, root + Expr::i() * free),
                Func::Im => self.push(&domain, name, free + Expr::i() * root),
                Func::Abs => self.push(&domain, name, root * (Expr::i() * Expr::pi() * free).call(Func::Exp)),
                _ => self.push(
                    &domain.and(free.clone(), Relation::Greater),
                    name,
                    free * (Expr::i() * root).call(Func::Exp),
                ),
            }
            return true;
        }
        false
    }

    /// A complex value vanishes only where its real part does, and a sum of terms of one sign only where each does.
    fn by_term(&mut self, e: &Expr, detours: usize) -> bool {
        if e.any(|kind| *kind == Kind::Const(Constant::I)) {
            let parts = [Func::Im, Func::Re].map(|f| self.domain.short_form(&e.call(f)));
            if let Some(part) = parts.into_iter().flatten().find(|part| !part.is_int(0)) {
                self.detour(&part, detours);
                return true;
            }
        }
        match e.kind() {
            Kind::Add(terms) if terms.iter().all(|term| self.domain.shows(term, Relation::AtLeast)) => {
                self.detour(&terms[0], detours);
                true
            }
            _ => false,
        }
    }
}

/// The parts of the domain at which a weak condition is an equation.
pub(super) fn closed_edges(domain: &Domain) -> Vec<Locus> {
    let mut solver = Solver { domain, found: Zeros { loci: Vec::new(), is_complete: true } };
    for (value, _) in domain.conditions.iter().filter(|(_, relation)| *relation == Relation::AtLeast) {
        if !value.symbols().is_empty() {
            solver.factors(value, MOST_DETOURS);
        }
    }
    solver.found.loci
}
