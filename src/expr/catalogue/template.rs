//! The formulas of the catalogue, and their small grammar.
//!
//! A template is plain text in the arguments of its entry, `pi` and `i`. A space multiplies, `n!` is a factorial, and
//! `sum(k, from, to, term)` is a finite sum. A rule is `template if condition, condition`, where a condition is a
//! comparison or a [`Test`] such as `whole(n)`, perhaps after `not`.
//!
//! The reader of users' formulas consults the catalogue, and so cannot serve here. A fault in a template is a fault of
//! this crate, and panics. The tests read every one.

use rug::Rational;

use super::{Reading, Test, Written};
use crate::expr::{Constant, Expr, Func};

/// A formula in numbered arguments.
#[derive(Clone, Debug)]
pub enum Template {
    Number(Rational),
    Constant(Constant),
    /// The arguments come first, then their differentials or the indices of the sums around this place.
    Argument(usize),
    Negative(Box<Template>),
    Binary(Operator, Box<[Template; 2]>),
    Call(Func, Vec<Template>),
    /// The first index, the last index and the term.
    Sum(Box<[Template; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Plus,
    Times,
    Over,
    Power,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Test,
    pub subject: Template,
    pub expected: bool,
}

/// Conditions that must all hold.
#[derive(Clone, Debug, Default)]
pub struct Guard(pub Vec<Condition>);

#[derive(Clone, Debug)]
pub struct Rule {
    pub formula: Template,
    pub guard: Guard,
}

impl Template {
    pub(super) fn read(text: &str, args: &[&str]) -> Template {
        let mut reader = Reader { rest: text, names: args.to_vec() };
        let template = reader.sum();
        assert!(reader.rest.trim().is_empty(), "the catalogue's `{text}` is not read past `{}`", reader.rest);
        template
    }

    /// The value in a route's own arithmetic.
    pub fn at<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> Result<R::Value, R::Error> {
        match self {
            Template::Number(value) => reading.number(value),
            Template::Constant(constant) => reading.constant(*constant),
            Template::Argument(place) => Ok(args[*place].clone()),
            Template::Negative(inner) => {
                let inner = inner.at(reading, args)?;
                reading.negative(inner)
            }
            Template::Binary(operator, operands) => {
                let (a, b) = (operands[0].at(reading, args)?, operands[1].at(reading, args)?);
                match operator {
                    Operator::Plus => reading.plus(a, b),
                    Operator::Times => reading.times(a, b),
                    Operator::Over => reading.over(a, b),
                    Operator::Power => reading.power(a, b),
                }
            }
            Template::Call(f, inner) => {
                let values = inner.iter().map(|arg| arg.at(reading, args)).collect::<Result<_, _>>()?;
                reading.call(*f, values)
            }
            Template::Sum(parts) => {
                let (from, to) = (parts[0].at(reading, args)?, parts[1].at(reading, args)?);
                let mut total = reading.number(&Rational::new())?;
                for index in reading.index(&from)?..=reading.index(&to)? {
                    let inner = [args, &[reading.number(&index.into())?]].concat();
                    let term = parts[2].at(reading, &inner)?;
                    total = reading.plus(total, term)?;
                }
                Ok(total)
            }
        }
    }

    /// The formula as an expression. There is none if a sum has ends that are not numbers.
    pub fn with(&self, args: &[Expr]) -> Option<Expr> {
        self.at(&mut Written::default(), args).ok()
    }

    pub(super) fn children(&self) -> &[Template] {
        match self {
            Template::Number(_) | Template::Constant(_) | Template::Argument(_) => &[],
            Template::Negative(inner) => std::slice::from_ref(inner),
            Template::Binary(_, operands) => &operands[..],
            Template::Call(_, args) => args,
            Template::Sum(parts) => &parts[..],
        }
    }

    pub fn functions(&self) -> Vec<Func> {
        let mut found: Vec<Func> = self.children().iter().flat_map(Template::functions).collect();
        if let Template::Call(f, _) = self {
            found.push(*f);
        }
        found
    }

    pub(super) fn is_differential(&self, arity: usize) -> bool {
        match self {
            Template::Argument(place) => *place >= arity,
            _ => self.children().iter().any(|child| child.is_differential(arity)),
        }
    }

    fn binary(operator: Operator, a: Template, b: Template) -> Template {
        match (operator, a, b) {
            (Operator::Over, Template::Number(a), Template::Number(b)) => Template::Number(a / b),
            (_, a, b) => Template::Binary(operator, Box::new([a, b])),
        }
    }

    fn negative(self) -> Template {
        match self {
            Template::Number(value) => Template::Number(-value),
            other => Template::Negative(Box::new(other)),
        }
    }

    fn minus(self, other: Template) -> Template {
        match (self, other) {
            (a, Template::Number(b)) if b == 0 => a,
            (a, b) => Template::binary(Operator::Plus, a, b.negative()),
        }
    }
}

impl Guard {
    pub(super) fn read(text: &str, args: &[&str]) -> Guard {
        let mut reader = Reader { rest: text, names: args.to_vec() };
        let mut conditions = Vec::new();
        while !reader.rest.trim().is_empty() {
            conditions.push(reader.condition());
            reader.eat(",");
        }
        Guard(conditions)
    }

    /// Whether all conditions hold, if that is certain either way.
    pub fn verdict<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> Option<bool> {
        let mut all = Some(true);
        for condition in &self.0 {
            match condition.verdict(reading, args) {
                Some(true) => {}
                Some(false) => return Some(false),
                None => all = None,
            }
        }
        all
    }

    /// Whether all conditions certainly hold. They are tried in order, so a cheap one can shield a costly one.
    pub fn holds<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> bool {
        self.0.iter().all(|condition| condition.verdict(reading, args) == Some(true))
    }
}

impl Condition {
    fn verdict<R: Reading>(&self, reading: &mut R, args: &[R::Value]) -> Option<bool> {
        let subject = self.subject.at(reading, args).ok()?;
        Some(reading.test(self.test, &subject)? == self.expected)
    }
}

impl Rule {
    pub(in crate::expr) fn read(text: &str, args: &[&str]) -> Rule {
        let (formula, guard) = text.split_once(" if ").unwrap_or((text, ""));
        Rule { formula: Template::read(formula, args), guard: Guard::read(guard, args) }
    }

    /// The value of the first rule whose conditions certainly hold.
    pub fn first<R: Reading>(rules: &[Rule], reading: &mut R, args: &[R::Value]) -> Result<Option<R::Value>, R::Error> {
        let rule = rules.iter().find(|rule| rule.guard.holds(reading, args));
        rule.map(|rule| rule.formula.at(reading, args)).transpose()
    }
}

struct Reader<'a> {
    rest: &'a str,
    names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "the catalogue lacks a `{token}` before `{}`", self.rest);
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    fn condition(&mut self) -> Condition {
        let expected = !self.eat("not ");
        let start = self.rest;
        if let Some(test) = Test::named(self.word()) {
            return Condition { test, subject: self.atom(), expected };
        }
        self.rest = start;
        let left = self.sum();
        let signs = ["!=", ">=", "<=", "=", ">", "<"];
        let sign = signs.into_iter().find(|sign| self.eat(sign)).expect("a condition is a test or a comparison");
        let right = self.sum();
        let (test, subject) = match sign {
            "=" => (Test::Zero, left.minus(right)),
            "!=" => (Test::NonZero, left.minus(right)),
            ">" => (Test::Positive, left.minus(right)),
            ">=" => (Test::NonNegative, left.minus(right)),
            "<" => (Test::Positive, right.minus(left)),
            _ => (Test::NonNegative, right.minus(left)),
        };
        Condition { test, subject, expected }
    }

