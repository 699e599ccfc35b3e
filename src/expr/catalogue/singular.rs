//! Where a function is not analytic, and what follows from that: where it is real, continuous or without a value.
//!
//! An entry lists each place as a word and a template, such as `cut 1 - z` or `pole z unless Re(nu) > 0`. The words are
//! those of [`Singularity`]. The list must leave no point out. A pole that is absent for some
//! arguments besides those after `unless` starts with `maybe`.

use super::template::{Guard, Operator};
use super::{Reading, Template, Test, Trait, Written};
use crate::expr::{Expr, Func};

/// A set on which a call may fail to be analytic in its arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Singularity<T = Expr> {
    /// Where this is zero, the call may have no value.
    Pole(T),
    /// The same where this is 0, -1, -2, …
    Poles(T),
    /// The value jumps across the line on which this is real and negative, and has a branch point where it is zero.
    Cut(T),
    /// Where this is zero, the call is continuous and has no derivative.
    Kink(T),
    /// Where this is zero, the value jumps.
    Jump(T),
    /// Where this is whole, the value jumps.
    Steps(T),
    /// The call is analytic only as long as this stays real.
    NotHolomorphic(T),
    /// There may be poles at places that have no short description.
    Unlisted,
}

impl<T> Singularity<T> {
    fn try_map<U, E>(&self, f: impl FnOnce(&T) -> Result<U, E>) -> Result<Singularity<U>, E> {
        Ok(match self {
            Self::Pole(x) => Singularity::Pole(f(x)?),
            Self::Poles(x) => Singularity::Poles(f(x)?),
            Self::Cut(x) => Singularity::Cut(f(x)?),
            Self::Kink(x) => Singularity::Kink(f(x)?),
            Self::Jump(x) => Singularity::Jump(f(x)?),
            Self::Steps(x) => Singularity::Steps(f(x)?),
            Self::NotHolomorphic(x) => Singularity::NotHolomorphic(f(x)?),
            Self::Unlisted => Singularity::Unlisted,
        })
    }
}

/// A line of an entry's list.
pub(super) struct Locus {
    place: Singularity<Template>,
    /// If any of these holds, the singularity is absent.
    unless: Vec<Guard>,
    is_certain: bool,
}

impl Locus {
    pub fn read(text: &str, args: &[&str]) -> Locus {
        let (text, unless) = text.split_once(" unless ").unwrap_or((text, ""));
        let (text, is_certain) = text.strip_prefix("maybe ").map_or((text, true), |rest| (rest, false));
        let (word, formula) = text.split_once(' ').unwrap_or((text, ""));
        let template = || Template::read(formula, args);
        let place = match word {
            "pole" => Singularity::Pole(template()),
            "poles" => Singularity::Poles(template()),
            "cut" => Singularity::Cut(template()),
            "kink" => Singularity::Kink(template()),
            "jump" => Singularity::Jump(template()),
            "steps" => Singularity::Steps(template()),
            "complex" => Singularity::NotHolomorphic(template()),
            "unlisted" => Singularity::Unlisted,
            _ => panic!("`{word}` is no kind of singularity"),
        };
        let guards = unless.split(" or ").filter(|guard| !guard.is_empty());
        Locus { place, unless: guards.map(|guard| Guard::read(guard, args)).collect(), is_certain }
    }

    fn is_absent<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> bool {
        self.unless.iter().any(|guard| guard.holds(reading, args))
    }

    fn is_present<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> bool {
        self.unless.iter().all(|guard| guard.verdict(reading, args) == Some(false))
    }
}

fn answer<R: Reading>(reading: &mut R, test: Test, subject: &Template, args: &[R::Value]) -> Option<bool> {
    let value = subject.at(reading, args).ok()?;
    reading.test(test, &value)
}

