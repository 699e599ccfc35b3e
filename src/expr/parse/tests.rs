//! The readings in `tests/cases/trees.txt`, and what no line can show.

use super::{Scope, parse_function, parse_statement};

/// A scope from declarations such as `u(x,t); z complex; matrix A; defined q; suggest`.
fn scope(declarations: &str) -> Scope {
    let mut scope = Scope { both_signs: true, ..Scope::default() };
    for declaration in declarations.split(';').map(str::trim).filter(|text| !text.is_empty()) {
        match declaration.split_once(' ') {
            Some(("symbol", name)) => scope.symbols.extend([name.into()]),
            Some(("complex", name)) => scope.complex.extend([name.into()]),
            Some(("matrix", name)) => scope.matrices.extend([name.into()]),
            Some(("defined", name)) => scope.functions.extend([name.into()]),
            _ if declaration == "suggest" => scope.suggest = true,
            _ => scope.declare(parse_function(declaration).unwrap()),
        }
    }
    scope
}

fn signature(function: &super::Unknown) -> String {
    let (indices, variables) = function.parameters.split_at(function.indices);
    let indices: String = indices.iter().map(|index| format!("_{index}")).collect();
    format!("{}{indices}({})", function.name, variables.join(",")).replace("()", "")
}

/// Every reading of a formula, or the functions that it suggests, or the error.
fn outcome(formula: &str, scope: &Scope) -> String {
    match parse_statement(formula, scope) {
        Err(error) => format!("error {}", error.message()),
        Ok(parsed) if !parsed.suggested.is_empty() => {
            format!("suggests {}", parsed.suggested.iter().map(signature).collect::<Vec<_>>().join(" "))
        }
        Ok(parsed) => {
            let others = parsed.alternatives.iter().map(|other| format!(" OR {}", other.value));
            let lower = parsed.lower.iter().map(|lower| format!(" AND {lower}"));
            std::iter::once(parsed.value.to_string()).chain(lower).chain(others).collect()
        }
    }
}

fn cases() -> impl Iterator<Item = (Scope, &'static str, &'static str)> {
    include_str!("../../../tests/cases/trees.txt").lines().filter(|line| !line.starts_with('#')).map(|line| {
        let fields: Vec<&str> = line.split(" :: ").collect();
        (scope(fields.get(2).unwrap_or(&"")), fields[0], fields[1])
    })
}

#[test]
fn each_formula_has_its_stated_readings() {
    let faults: Vec<String> = cases()
        .filter_map(|(scope, formula, expected)| {
            let found = outcome(formula, &scope);
            let is_error = |words: &str| found.starts_with("error") && found.contains(words);
            let is_right = expected.strip_prefix("error ").map_or(found == expected, is_error);
            (!is_right).then(|| format!("{formula}\n  expected {expected}\n  found    {found}"))
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_printed_reading_has_that_one_reading() {
    let mut faults = Vec::new();
    for (mut scope, formula, _) in cases() {
        let Some(parsed) = parse_statement(formula, &scope).ok().filter(|parsed| parsed.suggested.is_empty()) else {
            continue;
        };
        scope.symbols.extend(parsed.value.symbols());
        let reading = parsed.value.to_string();
        let again = outcome(&reading, &scope);
        if again != reading {
            faults.push(format!("{formula}\n  printed {reading}\n  read as {again}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn formulas_that_belong_together_pool_their_evidence() {
    let learnt = |formulas: &[&str]| {
        let mut scope = Scope::default();
        let learnt = scope.learn(formulas);
        let matrices = scope.matrices.iter().map(|name| format!("matrix {name}"));
        let complex = learnt.complex.iter().map(|name| format!("complex {name}"));
        learnt.functions.iter().map(signature).chain(matrices).chain(complex).collect::<Vec<_>>().join("; ")
    };
    assert_eq!(learnt(&[r"\partial_t u = 0", r"\partial_x u = v"]), "u(x,t)");
    assert_eq!(learnt(&["y'' + y = 0", r"y = \sin t"]), "y(t)");
    assert_eq!(learnt(&["B = A^2", "A = [[1, 2], [3, 4]]", r"s = \det B"]), "matrix A; matrix B");
    assert_eq!(learnt(&[r"Z = |Z| e^{i\theta}", "Z Z^* = 1"]), "complex Z");
    assert_eq!(learnt(&["x^* = 1 - x", "v_x = v_y"]), "");
}

#[test]
fn long_and_deep_formulas_are_read_or_refused() {
    let repeated = [
        r"\int ",
        r"\sin ",
        "a(",
        r"\partial_x ",
        r"\bar{",
        r"\frac{d}{dx}",
        "K(",
        "[",
        r"\left.",
        "x_1",
        r"\sin x/",
        "u(",
        r"\begin{pmatrix}",
        r"\sum_{n=1}^9 a_n ",
        r"(1+\partial_x)^9",
        r"\dv{",
        "x+",
        r"\det ",
        "|",
        r"\Delta ",
        "{",
        "u'",
    ];
    crate::judge::on_deep_stack(|| {
        for piece in repeated {
            for closer in ["", ")", "}", " dx"] {
                let text = format!("{}x{} = 0", piece.repeat(1000), closer.repeat(1000));
                if let Err(error) = parse_statement(&text, &scope("u(x)")) {
                    assert!(error.span().is_none_or(|span| span.end <= text.len()), "{piece}");
                }
            }
        }
    });
}
