//! How a statement follows, in words and as JSON for a checker of one's own.

use serde_json::{Value, json};

use crate::exact::{Certificate, HOLE, Line, Step};
use crate::expr::{Constant, Expr, Kind, Name, Over};

const LONGEST: usize = 100;

fn brief(e: &Expr) -> String {
    e.brief(LONGEST).replace('#', "")
}

fn values_text(values: &[(Name, Expr)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {}", brief(value))).collect::<Vec<_>>().join(", ")
}

/// A sentence for each step that is worth one. `premise` names the line of that number.
pub(super) fn sentences(certificate: &Certificate, lines: &[Line], premise: impl Fn(usize) -> String) -> Vec<String> {
    let (mut names, mut sentences): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    for (place, (step, line)) in certificate.steps.iter().zip(lines).enumerate() {
        let how = match step {
            Step::Premise(index) => {
                names.push(premise(*index));
                continue;
            }
            Step::Derivative { of, by } => {
                let inner = &names[*of];
                names.push(if inner.starts_with('∂') {
                    format!("∂_{by} {inner}")
                } else {
                    format!("∂_{by} of {inner}")
                });
                continue;
            }
            Step::Instance { of, values } => {
                names.push(format!("{} at {}", names[*of], values_text(values)));
                continue;
            }
            Step::Put { into, rule } => {
                names.push(format!("{} with {} from {}", names[*into], head(&lines[*rule]), names[*rule]));
                continue;
            }
            Step::Combination { power, multiplier, terms, .. } if place + 1 == lines.len() => {
                sentences.push(conclusion(certificate, lines, &names, *power, multiplier, &sum(terms, &names)));
                break;
            }
            Step::Combination { terms, .. } if terms.len() == 1 => format!("from {}", names[terms[0].1]),
            Step::Combination { terms, .. } => format!("from {}", sum(terms, &names)),
            Step::Both { of, template } => {
                format!("by taking {} of both sides of {}", brief(&template.with(HOLE, &Expr::sym("·"))), names[*of])
            }
            Step::Coefficient { of, variable, .. } => {
                format!("since {} holds for all {variable}, term by term", names[*of])
            }
            Step::Order { of, small, order } => format!("as order {order} in {small} of {}", names[*of]),
            Step::Series { of, small, .. } => format!("by expanding {} in {small}", names[*of]),
            Step::Integral { of, var, .. } => format!("by integrating {} over {var}", names[*of]),
            Step::Primitive(_) => "by the fundamental theorem of calculus".into(),
            Step::Substitution { .. } => "by a linear change of the variable".into(),
        };
        names.push(format!("({})", sentences.len() + 1));
        sentences.push(format!("{} {} = {}, {how}.", names[place], brief(&line.left), brief(&line.right)));
    }
    sentences
}

fn head(rule: &Line) -> String {
    match rule.left.kind() {
        Kind::Apply { name, .. } => name.to_string(),
        _ => brief(&rule.left),
    }
}

fn sum(terms: &[(Expr, usize)], names: &[String]) -> String {
    let mut text = String::new();
    for (times, place) in terms {
        let is_negative = matches!(times.kind(), Kind::Neg(_)) || times.as_rational().is_some_and(|value| value < 0);
        let size = if is_negative { -times } else { times.clone() };
        text += match (text.is_empty(), is_negative) {
            (true, false) => "",
            (true, true) => "minus ",
            (false, false) => ", plus ",
            (false, true) => ", minus ",
        };
        text += &match (size.as_int(), size.kind()) {
            (Some(1), _) => String::new(),
            (Some(2), _) => "twice ".into(),
            (_, Kind::Add(_)) => format!("({}) times ", brief(&size)),
            _ => format!("{} times ", brief(&size)),
        };
        text += &names[*place];
    }
    text
}

fn conclusion(
    certificate: &Certificate,
    lines: &[Line],
    names: &[String],
    power: u32,
    multiplier: &Expr,
    sum: &str,
) -> String {
    let put: Vec<String> =
        certificate.rules.iter().map(|rule| format!("{} from {}", head(&lines[*rule]), names[*rule])).collect();
    let opening = if put.is_empty() { "The".into() } else { format!("With {}, the", put.join(" and ")) };
    let last = &lines[lines.len() - 1];
    if sum.is_empty() {
        return format!(
            "{opening} statement {}.",
            if last.right.is_int(0) { "is an identity" } else { "needs no further premise" }
        );
    }
    let raised = if power == 1 { "statement".into() } else { format!("statement to the power {power}") };
    let times = if multiplier.is_int(1) { String::new() } else { format!(", times {},", brief(multiplier)) };
    let rest = if last.right.is_int(0) { String::new() } else { format!(", but for {}", brief(&last.right)) };
    format!("{opening} {raised}{times} is {sum}{rest}.")
}

/// A formula as nested lists, which need no parser. `docs/premises.md` describes them.
fn tree(e: &Expr) -> Value {
    let list =
        |head: Vec<Value>| Value::Array(head.into_iter().chain(e.kind().children().into_iter().map(tree)).collect());
    match e.kind() {
        Kind::Num(value) => json!(["number", value.to_string()]),
        Kind::Const(constant) => json!([
            "constant",
            match constant {
                Constant::Pi => "pi",
                Constant::E => "e",
                Constant::I => "i",
                Constant::Infinity => "infinity",
            }
        ]),
        Kind::Sym(name) => json!(&**name),
        Kind::Add(_) => list(vec![json!("+")]),
        Kind::Mul(_) => list(vec![json!("*")]),
        Kind::Neg(_) => list(vec![json!("-")]),
        Kind::Div(..) => list(vec![json!("/")]),
        Kind::Pow(..) => list(vec![json!("^")]),
        Kind::Call(f, _) => list(vec![json!("call"), json!(f.name())]),
        Kind::Apply { name, orders, .. } => list(vec![json!("apply"), json!(&**name), json!(orders)]),
        Kind::Integral(over) => list(vec![json!("integral"), json!(&*over.var)]),
        Kind::Sum(over) => list(vec![json!("sum"), json!(&*over.var)]),
        _ => json!(["other", e.to_string()]),
    }
}

fn step(step: &Step, line: &Line, premise: &impl Fn(usize) -> String) -> Value {
    let range = |Over { var, from, to, body }: &Over| json!({"variable": &**var, "from": tree(from), "to": tree(to), "body": tree(body)});
    match step {
        Step::Premise(index) => {
            json!({"step": "premise", "name": premise(*index), "left": tree(&line.left), "right": tree(&line.right), "general": line.is_general})
        }
        Step::Derivative { of, by } => json!({"step": "derivative", "of": of, "by": &**by}),
        Step::Instance { of, values } => {
            json!({"step": "instance", "of": of, "values": values.iter().map(|(name, value)| json!([&**name, tree(value)])).collect::<Value>()})
        }
        Step::Put { into, rule } => json!({"step": "put", "of": into, "rule": rule}),
        Step::Combination { left, right, power, multiplier, terms } => json!({
            "step": "combination", "left": tree(left), "right": tree(right), "power": power, "multiplier": tree(multiplier),
            "terms": terms.iter().map(|(times, of)| json!({"times": tree(times), "of": of})).collect::<Value>(),
        }),
        Step::Both { of, template } => json!({"step": "both", "of": of, "hole": HOLE, "template": tree(template)}),
        Step::Coefficient { of, variable, base, modes, chosen } => json!({
            "step": "coefficient", "of": of, "variable": &**variable, "base": tree(base), "chosen": chosen,
            "modes": modes.iter().map(|mode| json!({"coefficient": tree(&mode.coefficient), "power": mode.power, "rate": tree(&mode.rate)})).collect::<Value>(),
        }),
        Step::Order { of, small, order } => json!({"step": "order", "of": of, "small": &**small, "order": order}),
        Step::Series { of, small, order, remainder } => {
            json!({"step": "series", "of": of, "small": &**small, "order": order, "remainder": &**remainder})
        }
        Step::Integral { of, var, from, to } => {
            json!({"step": "integral", "of": of, "variable": &**var, "from": tree(from), "to": tree(to)})
        }
        Step::Primitive(over) => json!({"step": "primitive", "integral": range(over)}),
        Step::Substitution { integral, slope, offset, upward } => {
            json!({"step": "substitution", "integral": range(integral), "slope": tree(slope), "offset": tree(offset), "upward": upward})
        }
    }
}

/// What a certificate is about.
pub(super) struct Subject<'a> {
    pub goal: &'a super::super::Goal,
    pub domain: &'a super::super::Domain,
    pub variables: &'a std::collections::BTreeSet<Name>,
    pub provisos: &'a [Expr],
}

