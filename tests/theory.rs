//! Ties the theory's values to the integrals in `derivations/`, which share no code with them.

use std::fmt::Write;
use std::fs;

use frontproof::Verdict;
use frontproof::audit::Audit;
use frontproof::model::Model;
use frontproof::quantity::{Accuracy, evaluate};
use rug::Rational;

/// A bundled file, what varies, a quantity, and that quantity in the file's own definitions.
fn cases() -> Vec<(&'static str, &'static str, String, String)> {
    let mut cases = vec![("projection", "u2", "K_c".into(), "K_c".into())];
    for (vary, z) in [("u1", "1, u_2, 1, 0"), ("u2", "1, 0, 1, 0"), ("u3", "0, u_2, 1, 0"), ("k", "1, u_2, 0, -1")] {
        cases.push(("sinusoid", vary, "c_proj".into(), format!(r"\sqrt{{c^2 - \mathrm{{swing}}(A, {z})}}")));
        cases.push(("sinusoid", vary, "A_crit_proj".into(), format!(r"c / \sqrt{{\mathrm{{swing}}(1, {z})}}")));
    }
    for (file, vary) in [("appendix-b", "u2"), ("appendix-c", "u3")] {
        cases.extend((1..=5).map(|index| (file, vary, format!("H{index}"), format!("H_{index}"))));
    }
    cases
}

#[test]
fn every_quantity_equals_its_integral_in_the_derivations() {
    let folder = tempfile::tempdir().unwrap();
    let at = [("u2", (7, 20)), ("A", (1, 10)), ("L", (12, 1))].map(|(name, value)| (name, Rational::from(value)));
    let mut files = Vec::new();
    for (index, (file, vary, quantity, definition)) in cases().into_iter().enumerate() {
        let value = evaluate(&quantity, &Model::varying(vary).unwrap(), &at, Accuracy::default()).unwrap();
        let (value, unit) = (value.to_rational().unwrap(), "10^{-29}");
        let include = format!("{}/derivations/{file}.toml", env!("CARGO_MANIFEST_DIR"));
        let mut text = format!("format = 1\ninclude = ['{include}']\n");
        // The second claim is a false twin, which shows that the first could fail.
        for (id, shift) in [("right", "0"), ("wrong", "10^{-25}")] {
            let ratio = format!(r"\frac{{{definition}}}{{{value}}} + {shift}");
            let assume = "u_2 = 7/20, A = 1/10, L = 12";
            writeln!(text, "[[claim]]\nid = '{id}-{vary}-{quantity}'\nassume = '{assume}'").unwrap();
            writeln!(text, "statement = '1 - {unit} < {ratio} < 1 + {unit}'").unwrap();
        }
        files.push(folder.path().join(format!("{index}.toml")));
        fs::write(&files[index], text).unwrap();
    }
    let claims = Audit::open(&files).run().unwrap().claims;
    assert_eq!(claims.len(), 2 * files.len());
    for claim in claims {
        let expected = if claim.id.starts_with("right") { Verdict::Proved } else { Verdict::Refuted };
        assert_eq!(claim.judgement.verdict, expected, "{}: {:?}", claim.id, claim.judgement.reason);
    }
}
