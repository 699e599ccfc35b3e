//! A module imports only from the layers below its own.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: &[&[&str]] = &[
    &["error"],
    &["flint"],
    &["expr", "text"],
    &["model", "manuscript"],
    &["exact", "certified", "pde"],
    &["judge"],
    &["theory"],
    &["quantity"],
    &["table"],
    &["audit"],
    &["report"],
    &["cli"],
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")].into_iter().filter(|file| file.exists()).collect(),
    }
}

#[test]
fn imports_run_downwards() {
    let mut faults = Vec::new();
    for (height, layer) in LAYERS.iter().enumerate() {
        for module in *layer {
            let files = sources(&Path::new("src").join(module));
            assert!(!files.is_empty(), "{module} has no source");
            for file in files {
                let text = fs::read_to_string(&file).unwrap();
                // A test may call on another route for a second opinion.
                let is_test = ["tests.rs", "properties.rs"].iter().any(|name| file.ends_with(name));
                let code = if is_test { "" } else { text.split("#[cfg(test)]\nmod tests {").next().unwrap() };
                let forbidden = LAYERS[height..].iter().copied().flatten().filter(|other| *other != module);
                let imports = |other: &&&str| {
                    let grouped = |line: &str| {
                        line.starts_with("use crate::{")
                            && line.split(['{', '}', ',', ' ', ':']).any(|word| word == **other)
                    };
                    code.lines().any(|line| {
                        !line.trim_start().starts_with("//")
                            && (line.contains(&format!("crate::{other}")) || grouped(line))
                    })
                };
                faults.extend(forbidden.filter(imports).map(|other| format!("{} imports {other}", file.display())));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
