//! Exact constants of the shape `rational × atoms`, which is enough to see that `sin π` and `√2 √2 - 2` vanish.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::expr::Func;

/// Exact arithmetic stops at numbers of this many bits, and balls take over.
const MOST_BITS: u64 = 1 << 15;
const MOST_ATOMS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Pi,
    I,
    /// The positive root of a whole number, of the given order.
    Root(Integer, i32),
    /// A finite real constant that is known only by its place on a tape.
    Slot(usize),
    /// A finite real value of a function of a sum of forms.
    Call(Func, Vec<Form>),
}

/// Equal forms have equal values. The converse need not hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    factor: Rational,
    /// Distinct atoms in order, with their powers.
    atoms: Vec<(Atom, i32)>,
}

impl From<Atom> for Form {
    fn from(atom: Atom) -> Self {
        Self { factor: 1.into(), atoms: [(atom, 1)].into() }
    }
}

impl Form {
    pub fn new(value: impl Into<Rational>) -> Self {
        Self { factor: value.into(), atoms: Vec::new() }
    }

    pub fn rational(&self) -> Option<&Rational> {
        self.atoms.is_empty().then_some(&self.factor)
    }

    pub fn whole(&self) -> Option<i64> {
        self.rational().filter(|value| value.is_integer())?.numer().to_i64()
    }

    /// The rational `q`, if this is `q` times the product of `atoms`, which are in order.
    pub fn multiple_of(&self, atoms: &[Atom]) -> Option<&Rational> {
        let same = self.atoms.iter().map(|(atom, power)| (atom, *power)).eq(atoms.iter().map(|atom| (atom, 1)));
        (same || self.factor == 0).then_some(&self.factor)
    }

    /// The factor, the function and its argument, if this is a multiple of one call.
    pub fn as_call(&self) -> Option<(&Rational, Func, &[Form])> {
        if let [(Atom::Call(f, argument), 1)] = &self.atoms[..] { Some((&self.factor, *f, argument)) } else { None }
    }

    /// Every other atom is real.
    pub fn is_imaginary(&self) -> bool {
        self.atoms.iter().any(|(atom, _)| *atom == Atom::I)
    }

    /// Orders forms by their atoms alone.
    pub fn cmp_atoms(&self, other: &Form) -> std::cmp::Ordering {
        self.atoms.cmp(&other.atoms)
    }

    pub fn bits(&self) -> u64 {
        u64::from(self.factor.numer().significant_bits().max(self.factor.denom().significant_bits()))
    }

    /// Reduces the powers of `i` and of roots, and gives up on a form that has grown too large.
    fn reduced(mut self) -> Option<Form> {
        let factor = &mut self.factor;
        self.atoms.retain_mut(|(atom, power)| {
            let (base, order) = match atom {
                Atom::I if *power != 1 => (Rational::from(-1), 2),
                Atom::Root(base, order) if *power != 1 => (Rational::from(&*base), *order),
                _ => return *power != 0,
            };
            *factor *= base.pow(power.div_euclid(order));
            *power = power.rem_euclid(order);
            *power != 0
        });
        if self.factor == 0 {
            self.atoms.clear();
        }
        let small = self.atoms.len() <= MOST_ATOMS && self.atoms.iter().all(|(_, power)| power.abs() < 1000);
        (small && self.bits() <= MOST_BITS).then_some(self)
    }

    pub fn neg(&self) -> Form {
        Form { factor: -self.factor.clone(), atoms: self.atoms.clone() }
    }

    pub fn add(&self, other: &Form) -> Option<Form> {
        let atoms = if self.factor == 0 { &other.atoms } else { &self.atoms };
        (other.factor == 0 || *atoms == other.atoms).then_some(())?;
        Form { factor: Rational::from(&self.factor + &other.factor), atoms: atoms.clone() }.reduced()
    }

    pub fn mul(&self, other: &Form) -> Option<Form> {
        let mut atoms = self.atoms.clone();
        for (atom, power) in &other.atoms {
            match atoms.binary_search_by(|(own, _)| own.cmp(atom)) {
                Ok(index) => atoms[index].1 += power,
                Err(index) => atoms.insert(index, (atom.clone(), *power)),
            }
        }
        Form { factor: Rational::from(&self.factor * &other.factor), atoms }.reduced()
    }

    /// A negative power is meaningful only if the caller knows that no opaque atom is zero.
    pub fn powi(&self, exponent: i64) -> Option<Form> {
        let power = i32::try_from(exponent).ok()?;
        let unit = self.atoms.is_empty() && self.bits() <= 1;
        let large =
            self.bits() * exponent.unsigned_abs() > MOST_BITS || !self.atoms.is_empty() && power.unsigned_abs() > 256;
        if large && !unit || self.factor == 0 && power < 0 {
            return None;
        }
        let atoms = self.atoms.iter().map(|(atom, own)| (atom.clone(), own * power)).collect();
        Form { factor: self.factor.clone().pow(power), atoms }.reduced()
    }

