//! A module imports only from the layers below its own.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: &[&[&str]] = &[
    &["error"],
    &["budget"],
    &["flint"],
    &["expr", "text"],
    &["front::model", "manuscript"],
    &["exact", "certified", "front::pde"],
    &["judge"],
    &["quantity"],
    &["table", "front::theory"],
    &["front"],
    &["audit"],
    &["report"],
    &["cli"],
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            vec![path.to_owned()].into_iter().filter(|file| file.extension().is_some_and(|e| e == "rs")).collect()
        }
    }
}

/// The height and the name of the innermost module of the map that holds a path such as `front::pde::band`.
fn home(path: &str) -> Option<(usize, &'static str)> {
    let modules = LAYERS.iter().enumerate().flat_map(|(height, layer)| layer.iter().map(move |name| (height, *name)));
    modules.filter(|(_, name)| format!("{path}::").starts_with(&format!("{name}::"))).max_by_key(|(_, name)| name.len())
}

/// The paths from the crate's root that a line names, with one level of braces opened.
fn imports(line: &str) -> Vec<String> {
    let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let mut paths = Vec::new();
    for rest in line.split("crate::").skip(1) {
        let (stem, rest) = rest.split_at(rest.find(|c| !is_path(c)).unwrap_or(rest.len()));
        match rest.strip_prefix('{') {
            Some(group) => paths.extend(group.split([',', '}']).map(|item| format!("{stem}{}", item.trim()))),
            None => paths.push(stem.to_owned()),
        }
    }
    paths
}

/// The lines of a file that are neither comments nor tests. A test may call on another route for a second opinion.
fn code(file: &Path) -> Vec<String> {
    if ["tests.rs", "properties.rs"].iter().any(|name| file.ends_with(name)) {
        return Vec::new();
    }
    let text = fs::read_to_string(file).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
}

#[test]
fn imports_run_downwards() {
    let (mut faults, mut seen) = (Vec::new(), Vec::new());
    for file in sources(Path::new("src")) {
        let path = file.strip_prefix("src").unwrap().with_extension("").to_string_lossy().replace('/', "::");
        let Some((height, module)) = home(&path) else { continue };
        seen.push(module);
        // `quantity` and `table` re-export the public functions that take a model.
        for line in code(&file).iter().filter(|line| !line.starts_with("pub use crate::front::")) {
            for (level, other) in imports(line).iter().filter_map(|path| home(path)) {
                if level >= height && other != module {
                    faults.push(format!("{} imports {other}", file.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    for module in LAYERS.iter().copied().flatten() {
        assert!(seen.contains(module), "{module} has no source");
    }
}

/// `Judgement::proved` takes a `Proof`, whose field is private to the kernel. This closes the way around it.
#[test]
fn only_the_kernel_can_say_proved() {
    let sets_verdict = |line: &String| {
        ["verdict: Verdict::Proved", "verdict = Verdict::Proved", "new(Verdict::Proved"]
            .iter()
            .any(|way| line.contains(way))
    };
    let files: Vec<PathBuf> =
        sources(Path::new("src")).into_iter().filter(|file| code(file).iter().any(sets_verdict)).collect();
    assert_eq!(files, [Path::new("src/judge/verdict.rs")]);
}