fn is_clear_of<R: Reading>(reading: &mut R, place: &Singularity<Template>, args: &[R::Value]) -> bool {
    let (test, x, expected) = match place {
        Singularity::Pole(x) | Singularity::Kink(x) | Singularity::Jump(x) => (Test::NonZero, x, true),
        Singularity::Poles(x) => (Test::OffPoles, x, true),
        Singularity::Cut(x) => (Test::OffCut, x, true),
        Singularity::Steps(x) => (Test::Whole, x, false),
        Singularity::NotHolomorphic(x) => (Test::Real, x, true),
        Singularity::Unlisted => return false,
    };
    answer(reading, test, x, args) == Some(expected)
}

impl Func {
    /// Everywhere that a call may fail to be analytic in its arguments. An entire function has no such place.
    pub fn singularities(self, args: &[Expr]) -> Vec<Singularity> {
        self.singularities_in(&mut Written::default(), args)
    }

    /// The same, for a caller that knows some expressions to be whole.
    pub fn singularities_given(self, args: &[Expr], is_whole: &dyn Fn(&Expr) -> bool) -> Vec<Singularity> {
        self.singularities_in(&mut Written { is_whole: Some(is_whole) }, args)
    }

    fn singularities_in(self, written: &mut Written, args: &[Expr]) -> Vec<Singularity> {
        let formulas = self.formulas();
        let mut found = Vec::new();
        for locus in &formulas.loci {
            if !locus.is_absent(written, args) {
                found.push(locus.place.try_map(|place| place.at(written, args)).unwrap_or(Singularity::Unlisted));
            }
        }
        if let Some(definition) = &formulas.definition
            && collect_singularities(definition, written, args, &mut found).is_err()
        {
            found.push(Singularity::Unlisted);
        }
        found
    }

    /// Whether the function is continuous in real arguments, wherever it is defined.
    pub fn is_continuous(self) -> bool {
        let jumps = |locus: &Locus| matches!(locus.place, Singularity::Jump(_) | Singularity::Steps(_));
        // A definition may take real arguments across the cut of one of its parts.
        !self.formulas().loci.iter().any(jumps) && self.parts().all(Func::has_only_poles)
    }

    fn has_only_poles(self) -> bool {
        let is_pole =
            |locus: &Locus| matches!(locus.place, Singularity::Pole(_) | Singularity::Poles(_) | Singularity::Unlisted);
        self.formulas().loci.iter().all(is_pole) && self.parts().all(Func::has_only_poles)
    }

    /// Whether each singularity is certainly absent, or `avoided`. A function with a definition is asked through that.
    fn avoids<R: Reading>(
        self,
        reading: &mut R,
        args: &[R::Value],
        avoided: impl Fn(&mut R, &Singularity<Template>) -> bool,
    ) -> bool {
        let formulas = self.formulas();
        formulas.definition.is_none()
            && formulas.loci.iter().all(|locus| avoided(reading, &locus.place) || locus.is_absent(reading, args))
    }

