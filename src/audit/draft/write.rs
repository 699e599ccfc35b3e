//! Writes a draft as TOML that a person will edit.

use std::collections::{BTreeMap, BTreeSet};

use super::{Draft, Entry, Symbol, is_condition};
use crate::expr::{self, Head, Name, Relation, Statement};
use crate::manuscript::Manuscript;

const INTRODUCTION: &str = "\
# A draft by `frontproof init`. Before you trust its verdicts:
# - give each symbol its range, since a claim is judged wherever its symbols may lie;
# - check the split into definitions and claims, and turn an equation that only states a model into [[unchecked]];
# - where the manuscript reuses a name, give the later claims their own `define`;
# - look at the formulas at the end, which could not be read.
";

pub(super) fn file(manuscript: &Manuscript, path: &str, entries: &[Entry], symbols: &BTreeMap<Name, Symbol>) -> Draft {
    let title = manuscript.title.as_deref().filter(|title| !title.is_empty()).unwrap_or(path);
    let mut text = format!("{INTRODUCTION}\nformat = 1\ntitle = {}\nmanuscript = {}\n", quoted(title), quoted(path));
    text += "\n[symbols]\n";
    text.extend(symbols.iter().map(|(name, symbol)| declaration(name, symbol)));
    text += "\n[define]\n";
    let definitions: Vec<String> = entries.iter().filter_map(definition).collect();
    text += &definitions.concat();

    let (mut ids, mut claims, mut unread, mut left_out) = (BTreeSet::new(), 0, Vec::new(), String::new());
    for display in entries.chunk_by(|a, b| a.display.ordinal == b.display.ordinal) {
        let conditions: Vec<&Statement> =
            display.iter().filter_map(Entry::statement).filter(|s| is_condition(s)).collect();
        for entry in display {
            match &entry.reading {
                Ok(parsed) if entry.is_claim() => {
                    let remarks: String = parsed.warnings.iter().map(|warning| comment(warning)).collect();
                    text += &format!("\n{}{remarks}{}", comment(&place(entry)), claim(entry, &conditions, &mut ids));
                    claims += 1;
                }
                Ok(_) if conditions.len() == display.len() => {
                    let formula = quoted(entry.text.text());
                    text += &format!("\n[[unchecked]]\nformula = {formula}\nwhy = \"It states a range.\"\n");
                }
                Ok(_) => {}
                Err(error) => {
                    let reason = format!("{}: {}", place(entry), error.message());
                    let formula = entry.label.map(|_| entry.text.text());
                    let lines = claim(entry, &conditions, &mut ids);
                    left_out.push('\n');
                    left_out.extend([&*reason].into_iter().chain(formula).chain(lines.lines()).map(comment));
                    unread.push(printable(&reason));
                }
            }
        }
    }
    if !unread.is_empty() {
        text +=
            "\n# These could not be read. Define what one lacks and remove the `#` from its claim, or account for it\n";
        text += &format!("# under [[unchecked]].\n{left_out}");
    }
    Draft { text, definitions: definitions.len(), claims, symbols: symbols.keys().cloned().collect(), unread }
}

fn place(entry: &Entry) -> String {
    let file = std::path::Path::new(entry.text.file()).file_name().unwrap_or_default().display();
    format!("{file}:{}{}", entry.text.line(), entry.label.map_or(String::new(), |(label, _)| format!(" ({label})")))
}

/// A symbol gets the manuscript's condition if there is just one. Several may belong to different cases.
fn declaration(name: &Name, symbol: &Symbol) -> String {
    let kind = if symbol.counts { "whole, nonnegative" } else { "real" };
    let found: Vec<_> =
        symbol.conditions.iter().map(|(condition, line)| format!("{condition} on line {line}")).collect();
    let key = key(&Head { name: name.clone(), primes: 0, parameters: Vec::new() }, &expr::name::latex(name));
    match symbol.conditions.first_key_value() {
        None => format!("{key} = \"{kind}\"\n"),
        Some((condition, line)) if found.len() == 1 => {
            let range = if symbol.counts { format!("whole, {condition}") } else { condition.clone() };
            format!("{key} = {}  # from line {line}\n", quoted(&range))
        }
        Some(_) => format!("{key} = \"{kind}\"  {}", comment(&format!("the manuscript has {}", found.join(", ")))),
    }
}

fn definition(entry: &Entry) -> Option<String> {
    let (head, statement) = (entry.head.as_ref()?, entry.statement()?);
    let source = match entry.label {
        Some((label, _)) => format!("label = {}", quoted(label)),
        None => {
            let right =
                Some(entry.text.text().split('=')).filter(|sides| sides.clone().count() == statement.sides.len());
            let right = right
                .filter(|_| statement.relations.iter().all(|relation| *relation == Relation::Equal))
                .and_then(|mut sides| sides.nth(1));
            let typed =
                right.filter(|right| is_latex(right)).map_or_else(|| statement.sides[1].to_string(), str::to_owned);
            format!("formula = {}, printed = {}", quoted(typed.trim()), !entry.is_claim())
        }
    };
    Some(format!("{} = {{ {source} }}\n", key(head, entry.text.text().split('=').next()?.trim())))
}

fn claim(entry: &Entry, conditions: &[&Statement], ids: &mut BTreeSet<String>) -> String {
    let name = entry.label.map_or("", |(label, _)| label.strip_prefix("eq:").unwrap_or(label));
    let stem =
        if name.trim().is_empty() { format!("equation-{}", entry.display.ordinal) } else { name.replace(' ', "-") };
    let mut candidates = [stem.clone()].into_iter().chain((2..).map(|count| format!("{stem}-{count}")));
    let mut lines =
        format!("[[claim]]\nid = {}\n", quoted(&candidates.find(|id| ids.insert(id.clone())).unwrap_or_default()));
    lines += &match entry.label {
        Some((label, None)) => format!("label = {}\n", quoted(label)),
        Some((label, Some(part))) => format!("label = {}\npart = {part}\n", quoted(label)),
        None => {
            let plain = entry.statement().filter(|_| !is_latex(entry.text.text())).map(Statement::to_string);
            format!("statement = {}\nprinted = true\n", quoted(plain.as_deref().unwrap_or(entry.text.text())))
        }
    };
    if !conditions.is_empty() {
        let conditions: Vec<String> = conditions.iter().map(|condition| quoted(&condition.to_string())).collect();
        lines += &format!("assume = [{}]\n", conditions.join(", "));
    }
    lines
}

/// Without a backslash or a brace a typed formula is plain text, in which `abc` may be one name.
fn is_latex(formula: &str) -> bool {
    formula.contains(['\\', '{'])
}

/// A name in plain text if that reads back as the same, and otherwise in LaTeX.
fn key(head: &Head, latex: &str) -> String {
    let plain = if head.parameters.is_empty() {
        head.name.to_string()
    } else {
        format!("{}({})", head.name, head.parameters.join(", "))
    };
    match if expr::parse_head(&plain).is_ok_and(|read| read == *head) { plain } else { latex.to_owned() } {
        bare if bare.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') => bare,
        primed if primed.contains('\'') => format!("{primed:?}"),
        other => quoted(&other),
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(printable(text)).to_string()
}

fn comment(text: &str) -> String {
    format!("# {}\n", printable(text))
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
