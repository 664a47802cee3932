//! The shape of the workspace: imports only look down, and `numerics` knows nothing of the model.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The source of each module of a crate, by its path from the root, without comments and inline tests.
type Modules = BTreeMap<Vec<String>, String>;

fn crates() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

fn modules(root: &Path) -> Modules {
    let module = |file: PathBuf| {
        let relative = file.strip_prefix(root).unwrap().with_extension("");
        let mut path: Vec<String> = relative.iter().map(|part| part.to_str().unwrap().to_owned()).collect();
        path.pop_if(|last| ["mod", "lib", "main"].contains(&last.as_str()));
        let source = std::fs::read_to_string(&file).unwrap();
        let code = source
            .split("\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim().starts_with("//"));
        // A visibility names a module without importing it, and so does a path in a macro, which is for its caller.
        (
            path,
            code.collect::<Vec<_>>().join(" ").replace("pub(in crate::", "pub(in ").replace("$crate::", ""),
        )
    };
    rust_files(root).into_iter().map(module).collect()
}

/// The modules that one declares, or names through `crate::` or `super::`.
fn imports(own: &[String], modules: &Modules) -> BTreeSet<Vec<String>> {
    let code = &modules[own];
    let mut named: Vec<Vec<String>> = modules
        .keys()
        .filter(|other| other.len() == own.len() + 1 && other.starts_with(own))
        .cloned()
        .collect();
    for (start, prefix) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let mut path =
            if prefix == "crate::" { Vec::new() } else { own[..own.len().saturating_sub(1)].to_vec() };
        let rest = &code[start + prefix.len()..];
        let end = rest
            .find(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter))
            .unwrap_or(rest.len());
        path.extend(rest[..end].split("::").filter(|part| !part.is_empty()).map(String::from));
        match rest[end..].strip_prefix('{') {
            Some(list) => {
                let names =
                    list.split('}').next().unwrap().split(',').map(str::trim).filter(|name| !name.is_empty());
                named.extend(names.map(|name| [&path[..], &[name.to_owned()]].concat()));
            }
            None => named.push(path),
        }
    }
    let module_of = |mut path: Vec<String>| {
        while !modules.contains_key(&path) {
            path.pop();
        }
        path
    };
    named.into_iter().map(module_of).filter(|module| module != own).collect()
}

/// The modules that are left when those that import none of the rest are taken away, again and again.
fn above_a_circle(modules: &Modules) -> Vec<String> {
    let mut left: BTreeMap<_, _> =
        modules.keys().map(|module| (module.clone(), imports(module, modules))).collect();
    while let Some(lowest) =
        left.keys().find(|module| left[*module].iter().all(|import| !left.contains_key(import))).cloned()
    {
        left.remove(&lowest);
    }
    let describe = |(module, imports): (&Vec<String>, &BTreeSet<Vec<String>>)| {
        let imports: Vec<String> = imports
            .iter()
            .filter(|import| left.contains_key(*import))
            .map(|import| import.join("::"))
            .collect();
        format!("{} -> {imports:?}", module.join("::"))
    };
    left.iter().map(describe).collect()
}

#[test]
fn no_file_is_in_a_circle_of_imports() {
    let sources = std::fs::read_dir(crates()).unwrap().map(|entry| entry.unwrap().path().join("src"));
    for root in sources.chain(["cli/tests/commands", "input/tests/reading"].map(|tests| crates().join(tests)))
    {
        let circle = above_a_circle(&modules(&root));
        assert!(circle.is_empty(), "{}:\n{}", root.display(), circle.join("\n"));
    }
}

#[test]
fn a_circle_through_the_root_is_found() {
    let with_child = |code: &str| {
        Modules::from([
            (vec![], String::new()),
            (vec!["a".to_owned()], code.to_owned()),
            (vec!["b".to_owned()], String::new()),
        ])
    };
    assert!(above_a_circle(&with_child("use crate::b::{One, Two};")).is_empty());
    assert_eq!(above_a_circle(&with_child("use crate::{One, b};")).len(), 2);
}