    /// Whether the function is certainly meromorphic around these arguments.
    pub fn is_meromorphic_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        self.avoids(reading, args, |reading, place| match place {
            Singularity::Pole(_) | Singularity::Poles(_) | Singularity::Unlisted => true,
            Singularity::Cut(x) => answer(reading, Test::OffCut, x, args) == Some(true),
            _ => false,
        })
    }

    /// Whether conjugate arguments certainly give the conjugate value, by Schwarz's reflection.
    pub fn is_reflected_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        !self.has(Trait::Unreflected) && self.is_meromorphic_at(reading, args)
    }

    /// Whether the function is certainly analytic at these arguments, as long as real ones stay real.
    pub fn is_analytic_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        self.avoids(reading, args, |reading, place| is_clear_of(reading, place, args))
    }

    /// Whether Taylor's series at `limits` certainly holds for `args`, which tend to them. A singularity that is absent
    /// only at the limits, or only on the way, is not absent.
    pub fn is_analytic_along<R: Reading>(self, reading: &mut R, args: &[R::Value], limits: &[R::Value]) -> bool {
        let formulas = self.formulas();
        formulas.definition.is_none()
            && formulas.loci.iter().all(|locus| {
                let is_on_the_way = matches!(locus.place, Singularity::NotHolomorphic(_));
                is_clear_of(reading, &locus.place, if is_on_the_way { args } else { limits })
                    || locus.unless.iter().any(|guard| guard.holds(reading, limits) && guard.holds(reading, args))
            })
    }

    /// Whether the function is certainly defined and continuous as these real arguments range over their values.
    pub fn is_continuous_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        self.avoids(reading, args, |reading, place| match place {
            Singularity::Pole(x) | Singularity::Jump(x) => answer(reading, Test::NonZero, x, args) == Some(true),
            Singularity::Poles(x) => answer(reading, Test::OffPoles, x, args) == Some(true),
            Singularity::Steps(x) => answer(reading, Test::Whole, x, args) == Some(false),
            Singularity::Cut(_) | Singularity::Kink(_) | Singularity::NotHolomorphic(_) => true,
            Singularity::Unlisted => false,
        })
    }

    /// Whether the value is certainly real, wherever it is defined.
    pub fn is_real_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        if self.has(Trait::RealValued) {
            return true;
        }
        !self.has(Trait::Unreflected)
            && args.iter().all(|arg| reading.test(Test::Real, arg) == Some(true))
            && self.avoids(reading, args, |reading, place| match place {
                // A value at a branch point is a limit of real ones.
                Singularity::Cut(x) if !self.has(Trait::RealOnCut) => {
                    [Test::NonNegative, Test::OffCut].iter().any(|test| answer(reading, *test, x, args) == Some(true))
                }
                _ => true,
            })
    }

    /// Whether these arguments lie where the function has a pole for some parameters, which are not ruled out.
    pub fn may_have_pole_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        self.formulas().loci.iter().filter(|locus| locus.is_certain).any(|locus| {
            matches!(&locus.place, Singularity::Pole(x) if answer(reading, Test::Zero, x, args) == Some(true))
                && !locus.is_absent(reading, args)
        })
    }

    /// Whether these arguments certainly lie on a pole.
    pub fn has_pole_at<R: Reading>(self, reading: &mut R, args: &[R::Value]) -> bool {
        self.formulas().loci.iter().filter(|locus| locus.is_certain).any(|locus| {
            let hit = match &locus.place {
                Singularity::Pole(x) => answer(reading, Test::Zero, x, args) == Some(true),
                Singularity::Poles(x) => answer(reading, Test::OffPoles, x, args) == Some(false),
                _ => false,
            };
            hit && locus.is_present(reading, args)
        })
    }
}

/// Adds the singularities of each step of a definition.
fn collect_singularities(
    template: &Template,
    written: &mut Written,
    args: &[Expr],
    found: &mut Vec<Singularity>,
) -> Result<(), ()> {
    let mut own = Vec::new();
    match template {
        Template::Binary(Operator::Over, operands) => own.push(Singularity::Pole(operands[1].at(written, args)?)),
        Template::Binary(Operator::Power, operands) => {
            let (base, exponent) = (operands[0].at(written, args)?, operands[1].at(written, args)?);
            if written.test(Test::NonNegative, &exponent) != Some(true) {
                own.push(Singularity::Pole(base.clone()));
            }
            if written.test(Test::Whole, &exponent) != Some(true) {
                own.push(Singularity::Cut(base));
            }
        }
        Template::Call(f, inner) => {
            let inner = inner.iter().map(|arg| arg.at(written, args)).collect::<Result<Vec<_>, ()>>()?;
            own = f.singularities_in(written, &inner);
        }
        Template::Sum(_) => return Err(()),
        _ => {}
    }
    for place in own {
        let is_void =
            matches!(&place, Singularity::Pole(x) | Singularity::Cut(x) if x.as_rational().is_some_and(|x| x > 0));
        if !is_void && !found.contains(&place) {
            found.push(place);
        }
    }
    template.children().iter().try_for_each(|child| collect_singularities(child, written, args, found))
}
