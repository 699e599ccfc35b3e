//! Every formula of the catalogue against the function's own routine, at random points and at special ones.

use rug::Rational;

use super::read;
use crate::certified::enclose;
use crate::certified::functions::{Balls, call_with};
use crate::expr::catalogue::{Guard, Near, Reading, Rule, Test, Trait, Value};
use crate::expr::{Expr, Func};
use crate::flint::{Ball, Prec};

const PREC: Prec = 160;
/// Two values that are this close count as equal.
const TOLERANCE: f64 = -40.0;

/// Whole numbers, fractions and angles that rules ask for, and points on and off each axis.
const POINTS: &str = "0; 1; -1; 2; -2; 3; -3; 4; 5; 1/2; -1/2; 3/2; -3/2; 5/2; 1/4; 1/3; 1/6; 2/3; pi/2; -pi/2; pi; \
    sqrt(1/2); sqrt(3/4); sqrt(1/3); sqrt(3); ellipk(1/4); 5/16; 11/16; -7/16; 21/16; 37/16; -27/16; -43/16; \
    i/2; 3*i/2; -2*i; 3/8 + 5*i/8; -5/4 + 3*i/8; 7/4 - 3*i/4; -3/8 - 9*i/8";

struct Points {
    all: Vec<Ball>,
    random: fastrand::Rng,
}

impl Points {
    fn new() -> Points {
        let all = POINTS.split(';').map(|text| enclose(&read(text), &[], PREC).unwrap()).collect();
        Points { all, random: fastrand::Rng::with_seed(1) }
    }

    fn one(&mut self) -> Ball {
        self.all[self.random.usize(..self.all.len())].clone()
    }

    fn draw(&mut self, f: Func) -> Vec<Ball> {
        (0..f.arity()).map(|_| self.one()).collect()
    }

    /// A point that meets the conditions, by changing one argument at a time.
    fn meeting(&mut self, f: Func, guard: &Guard) -> Option<Vec<Ball>> {
        let mut args = self.draw(f);
        let mut missed = misses(guard, &args);
        for _ in 0..200 {
            if missed == 0 {
                return Some(args);
            }
            let mut next = args.clone();
            next[self.random.usize(..args.len())] = self.one();
            let now = misses(guard, &next);
            if now <= missed {
                (args, missed) = (next, now);
            }
        }
        None
    }
}

/// The conditions that fail. A hint may be answered either way, so a rule must hold without it.
fn misses(guard: &Guard, args: &[Ball]) -> usize {
    let asked = guard.0.iter().filter(|condition| !matches!(condition.test, Test::Hint(_)));
    let missed = asked.filter(|condition| {
        let Ok(x) = condition.subject.at(&mut Balls(PREC), args) else { return true };
        let nearest = Ball::int(x.to_f64().round() as i64);
        let is_whole = x.sub(&nearest, PREC).log2_upper() < -100.0;
        Balls(PREC).test(condition.test, if is_whole { &nearest } else { &x }) != Some(condition.expected)
    });
    missed.count()
}

fn is_sharp(x: &Ball) -> bool {
    x.is_finite() && x.radius().log2_upper() < x.log2_upper().max(0.0) + TOLERANCE - 20.0
}

fn value(f: Func, args: &[Ball]) -> Option<Ball> {
    call_with(f, &args.iter().collect::<Vec<_>>(), PREC).ok().filter(is_sharp)
}

fn is_close(a: &Ball, b: &Ball) -> bool {
    a.sub(b, PREC).log2_upper() < a.log2_upper().max(0.0) + TOLERANCE
}

fn moved(args: &[Ball], place: usize, by: &Ball) -> Vec<Ball> {
    let mut args = args.to_vec();
    args[place] = args[place].add(by, 2 * PREC);
    args
}

