//! Special functions, their series and the notation of the DLMF. A new case is a line of `cases/special.txt`.

mod common;

use frontproof::{Given, Verdict};
use rayon::prelude::*;

fn fault(line: &str) -> Option<String> {
    let fields: Vec<&str> = line.split(" :: ").collect();
    let given = fields[2..].iter().fold(Given::default().notation("dlmf"), Given::assume);
    let outcome = given.check(fields[1]).map(|judgement| (judgement.verdict, judgement.reason));
    let is_right = outcome.as_ref().is_ok_and(|(verdict, _)| match fields[0] {
        "holds" => verdict.holds(),
        "false" => !verdict.holds(),
        word => verdict.to_string() == word,
    });
    if !is_right {
        return Some(format!("{line}\n    {outcome:?}"));
    }
    let (left, right) = fields[1].rsplit_once(" = ").filter(|_| outcome.is_ok_and(|(verdict, _)| verdict.holds()))?;
    let twin = format!(r"{left} = \frac{{1}}{{1000}} + {right}");
    let verdict = given.check(&twin).map(|judgement| judgement.verdict);
    (verdict != Ok(Verdict::Refuted)).then(|| format!("{twin}\n    {verdict:?}"))
}

#[test]
fn statements_get_their_verdicts_and_false_twins_are_refuted() {
    let lines: Vec<&str> = include_str!("cases/special.txt").lines().filter(|line| !line.starts_with('#')).collect();
    let faults: Vec<String> = lines.par_iter().filter_map(|line| fault(line)).collect();
    assert!(faults.is_empty(), "{} of {} cases fail:\n{}", faults.len(), lines.len(), faults.join("\n"));
}

#[test]
fn every_command_takes_the_notation() {
    let out = |args: &[&str]| common::frontproof(&[args, &["--notation", "dlmf"]].concat()).out;
    // mpmath's ellipk(1/4) and fresnelc(1).
    assert_eq!(out(&["eval", "K(1/2)", "--digits", "10"]), "1.685750355\n");
    assert!(out(&["table", "C(x)", "--at", "x=1,2", "--digits", "6"]).contains("1,0.779893\n"));
    assert_eq!(out(&["derive", "B_4"]), "-1/30\n");
    assert_eq!(common::frontproof(&["check", "1 = 1", "--notation", "other"]).code, 2);
}

#[test]
fn a_file_names_a_notation_or_holds_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let audit = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, format!("format = 1\n{text}")).unwrap();
        common::frontproof(&["audit", path.to_str().unwrap()])
    };
    let claim = |statement: &str| format!("[[claim]]\nid = 'a'\nstatement = '{statement}'\nexpect = 'proved'\n");
    assert_eq!(audit("named.toml", &format!("notation = 'dlmf'\n{}", claim("K(1/2) = ellipk(1/4)"))).code, 0);
    let rows = "include = ['named.toml']\n[notation]\n'C(x)' = 'x^2'\n";
    assert_eq!(audit("own.toml", &format!("{rows}{}", claim("C(3) B_2 = 3/2"))).code, 0);
    assert_eq!(audit("plain.toml", &claim("K(1/2) = ellipk(1/4)")).code, 1);
    let bad = audit("bad.toml", "[notation]\n'C(x)' = 'nonesuch(x)'\n");
    assert!(bad.code == 2 && bad.err.contains("bad.toml:3") && bad.err.contains("nonesuch"), "{}", bad.err);
}