    /// The principal power.
    pub fn pow(&self, exponent: &Rational) -> Option<Form> {
        let (top, order) = (exponent.numer().to_i64()?, exponent.denom().to_u32()?);
        match order {
            1 => self.powi(top),
            2 => self.sqrt()?.powi(top),
            _ => {
                let base = self.rational().filter(|base| **base >= 0 && order < 1 << 16)?;
                let root = |n: &Integer| Some(n.clone().root_rem(Integer::new(), order)).filter(|(_, rest)| *rest == 0);
                if let Some(((above, _), (below, _))) = root(base.numer()).zip(root(base.denom())) {
                    return Form::new((above, below)).powi(top);
                }
                (self.bits() * u64::from(order) < 512).then_some(())?;
                let whole = base.denom().clone().pow(order - 1) * base.numer();
                Form { factor: (1, base.denom()).into(), atoms: vec![(Atom::Root(whole, order as i32), 1)] }.powi(top)
            }
        }
    }

    fn sqrt(&self) -> Option<Form> {
        let value = self.rational()?;
        if *value < 0 {
            return self.neg().sqrt()?.mul(&Atom::I.into());
        }
        let mut square = Integer::from(value.numer() * value.denom());
        let mut factor = Rational::from((1, value.denom().clone()));
        if square.is_perfect_square() {
            return Some(Form::new(factor * square.sqrt()));
        }
        for prime in [2u32, 3, 5, 7] {
            let times = square.remove_factor_mut(&(prime * prime).into());
            factor *= Integer::from(prime).pow(times);
        }
        (square.significant_bits() < 512).then(|| Form { factor, atoms: [(Atom::Root(square, 2), 1)].into() })
    }

    /// `sin(π turn)`, where that is a form.
    fn sine(turn: Rational) -> Option<Form> {
        let twelfths = Some(turn * 12u32).filter(Rational::is_integer)?.numer().mod_u(24);
        let quarters = match (twelfths % 12).min(12 - twelfths % 12) {
            0 => 0,
            2 => 1,
            3 => 2,
            4 => 3,
            6 => 4,
            _ => return None,
        };
        Form::new((quarters, 4)).sqrt().map(|value| if twelfths < 12 { value } else { value.neg() })
    }

    /// The value of a function of one argument, at the points where it is a form.
    pub fn call(&self, f: Func) -> Option<Form> {
        use Func::*;
        let sin = |turn: &Rational| Form::sine(turn.clone());
        let cos = |turn: &Rational| Form::sine(turn + Rational::from((1, 2)));
        let turn = || self.multiple_of(&[Atom::Pi]);
        let pi = |top: i64, bottom: i64| Form::new((top, bottom)).mul(&Atom::Pi.into());
        match (f, self.whole()) {
            (Sqrt, _) => self.sqrt(),
            (Sin, _) => sin(turn()?),
            (Cos, _) => cos(turn()?),
            (Tan, _) => sin(turn()?)?.mul(&cos(turn()?)?.powi(-1)?),
            (Cot, _) => cos(turn()?)?.mul(&sin(turn()?)?.powi(-1)?),
            (Sec, _) => cos(turn()?)?.powi(-1),
            (Csc, _) => sin(turn()?)?.powi(-1),
            (Exp, _) => {
                let turn = self.multiple_of(&[Atom::Pi, Atom::I])?;
                cos(turn)?.add(&sin(turn)?.mul(&Atom::I.into())?)
            }
            (Sinh | Tanh | Asin | Atan | Asinh | Atanh | Erf, Some(0)) | (Log | Acos | Acosh, Some(1)) => {
                Some(Form::new(0))
            }
            (Cosh | Sech | Sinc, Some(0)) => Some(Form::new(1)),
            (Asin, Some(sign @ (1 | -1))) => pi(sign, 2),
            (Atan, Some(sign @ (1 | -1))) => pi(sign, 4),
            (Acos, Some(at @ (0 | -1))) => pi(1 - at, 2),
            _ => f.rational_value(std::slice::from_ref(self.rational()?)).map(Form::new),
        }
    }

    /// The same for a function of two arguments.
    pub fn call2(&self, f: Func, second: &Form) -> Option<Form> {
        let (a, b) = (self.rational()?, second.rational()?);
        match f {
            Func::Root if *a != 0 && *b < 0 && a.is_integer() && a.numer().is_odd() => {
                Some(second.neg().pow(&a.clone().recip())?.neg())
            }
            Func::Root if *a != 0 => second.pow(&a.clone().recip()),
            _ => f.rational_value(&[a.clone(), b.clone()]).map(Form::new),
        }
    }
}
