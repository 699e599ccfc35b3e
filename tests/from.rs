//! `--from FILE`: the definitions of a derivation file in `eval`, `derive`, `table`, `compare` and `simulate`.

mod common;

use std::fs;

use common::{Run, frontproof_in};
use tempfile::TempDir;

const PAPER: &str = r"\documentclass{article}\begin{document}
\begin{equation} T = \frac{2\pi}{\sqrt{w^2 - g^2}} \label{eq:period} \end{equation}
\end{document}";

const FILE: &str = r#"
format = 1
manuscript = "paper.tex"

[symbols]
w = "w > 0"
g = "0 < g < w"
a = "0 < a < 1"
x = "real"
t = "real"
L = "L > 0"

[define]
T = { label = "eq:period" }
c = 'w/g'
'y(t)' = 'e^{-g t}'
E = '\int_0^\infty y(t)^2 \,dt'
'f(u)' = 'u (1 - u)(u - a)'

[[claim]]
id = "speed"
statement = "0.35 < v < 0.36"
measure.v = { of = "c_pde", reaction = "f(u)", diffusion = "1", states = "0,1", at = { a = 0.25 } }
expect = "reproduced"
"#;

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), PAPER).unwrap();
    fs::write(folder.path().join("own.toml"), FILE).unwrap();
    folder
}

fn run(folder: &TempDir, line: &str) -> Run {
    let words: Vec<&str> = line.split_whitespace().chain(["--from", "own.toml"]).collect();
    frontproof_in(folder.path(), &words)
}

#[test]
fn definitions_give_values_forms_and_tables() {
    let folder = folder();
    let cases = [
        ("eval T --at w=5 --at g=3 --digits 12", "1.57079632679\n"),
        ("eval c --at w=5 --at g=4 --digits 3", "1.25\n"),
        ("eval y(1/g) --at g=3 --digits 6", "0.367879\n"),
        ("eval 2*T --at T=4 --digits 2", "8.0\n"),
        ("derive E", "1/(2*g)\n"),
        ("table E --at g=1,2 --digits 2", "g,E\n1,0.50\n2,0.25\n"),
    ];
    for (line, expected) in cases {
        let run = run(&folder, line);
        assert_eq!((run.code, &*run.out), (0, expected), "{line}: {}", run.err);
    }
    assert!(run(&folder, "derive diff(T^2,c)").err.contains("does not say what is fixed"));
    assert!(run(&folder, "eval T --at w=5").err.contains("`g` has no value"));
    assert!(run(&folder, "eval c --at w=1 --at g=2").err.contains("outside the range that the file declares"));
}

#[test]
fn a_printed_table_is_checked_against_the_formula() {
    let folder = folder();
    fs::write(folder.path().join("printed.csv"), "g,T\n3,1.5708\n4,2.0945\n").unwrap();
    let run = run(&folder, "compare printed.csv --at w=5");
    assert!(run.code == 1 && run.out.contains("1 right, 1 wrong"), "{}{}", run.out, run.err);
}

#[test]
fn a_reaction_may_be_a_definition() {
    let folder = folder();
    let front = run(&folder, "simulate --reaction f(u) --at a=0.25");
    assert!(front.out.contains("0.353553"), "{}{}", front.out, front.err);
    let audit = frontproof_in(folder.path(), &["audit", "own.toml", "--format", "json"]);
    assert_eq!(audit.json()["claims"][0]["verdict"], "reproduced");
}

#[test]
fn a_run_is_not_resumed_after_its_definitions_have_changed() {
    let folder = folder();
    let request = r#"{"columns":["c"],"at":["w=1","g=1,2"],"vary":null,"kappa":null,"shape":"sine","expanded":["w/g"],
        "digits":2,"tolerance":"1e-8","output":"csv","shard":[1,1]}"#;
    let resume = || {
        let heading = format!("frontproof table {{\"format\":1,\"request\":{}}}\n", request.replace('\n', ""));
        fs::write(folder.path().join("t.csv.resume"), heading).unwrap();
        fs::write(folder.path().join("t.csv"), "w,g,c\n1,1,1.0\n").unwrap();
        run(&folder, "table c --at w=1 --at g=1,2 --digits 2 --out t.csv --resume")
    };
    assert_eq!(resume().code, 0);
    fs::write(folder.path().join("own.toml"), FILE.replace("w/g", "g/w")).unwrap();
    assert!(resume().err.contains("another request"));
}

#[test]
fn a_measure_of_a_reaction_sees_the_definitions() {
    let folder = folder();
    let file = r#"format = 1
        define.c = 'sqrt(2) (1 - 2a)'
        symbols.a = "0 < a < 1/2"
        [[claim]]
        id = "half"
        statement = "0.499 < r < 0.501"
        measure.r = { of = "c_pde/c", reaction = "u (1 - u)(u - a)", at = { a = 0.3 } }
        expect = "reproduced""#;
    fs::write(folder.path().join("half.toml"), file).unwrap();
    assert_eq!(frontproof_in(folder.path(), &["audit", "half.toml"]).code, 0);
}

#[test]
fn a_column_sets_a_name_of_the_reaction() {
    let folder = folder();
    fs::write(folder.path().join("own.csv"), "e,a,c\n2,0.3,0.400000\n").unwrap();
    let run = frontproof_in(folder.path(), &["compare", "own.csv", "--reaction", "e u (1 - u)(u - a)"]);
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
}