/// The crates of the workspace that `name` depends on.
fn below(name: &str) -> Vec<String> {
    let manifest = std::fs::read_to_string(crates().join(name).join("Cargo.toml")).unwrap();
    let dependencies = manifest.split("\n[dependencies]\n").nth(1).unwrap_or("").split("\n[").next().unwrap();
    let names = dependencies
        .lines()
        .filter_map(|line| line.strip_prefix("robust-pricing-")?.split(['.', ' ']).next());
    names.map(String::from).collect()
}

#[test]
fn each_crate_names_only_the_crates_that_it_may() {
    let allowed: [(&str, &[&str]); 9] = [
        ("model", &[]),
        ("numerics", &[]),
        ("checker", &[]),
        ("input", &["model"]),
        ("solvers", &["model", "numerics"]),
        ("mechanisms", &["model", "numerics", "solvers"]),
        // The front ends compute through the library alone.
        ("harness", &["input", "library", "model", "output"]),
        ("python", &["input", "library", "model", "output"]),
        ("cli", &["harness", "input", "library", "model", "output"]),
    ];
    for (name, others) in allowed {
        assert_eq!(below(name), others, "{name}");
    }
}

#[test]
fn python_compiles_neither_the_command_line_nor_the_harness() {
    let locked = std::fs::read_to_string(crates().join("python/Cargo.lock")).unwrap();
    let has = |name: &str| locked.contains(&format!("name = \"{name}\""));
    assert!(
        has("robust-pricing-library") && !["clap", "plotters", "robust-pricing-harness"].into_iter().any(has)
    );
}

#[test]
fn no_two_folders_of_source_have_one_name() {
    let sources = std::fs::read_dir(crates()).unwrap().map(|entry| entry.unwrap().path().join("src"));
    let files = sources.flat_map(|root| rust_files(&root));
    let folders: BTreeSet<PathBuf> = files.map(|file| file.parent().unwrap().to_owned()).collect();
    let mut names = BTreeSet::new();
    for folder in folders.iter().filter(|folder| !folder.ends_with("src") && !folder.ends_with("tests")) {
        assert!(names.insert(folder.file_name()), "{}", folder.display());
    }
}

#[test]
fn the_python_package_has_the_version_of_the_workspace() {
    let manifest = std::fs::read_to_string(crates().join("python/Cargo.toml")).unwrap();
    assert!(manifest.contains(&format!("\nversion = \"{}\"\n", env!("CARGO_PKG_VERSION"))));
}

#[test]
fn every_source_file_that_the_docs_name_is_there() {
    let root = crates().join("..");
    let files = std::fs::read_dir(crates()).unwrap().flat_map(|entry| {
        let folder = entry.unwrap().path();
        ["src", "tests"].map(|part| folder.join(part)).into_iter().filter(|part| part.is_dir())
    });
    let files = Vec::from_iter(files.flat_map(|folder| rust_files(&folder)));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.chain([root.join("CONTRIBUTING.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for name in text.split(['`', ' ', '\n', '(', ')', '[', ']']).filter(|word| word.ends_with(".rs")) {
            assert!(
                files.iter().any(|file| file.ends_with(name.trim_start_matches("../crates/"))),
                "{}: {name}",
                page.display()
            );
        }
    }
}

/// The system's powers and logarithms differ between machines in their last bits, and the clock differs between runs.
#[test]
fn only_the_stopping_rule_reads_the_clock_and_no_search_uses_the_systems_mathematics() {
    for name in ["model", "numerics", "solvers", "mechanisms"] {
        for (path, code) in modules(&crates().join(name).join("src"))
            .iter()
            .filter(|module| !module.0.contains(&"tests".to_owned()))
        {
            let reads_the_clock = ["Instant", "SystemTime"].iter().any(|word| code.contains(word));
            assert!(!reads_the_clock || path == &["interface", "ending"], "{name}: {path:?}");
            for call in
                [".powf(", ".exp()", ".exp2()", ".ln()", ".log2()", ".log10()", ".hypot(", ".sin()", ".cos()"]
            {
                assert!(!code.contains(call), "{name}: {path:?} has {call}");
            }
        }
    }
}
