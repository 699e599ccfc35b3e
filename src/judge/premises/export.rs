//! A certificate as JSON, for a checker of one's own. `docs/premises.md` describes the format.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::super::{Domain, Goal};
use crate::exact::{Certificate, HOLE, Line, Number, Step};
use crate::expr::{Constant, Expr, Kind, Name, Over};

/// A formula with more nodes is written once and cited, since derivatives repeat their parts many times over.
const LARGEST_IN_PLACE: usize = 40;

/// What a certificate is about.
pub(super) struct Subject<'a> {
    pub goal: &'a Goal,
    pub domain: &'a Domain,
    pub variables: &'a BTreeSet<Name>,
    pub provisos: &'a [Expr],
    pub small: Option<&'a Name>,
}

/// Like `json!` for an object, but it moves the values that `json!` would copy.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => { Value::from_iter([$(($key, Value::from($value))),*]) };
}

#[derive(Default)]
struct Writer {
    parts: Vec<Value>,
    places: FxHashMap<Expr, usize>,
}

impl Writer {
    fn formula(&mut self, e: &Expr) -> Value {
        if e.size() <= LARGEST_IN_PLACE {
            return self.node(e);
        }
        if !self.places.contains_key(e) {
            let part = self.node(e);
            self.places.insert(e.clone(), self.parts.len());
            self.parts.push(part);
        }
        vec![Value::from("part"), self.places[e].into()].into()
    }

    fn node(&mut self, e: &Expr) -> Value {
        let mut list: Vec<Value> = match e.kind() {
            Kind::Sym(name) => return (**name).into(),
            Kind::Num(value) => vec!["number".into(), value.to_string().into()],
            Kind::Const(Constant::Pi) => vec!["constant".into(), "pi".into()],
            Kind::Const(Constant::E) => vec!["constant".into(), "e".into()],
            Kind::Const(Constant::I) => vec!["constant".into(), "i".into()],
            Kind::Const(Constant::Infinity) => vec!["constant".into(), "infinity".into()],
            Kind::Add(_) => vec!["+".into()],
            Kind::Mul(_) => vec!["*".into()],
            Kind::Neg(_) => vec!["-".into()],
            Kind::Div(..) => vec!["/".into()],
            Kind::Pow(..) => vec!["^".into()],
            Kind::Call(f, _) => vec!["call".into(), f.name().into()],
            Kind::Apply { name, orders, .. } => vec!["apply".into(), (**name).into(), orders.clone().into()],
            Kind::Integral(over) => vec!["integral".into(), (*over.var).into()],
            Kind::Sum(over) => vec!["sum".into(), (*over.var).into()],
            _ => return vec!["other".to_owned(), e.to_string()].into(),
        };
        list.extend(e.kind().children().into_iter().map(|child| self.formula(child)));
        list.into()
    }

    fn integral(&mut self, Over { var, from, to, body }: &Over) -> Value {
        object! {"variable": &**var, "from": self.formula(from), "to": self.formula(to), "body": self.formula(body)}
    }

    fn step(&mut self, step: &Step, line: &Line, premise: &impl Fn(usize) -> String) -> Value {
        match step {
            Step::Premise(index) => object! {
                "step": "premise", "name": premise(*index), "general": line.is_general,
                "left": self.formula(&line.left), "right": self.formula(&line.right),
            },
            Step::Derivative { of, by } => object! {"step": "derivative", "of": *of, "by": &**by},
            Step::Instance { of, values } => {
                let values = values.iter().map(|(name, value)| vec![(**name).into(), self.formula(value)]);
                object! {"step": "instance", "of": *of, "values": Value::from_iter(values)}
            }
            Step::Put { into, rule } => object! {"step": "put", "of": *into, "rule": *rule},
            Step::Combination { left, right, power, multiplier, terms } => {
                let terms =
                    Value::from_iter(terms.iter().map(|(times, of)| object! {"times": self.formula(times), "of": *of}));
                object! {
                    "step": "combination", "left": self.formula(left), "right": self.formula(right),
                    "power": *power, "multiplier": self.formula(multiplier), "terms": terms,
                }
            }
            Step::Both { of, template } => {
                object! {"step": "both", "of": *of, "hole": HOLE, "template": self.formula(template)}
            }
            Step::Coefficient { of, variable, base, modes, chosen } => {
                let modes = Value::from_iter(modes.iter().map(|mode| {
                    object! {"coefficient": self.formula(&mode.coefficient), "power": mode.power, "rate": self.formula(&mode.rate)}
                }));
                object! {
                    "step": "coefficient", "of": *of, "variable": &**variable, "base": self.formula(base),
                    "chosen": *chosen, "modes": modes,
                }
            }
            Step::Order { of, small, order } => {
                object! {"step": "order", "of": *of, "small": &**small, "order": *order}
            }
            Step::Series { of, small, order, remainder } => {
                object! {"step": "series", "of": *of, "small": &**small, "order": *order, "remainder": &**remainder}
            }
            Step::Integral { of, var, from, to } => object! {
                "step": "integral", "of": *of, "variable": &**var, "from": self.formula(from), "to": self.formula(to),
            },
            Step::Primitive(over) => object! {"step": "primitive", "integral": self.integral(over)},
            Step::Substitution { integral, slope, offset, upward } => object! {
                "step": "substitution", "integral": self.integral(integral),
                "slope": self.formula(slope), "offset": self.formula(offset), "upward": *upward,
            },
        }
    }

    fn statement(&mut self, goal: &Goal) -> Value {
        let size = |node: &Expr| if let Kind::BigO(size) = node.kind() { Some(size.clone()) } else { None };
        let remainder = goal.both().nodes().into_iter().find_map(size).map(|size| self.formula(&size));
        let mut plain = |side: &Expr| self.formula(&side.rewrite(&mut |node| size(node).map(|_| 0.into())));
        object! {"left": plain(&goal.left), "relation": goal.relation.signs().0, "right": plain(&goal.right), "remainder": remainder}
    }
}

/// A list that holds the one proof. `premise` names the line of that number.
pub(super) fn export(
    certificate: &Certificate,
    lines: &[Line],
    subject: &Subject,
    premise: impl Fn(usize) -> String,
) -> String {
    let (Subject { goal, domain, variables, provisos, small }, mut writer) = (subject, Writer::default());
    let of_kind =
        |kind| Value::from_iter(domain.numbers.iter().filter(|(_, own)| **own == kind).map(|(name, _)| &**name));
    let assumed =
        domain.all_conditions().map(|(value, relation)| vec![relation.signs().0.into(), writer.formula(value)]);
    let assumed = Value::from_iter(assumed);
    let steps =
        Value::from_iter(certificate.steps.iter().zip(lines).map(|(step, line)| writer.step(step, line, &premise)));
    let proof = object! {
        "statement": writer.statement(goal),
        "variables": Value::from_iter(variables.iter().map(|name| &**name)),
        "complex": of_kind(Number::Complex),
        "whole": of_kind(Number::Whole),
        "small": small.map(|name| &**name),
        "assumed": assumed,
        "provisos": Value::from_iter(provisos.iter().map(|proviso| writer.formula(proviso))),
        "steps": steps,
        "rules": certificate.rules.clone(),
        "parts": writer.parts,
    };
    Value::from(vec![proof]).to_string()
}