    fn sum(&mut self) -> Template {
        let mut total = if self.eat("-") { self.product().negative() } else { self.product() };
        loop {
            if self.eat("+") {
                total = Template::binary(Operator::Plus, total, self.product());
            } else if self.eat("-") {
                total = total.minus(self.product());
            } else {
                return total;
            }
        }
    }

    fn product(&mut self) -> Template {
        let mut total = self.power();
        loop {
            if self.eat("/") {
                total = Template::binary(Operator::Over, total, self.power());
            } else if self.rest.trim_start().starts_with(|c: char| c.is_ascii_alphanumeric() || c == '(') {
                total = Template::binary(Operator::Times, total, self.power());
            } else {
                return total;
            }
        }
    }

    fn power(&mut self) -> Template {
        let mut base = self.atom();
        if self.rest.starts_with('!') && self.eat("!") {
            base = Template::Call(Func::Gamma, vec![base.minus(Template::Number((-1).into()))]);
        }
        if self.eat("^") { Template::binary(Operator::Power, base, self.atom()) } else { base }
    }

    fn atom(&mut self) -> Template {
        if self.eat("(") {
            let inner = self.sum();
            self.expect(")");
            return inner;
        }
        let word = self.word();
        if self.rest.starts_with('(') {
            return self.call(word);
        }
        let place = |name: &str| self.names.iter().rposition(|own| *own == name);
        match (word, place(word)) {
            (_, Some(place)) => Template::Argument(place),
            ("pi", _) => Template::Constant(Constant::Pi),
            ("i", _) => Template::Constant(Constant::I),
            ("euler", _) => Template::Call(Func::Digamma, vec![Template::Number(1.into())]).negative(),
            _ => match word.strip_prefix('d').and_then(place) {
                Some(place) => Template::Argument(self.names.len() + place),
                None => Template::Number(word.parse().unwrap_or_else(|_| panic!("`{word}` is not in the catalogue"))),
            },
        }
    }

    fn call(&mut self, name: &str) -> Template {
        self.expect("(");
        if name == "sum" {
            let index = self.word();
            let (from, to) = (self.next_argument(), self.next_argument());
            self.names.push(index);
            let term = self.next_argument();
            self.names.pop();
            self.expect(")");
            return Template::Sum(Box::new([from, to, term]));
        }
        let f = Func::named(name).unwrap_or_else(|| panic!("`{name}` is not in the catalogue"));
        let mut args = vec![self.sum()];
        while args.len() < f.arity() {
            args.push(self.next_argument());
        }
        self.expect(")");
        Template::Call(f, args)
    }

    fn next_argument(&mut self) -> Template {
        self.expect(",");
        self.sum()
    }
}
