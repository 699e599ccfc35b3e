//! What an exact result rests on, and the type that keeps it with the result.

use crate::expr::{Expr, Name};

/// Something that a result rests on and that the computation did not show. `otherwise` says what may happen without.
#[derive(Clone, Debug, PartialEq)]
pub enum Obligation {
    Positive {
        value: Expr,
        otherwise: &'static str,
    },
    NonZero {
        value: Expr,
        otherwise: &'static str,
    },
    /// Like `NonZero`, but the true result is continuous, and `value` is a meromorphic function of real symbols. If it
    /// is not zero everywhere then it vanishes only on a thin set, and an identity extends to that.
    Generic {
        value: Expr,
        otherwise: &'static str,
    },
    /// An integral or an infinite sum has a value.
    Converges(Expr),
    /// A derivative passes under the sign of `integral`. Each entry of `near` is a variable and the point around which
    /// it moves, from the outermost derivative to this one.
    Dominated {
        integral: Expr,
        near: Vec<(Name, Expr)>,
    },
    /// `body` has at most a pole where `var` is `at`, so one direction of approach speaks for all complex ones.
    Meromorphic {
        body: Expr,
        var: Name,
        at: Expr,
    },
}

impl Obligation {
    /// The same obligation with every formula in it changed.
    pub fn map(&self, change: impl Fn(&Expr) -> Expr) -> Self {
        match self {
            Self::Positive { value, otherwise } => Self::Positive { value: change(value), otherwise },
            Self::NonZero { value, otherwise } => Self::NonZero { value: change(value), otherwise },
            Self::Generic { value, otherwise } => Self::Generic { value: change(value), otherwise },
            Self::Converges(e) => Self::Converges(change(e)),
            Self::Dominated { integral, near } => Self::Dominated {
                integral: change(integral),
                near: near.iter().map(|(var, at)| (var.clone(), change(at))).collect(),
            },
            Self::Meromorphic { body, var, at } => {
                Self::Meromorphic { body: change(body), var: var.clone(), at: change(at) }
            }
        }
    }

    /// The value that is compared with zero, if the obligation is about one.
    pub fn value(&self) -> Option<&Expr> {
        match self {
            Self::Positive { value, .. } | Self::NonZero { value, .. } | Self::Generic { value, .. } => Some(value),
            _ => None,
        }
    }
}

/// A result that is right wherever its obligations hold. Only `settle` hands it over without them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Conditional<T> {
    value: T,
    obligations: Vec<Obligation>,
    methods: Vec<&'static str>,
}

impl<T> Conditional<T> {
    /// A result that rests on nothing.
    pub fn new(value: T) -> Self {
        Self { value, obligations: Vec::new(), methods: Vec::new() }
    }

    pub fn provided(mut self, obligations: impl IntoIterator<Item = Obligation>) -> Self {
        push_new(&mut self.obligations, obligations);
        self
    }

    /// Records how the result was found, a sentence to a method.
    pub fn by(mut self, methods: impl IntoIterator<Item = &'static str>) -> Self {
        push_new(&mut self.methods, methods);
        self
    }

    pub fn obligations(&self) -> &[Obligation] {
        &self.obligations
    }

    pub fn methods(&self) -> &[&'static str] {
        &self.methods
    }

    /// The value as a guide for a search, which proves nothing by it.
    pub fn tentative(&self) -> &T {
        &self.value
    }

    /// The same, to keep. It suits a result that is checked again before anything rests on it.
    pub fn into_guide(self) -> T {
        self.value
    }

    pub fn map<U>(self, next: impl FnOnce(T) -> U) -> Conditional<U> {
        Conditional { value: next(self.value), obligations: self.obligations, methods: self.methods }
    }

    /// A further step, whose result rests on the obligations of both.
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Conditional<U>) -> Conditional<U> {
        self.map(next).flatten()
    }

    /// The same for a step that may fail.
    pub fn try_then<U, E>(self, next: impl FnOnce(T) -> Result<Conditional<U>, E>) -> Result<Conditional<U>, E> {
        self.map(next).transpose().map(Conditional::flatten)
    }

    /// The value if every obligation is met, and otherwise the result with those that are left.
    pub fn settle(mut self, mut is_met: impl FnMut(&Obligation) -> bool) -> Result<T, Self> {
        self.obligations.retain(|obligation| !is_met(obligation));
        if self.obligations.is_empty() { Ok(self.value) } else { Err(self) }
    }

    /// The value, if it rests on nothing.
    pub fn unconditional(self) -> Option<T> {
        self.settle(|_| false).ok()
    }
}

impl<T> Conditional<Conditional<T>> {
    fn flatten(self) -> Conditional<T> {
        let Self { value: inner, obligations, methods } = self;
        Conditional { value: inner.value, obligations, methods }.provided(inner.obligations).by(inner.methods)
    }
}

impl<T, E> Conditional<Result<T, E>> {
    pub fn transpose(self) -> Result<Conditional<T>, E> {
        Ok(Conditional { value: self.value?, obligations: self.obligations, methods: self.methods })
    }
}

impl<T> FromIterator<Conditional<T>> for Conditional<Vec<T>> {
    fn from_iter<I: IntoIterator<Item = Conditional<T>>>(parts: I) -> Self {
        let mut all = Conditional::new(Vec::new());
        for part in parts {
            all.value.push(part.value);
            all = all.provided(part.obligations).by(part.methods);
        }
        all
    }
}

pub(super) fn push_new<T: PartialEq>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}
