//! `scripts/replay` accepts the certificate of every proof in `tests/cases/premises.txt`, and no tampered one.

mod common;

use std::process::Command;

use rayon::prelude::*;
use serde_json::{Value, json};

/// The exit code and the output for some verdicts.
fn replay(verdicts: &[Value]) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, json!({ "claims": verdicts }).to_string()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/replay");
    let output = Command::new("python3").arg(script).arg(file.path()).output().expect("this test needs Python");
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    (output.status.code().unwrap(), format!("{out}{err}"))
}

fn verdict(line: &str) -> Value {
    let mut args = common::check_arguments(line);
    args.extend(["--format", "json"]);
    common::frontproof(&args).json()
}

#[test]
fn every_certificate_of_the_cases_holds() {
    let has_premises = |line: &&str| line.contains(":: given ") || line.contains(":: lagrangian ");
    let lines: Vec<&str> =
        include_str!("cases/premises.txt").lines().filter(|line| line.starts_with("proved")).collect();
    let verdicts: Vec<Value> = lines.par_iter().map(|line| verdict(line)).collect();
    for (line, verdict) in lines.iter().zip(&verdicts).filter(|(line, _)| has_premises(line)) {
        assert!(verdict["certificate"].is_array(), "{line}");
    }
    let (code, printed) = replay(&verdicts);
    assert_eq!(code, 0, "{printed}");
}

#[test]
fn a_tampered_certificate_is_rejected() {
    let algebra = verdict("proved :: 2a + 2b = 2 :: given a + b = 1");
    let proviso = verdict("proved :: x = 0 :: given x y = 0");
    let calculus = verdict("proved :: u''' = -u' :: function u(x) :: given u'' = -u");
    let ansatz = verdict(
        r"proved :: c = 4k^2 :: function u(x,t) :: given u_t + 6 u u_x + u_{xxx} = 0 :: given u = A\operatorname{sech}^2(k(x - ct))",
    );
    assert_eq!(replay(&[algebra.clone(), proviso.clone(), calculus.clone(), ansatz.clone()]).0, 0);
    let number = |value: i32| json!(["number", value.to_string()]);
    let changed = |verdict: &Value, change: &dyn Fn(&mut Value)| {
        let mut verdict = verdict.clone();
        change(&mut verdict["certificate"][0]);
        verdict
    };
    fn last(proof: &mut Value) -> &mut Value {
        proof["steps"].as_array_mut().unwrap().last_mut().unwrap()
    }
    let tampered = [
        changed(&algebra, &|proof| proof["statement"]["right"] = number(3)),
        changed(&algebra, &|proof| proof["statement"]["relation"] = json!(">")),
        changed(&algebra, &|proof| proof["steps"][0]["right"] = number(2)),
        changed(&algebra, &|proof| proof["steps"] = json!([])),
        changed(&calculus, &|proof| last(proof)["terms"][0]["times"] = number(7)),
        changed(&calculus, &|proof| last(proof)["terms"][0]["of"] = json!(99)),
        changed(&calculus, &|proof| last(proof)["right"] = number(1)),
        changed(&calculus, &|proof| proof["steps"][0]["general"] = json!(false)),
        changed(&calculus, &|proof| proof["variables"] = json!([])),
        changed(&calculus, &|proof| (last(proof)["multiplier"], last(proof)["terms"]) = (number(0), json!([]))),
        changed(&calculus, &|proof| {
            proof["steps"][0]["general"] = json!(false);
            proof["steps"][1] = json!({"step": "instance", "of": 0, "values": []});
        }),
        changed(&algebra, &|proof| proof["steps"][0] = json!({"step": "order", "of": 0, "small": "a", "order": 1})),
        changed(&proviso, &|proof| proof["provisos"] = json!([])),
        changed(&algebra, &|proof| last(proof)["power"] = json!(0)),
        changed(&calculus, &|proof| proof["whole"] = json!(["x"])),
        changed(&ansatz, &|proof| proof["statement"]["left"] = json!(["-", "c"])),
    ];
    let (code, printed) = replay(&tampered);
    assert!(code == 1 && printed.ends_with(&format!("\n0 of {} certificates hold\n", tampered.len())), "{printed}");
    assert_eq!(replay(&[]).0, 1);
}

#[test]
fn a_forged_proof_that_a_vanishes_is_rejected() {
    let number = |value: i32| json!(["number", value.to_string()]);
    let premise = |left: Value, right: Value| json!({"step": "premise", "general": true, "left": left, "right": right});
    let product = premise(json!(["*", "a", "y"]), number(0));
    let by_y = |of: usize| {
        json!({"step": "combination", "left": "a", "right": number(0), "power": 1, "multiplier": "y",
            "terms": [{"times": number(1), "of": of}]})
    };
    let forged = |steps: Value, provisos: Value| {
        let statement = json!({"left": "a", "relation": "=", "right": number(0), "remainder": null});
        json!({"certificate": [{"statement": statement, "variables": ["x"], "complex": [], "whole": [], "small": "e",
            "assumed": [], "provisos": provisos, "steps": steps, "rules": [], "parts": []}]})
    };
    assert_eq!(replay(&[forged(json!([product, by_y(0)]), json!(["y"]))]).0, 0);
    let at_pole = json!({"step": "instance", "of": 0, "values": [["x", ["/", number(1), "y"]]]});
    let bound = premise(json!("b"), json!(["integral", "y", number(1), number(2), ["/", number(1), "y"]]));
    let stair = premise(json!("a"), json!(["call", "ceiling", "e"]));
    let all = [
        forged(json!([premise(json!(["*", "a", "y", "x"]), number(0)), at_pole]), json!([])),
        forged(json!([bound, product, by_y(1)]), json!([])),
        forged(json!([stair, {"step": "order", "of": 0, "order": 0}]), json!([])),
        forged(json!([product, by_y(0)]), json!([["^", "y", "n"]])),
    ];
    let (code, printed) = replay(&all);
    assert!(code == 1 && printed.ends_with("\n0 of 4 certificates hold\n"), "{printed}");
}
