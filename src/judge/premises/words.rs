//! How a statement follows, in words.

use crate::exact::{Certificate, HOLE, Line, Step};
use crate::expr::{Expr, Kind, Name};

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