/// Runs a check on every function, and lists the first fault of each kind.
fn each_function(check: impl Fn(Func, &mut Points, &mut Vec<String>)) {
    let (mut points, mut faults) = (Points::new(), Vec::new());
    for f in Func::ALL.iter().copied() {
        let mut own = Vec::new();
        check(f, &mut points, &mut own);
        own.dedup_by(|a, b| a.split(':').next() == b.split(':').next());
        faults.extend(own.into_iter().map(|fault| format!("{} {fault}", f.name())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn shown(args: &[Ball]) -> String {
    let parts = args.iter().map(|x| format!("{:.4}{:+.4}i", x.to_f64(), x.im().to_f64()).replace("+0.0000i", ""));
    parts.collect::<Vec<_>>().join(", ")
}

/// Slow functions get fewer points.
fn trials(f: Func, most: usize) -> usize {
    if matches!(f, Func::Lerch | Func::CarlsonJ | Func::EllipticPi | Func::IncompletePi) { most / 4 } else { most }
}

#[test]
fn every_rule_holds_wherever_the_function_has_a_value() {
    each_function(|f, points, faults| {
        let formulas = f.formulas();
        let square = formulas.square.iter().map(|square| Rule { formula: square.clone(), guard: Guard::default() });
        let rules = formulas.rules.iter().chain(&formulas.unfoldings).cloned().map(|rule| (rule, 1));
        for (number, (rule, power)) in rules.chain(square.map(|rule| (rule, 2))).enumerate() {
            let mut compared = 0;
            for _ in 0..trials(f, 32) {
                let Some(args) = points.meeting(f, &rule.guard) else { continue };
                let Some(expected) = value(f, &args).map(|value| value.pow_int(power, PREC)) else { continue };
                // A rule with a hint is tried where the route would not use it, and may have no value there.
                let is_hinted = rule.guard.0.iter().any(|condition| matches!(condition.test, Test::Hint(_)));
                match rule.formula.at(&mut Balls(PREC), &args) {
                    Ok(found) if !is_sharp(&found) => {}
                    Ok(found) if is_close(&found, &expected) => compared += 1,
                    Err(_) if is_hinted => {}
                    found => faults.push(format!("rule {number}: {found:?} for {expected:?} at {}", shown(&args))),
                }
            }
            if compared == 0 {
                faults.push(format!("rule {number}: never compared"));
            }
        }
    });
}

#[test]
fn derivatives_are_the_limits_of_differences() {
    each_function(|f, points, faults| {
        let step = Ball::int(1).scale(-30);
        for _ in 0..trials(f, 24) {
            let args = points.draw(f);
            let symbols: Vec<Expr> = (0..f.arity()).map(|place| Expr::sym(&format!("x{place}"))).collect();
            let names: Vec<_> = symbols.iter().filter_map(Expr::as_symbol).cloned().collect();
            let call = Expr::apply(f, symbols);
            for (place, name) in names.iter().enumerate() {
                // A definition may hold a power, which has few derivatives at 0.
                if args[place].is_zero() && f.formulas().definition.is_some() {
                    continue;
                }
                let Ok(slope) = call.derivative(name) else { continue };
                let found =
                    crate::certified::Tape::compile(&[slope], &names).and_then(|mut tape| tape.enclose(&args, PREC));
                let Some(found) = found.ok().map(|mut all| all.remove(0)).filter(is_sharp) else { continue };
                let around = [step.neg(), Ball::default(), step.clone()].map(|by| value(f, &moved(&args, place, &by)));
                let [Some(left), Some(here), Some(right)] = around else { continue };
                let bend = left.add(&right, PREC).sub(&here.scale(1), PREC);
                let expected = right.sub(&left, PREC).scale(29);
                if bend.log2_upper() < here.log2_upper().max(0.0) - 50.0 && !is_close(&found, &expected) {
                    faults.push(format!("argument {place}: {found:?} for {expected:?} at {}", shown(&args)));
                }
            }
        }
    });
}

#[test]
fn a_function_is_continuous_and_reflected_away_from_its_listed_singularities() {
    each_function(|f, points, faults| {
        for _ in 0..trials(f, 60) {
            let args = points.draw(f);
            let Some(here) = value(f, &args) else { continue };
            let mirrored = || value(f, &args.iter().map(Ball::conj).collect::<Vec<_>>());
            if f.is_reflected_at(&mut Balls(PREC), &args) && mirrored().is_some_and(|x| !is_close(&x.conj(), &here)) {
                faults.push(format!("is not reflected: {}", shown(&args)));
            }
            let place = points.random.usize(..args.len());
            let step = Ball::complex(&Ball::int(1), &Ball::int(1)).scale(-60);
            let around = moved(&args, place, &step.disc());
            let sides = [step.neg(), step].map(|by| moved(&args, place, &by));
            if f.is_meromorphic_at(&mut Balls(PREC), &around)
                && sides.iter().filter_map(|side| value(f, side)).any(|x| !is_close(&x, &here))
            {
                faults.push(format!("jumps: argument {place} at {}", shown(&args)));
            }
        }
    });
}

#[test]
fn poles_real_values_signs_and_rational_values_are_as_listed() {
    each_function(|f, points, faults| {
        for _ in 0..trials(f, 120) {
            let args = points.draw(f);
            let raw = match f.value() {
                Value::Elementary(unary) => args[0].apply(unary, PREC),
                Value::Routine(routine) => routine.at(&args.iter().collect::<Vec<_>>(), PREC),
                Value::Formula(_) => continue,
            };
            let balls = &mut Balls(PREC);
            let mut fault = |what: &str| faults.push(format!("{what}: {raw:?} at {}", shown(&args)));
            if !raw.is_finite() {
                if args.iter().all(Ball::is_exact)
                    && f.is_analytic_at(balls, &args)
                    && !f.has(Trait::Sequence)
                    && f.arity() < 6
                {
                    fault("has no value");
                }
                continue;
            }
            if f.has_pole_at(balls, &args) {
                fault("has no pole");
            }
            let is_real = f.is_real_at(balls, &args);
            if is_real && !raw.im().contains_zero() {
                fault("is not real");
            }
            if let Some(expected) = Rule::first(&f.formulas().signs, balls, &args).ok().flatten().and_then(|x| x.sign())
                && (!raw.im().contains_zero() || raw.re().sign().is_some_and(|found| found != expected))
            {
                fault("has another sign");
            }
            let exact = |x: &Ball| x.to_rational().filter(|_| x.is_exact() && x.is_real());
            let numbers: Option<Vec<Rational>> = args.iter().map(exact).collect();
            if numbers
                .and_then(|numbers| f.rational_value(&numbers))
                .is_some_and(|x| !Ball::rational(&x, PREC).overlaps(&raw))
            {
                fault("has another rational value");
            }
        }
    });
}

#[test]
fn each_series_nears_the_value_as_its_next_term_says() {
    each_function(|f, points, faults| {
        for (number, series) in f.formulas().series.iter().enumerate() {
            let (far, small) = (Ball::int(1001), Ball::complex(&Ball::int(2), &Ball::int(1)).scale(-12));
            let places = match series.near {
                Near::Point(point) => vec![small.add(&Ball::int(point), PREC), Ball::int(point).sub(&small.re(), PREC)],
                Near::Infinity => vec![far],
                Near::EitherInfinity => vec![far.neg(), far],
            };
            let mut compared = 0;
            for place in places.iter().cycle().take(12) {
                let Some(mut args) = points.meeting(f, &series.on) else { continue };
                args[f.arity() - 1] = place.clone();
                let Some(expected) = value(f, &args) else { continue };
                let balls = &mut Balls(PREC);
                let (step, mut found) = (series.step.at(balls, &args).unwrap(), Ball::default());
                for (factor, coefficient) in &series.terms {
                    let mut sum = Ball::int(coefficient.is_none().into());
                    for (coefficient, j) in coefficient.iter().flat_map(|own| std::iter::repeat(own).zip(0..10)) {
                        let term = coefficient.at(balls, &[&args[..], &[Ball::int(j)]].concat()).unwrap();
                        sum.add_product(&term, &step.pow_int(j, PREC), PREC);
                    }
                    found.add_product(&factor.at(balls, &args).unwrap(), &sum, PREC);
                }
                compared += 1;
                if found.sub(&expected, PREC).log2_upper() > expected.log2_upper() - 60.0 {
                    faults.push(format!("series {number}: {found:?} for {expected:?} at {}", shown(&args)));
                }
            }
            if compared == 0 {
                faults.push(format!("series {number}: never compared"));
            }
        }
    });
}

#[test]
fn trends_run_the_stated_way_between_the_stated_bounds() {
    each_function(|f, points, faults| {
        let Some(trend) = &f.formulas().monotonic else { return };
        let mut line: Vec<&Ball> = points.all.iter().filter(|x| x.is_real()).collect();
        line.retain(|x| trend.on.holds(&mut Balls(PREC), std::slice::from_ref(x)));
        line.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
        let mut values: Vec<Ball> = line.into_iter().filter_map(|x| value(f, std::slice::from_ref(x))).collect();
        if !trend.rising {
            values.reverse();
        }
        let [low, high] = trend.bounds.each_ref().map(|bound| bound.as_ref()?.at(&mut Balls(PREC), &[]).ok());
        let all: Vec<Ball> = low.into_iter().chain(values).chain(high).collect();
        if all.len() < 5 || !all.is_sorted_by(|a, b| a.less_than(b)) {
            faults.push(format!("trend: {}", shown(&all)));
        }
    });
}