pub(super) fn export(
    certificate: &Certificate,
    lines: &[Line],
    subject: &Subject,
    premise: impl Fn(usize) -> String,
) -> Value {
    let Subject { goal, domain, variables, provisos } = subject;
    let of_kind = |kind| {
        domain.numbers.iter().filter(|(_, own)| **own == kind).map(|(name, _)| json!(&**name)).collect::<Value>()
    };
    let remainder = goal
        .both()
        .nodes()
        .into_iter()
        .find_map(|node| if let Kind::BigO(size) = node.kind() { Some(tree(size)) } else { None });
    let plain = |side: &Expr| tree(&side.rewrite(&mut |node| matches!(node.kind(), Kind::BigO(_)).then(|| 0.into())));
    json!({
        "statement": {"left": plain(&goal.left), "relation": goal.relation.signs().0, "right": plain(&goal.right), "remainder": remainder},
        "variables": variables.iter().map(|name| json!(&**name)).collect::<Value>(),
        "complex": of_kind(crate::exact::Number::Complex),
        "whole": of_kind(crate::exact::Number::Whole),
        "assumed": domain.all_conditions().map(|(value, relation)| json!([relation.signs().0, tree(value)])).collect::<Value>(),
        "provisos": provisos.iter().map(tree).collect::<Value>(),
        "steps": certificate.steps.iter().zip(lines).map(|(own, line)| step(own, line, &premise)).collect::<Value>(),
        "rules": certificate.rules,
    })
}
