//! Rust's operators on expressions. They fold numbers, and otherwise build the tree as written.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Expr, Kind};

fn add(a: &Expr, b: &Expr) -> Expr {
    match (a.kind(), b.kind()) {
        (Kind::Num(x), Kind::Num(y)) => Expr::num(x + y),
        _ => Expr::sum([a.clone(), b.clone()]),
    }
}

fn multiply(a: &Expr, b: &Expr) -> Expr {
    match (a.kind(), b.kind()) {
        (Kind::Num(x), Kind::Num(y)) => Expr::num(x * y),
        _ => Expr::product([a.clone(), b.clone()]),
    }
}

fn divide(a: &Expr, b: &Expr) -> Expr {
    match (a.kind(), b.kind()) {
        (Kind::Num(x), Kind::Num(y)) if *y != 0 => Expr::num(x / y),
        _ if b.is_int(1) => a.clone(),
        _ => Expr::new(Kind::Div(a.clone(), b.clone())),
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $function:expr) => {
        impl<T: Into<Expr>> $name<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                $function(self, &other.into())
            }
        }
        impl<T: Into<Expr>> $name<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                $function(&self, &other.into())
            }
        }
    };
}

operator!(Add, add, add);
operator!(Sub, sub, |a, b: &Expr| add(a, &b.neg()));
operator!(Mul, mul, multiply);
operator!(Div, div, divide);

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        match self.kind() {
            Kind::Num(value) => Expr::num(-value),
            Kind::Neg(inner) => inner.clone(),
            _ => Expr::new(Kind::Neg(self.clone())),
        }
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}

impl From<&Expr> for Expr {
    fn from(value: &Expr) -> Self {
        value.clone()
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self::num(value)
    }
}
