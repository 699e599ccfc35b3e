//! Every command, option and JSON key.

use serde_json::Value;

use crate::common::frontproof_in;
use crate::{read, stored, workspace};

/// Keys whose values are wording, a choice of witness or an estimate. Only their types are promised.
const FREE: &str = "reason mend steps warnings at left right difference printed assumptions speed error c2 c2_error";

/// The places at which `new` lacks something that `old` has.
fn losses(path: &str, old: &Value, new: &Value, is_free: bool, found: &mut Vec<String>) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let is_estimate = key == "value" && old.contains_key("error");
                let is_free = is_free || is_estimate || FREE.split(' ').any(|free| free == key);
                match new.get(key) {
                    Some(other) => losses(&format!("{path}.{key}"), value, other, is_free, found),
                    None => found.push(format!("{path}.{key} is gone")),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if is_free || old.len() == new.len() => {
            for (index, (value, other)) in old.iter().zip(new).enumerate() {
                losses(&format!("{path}[{index}]"), value, other, is_free, found);
            }
        }
        _ if old == new || is_free && std::mem::discriminant(old) == std::mem::discriminant(new) => {}
        _ => found.push(format!("{path} was {old}, and is {new}")),
    }
}

#[test]
fn every_command_gives_what_it_gave() {
    let (folder, mut found) = (workspace(), Vec::new());
    for line in include_str!("commands.txt").lines().filter(|line| !line.starts_with('#')) {
        let cells: Vec<&str> = line.split(" | ").collect();
        let [code, promise, file, arguments @ ..] = &cells[..] else { panic!("{line}") };
        let run = frontproof_in(folder.path(), arguments);
        if run.code.to_string() != *code || run.out.is_empty() {
            found.push(format!("{line}: exit code {}\n{}", run.code, run.err));
            continue;
        }
        match *promise {
            "json" => losses(file, &serde_json::from_str(&read(stored(file))).unwrap(), &run.json(), false, &mut found),
            "bytes" if run.out == read(stored(file)) => {}
            "first" if run.out.lines().next() == read(stored(file)).lines().next() => {}
            "runs" => {}
            _ => found.push(format!("{line}: the output is now\n{}", run.out)),
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));

    let written = |name: &str| read(folder.path().join(name));
    for name in ["positions.csv", "field.csv"] {
        let outline = |text: &str| (text.lines().next().map(str::to_owned), text.lines().count());
        assert_eq!(outline(&written(name)), outline(&read(stored(&format!("released-{name}")))), "{name}");
    }
    assert!(["plot.svg", "front.svg", "page/speeds.svg"].iter().all(|name| written(name).contains("</svg>")));
    assert!(written("page/speeds.csv").starts_with("panel,series,x,y,value,error\n"));
    assert!(written("page/index.html").contains("A factor 2 is lost."));
    assert!(written("page/erratum.tex").contains("A factor 2 is lost."));
    assert!(written("paper.toml").contains("eq:norm"));
}

#[test]
fn a_lost_key_and_a_changed_value_are_noticed() {
    let old = serde_json::json!({"verdict": "proved", "steps": ["a"], "mend": "b", "met": true});
    let mut found = Vec::new();
    losses("", &old, &serde_json::json!({"verdict": "agrees", "steps": ["c"], "mend": 1, "new": 1}), false, &mut found);
    assert_eq!(found, [r#".verdict was "proved", and is "agrees""#, r#".mend was "b", and is 1"#, ".met is gone"]);
}
