//! Holds the code to the code map in `docs/architecture.md`: imports run one way, down the map.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

/// For each top-level module, the other top-level modules that it imports.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The top-level modules in the order of the code map, from the top down.
fn modules_in_map() -> Vec<String> {
    let manual = fs::read_to_string(project_root().join("docs/architecture.md")).unwrap();
    let rows = manual.lines().filter(|line| line.starts_with("| `src/"));
    let first_cells = rows.map(|row| row.split('|').nth(1).unwrap());

    first_cells
        .flat_map(|cell| cell.split('`'))
        .filter_map(|path| path.strip_prefix("src/"))
        .map(|name| name.trim_end_matches('/').trim_end_matches(".rs").to_owned())
        .collect()
}

/// The first name of each path that starts at `crate::`, also inside `crate::{a, b::{c, d}}`.
fn modules_named_in(code: &str) -> BTreeSet<String> {
    let first_name = |path: &str| -> String {
        path.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let mut names = BTreeSet::new();

    for path in code.split("crate::").skip(1) {
        let Some(group) = path.strip_prefix('{') else {
            names.insert(first_name(path));
            continue;
        };

        names.insert(first_name(group));

        let mut depth = 1;
        for (offset, character) in group.char_indices() {
            match character {
                '{' => depth += 1,
                '}' if depth == 1 => break,
                '}' => depth -= 1,
                ',' if depth == 1 => _ = names.insert(first_name(&group[offset + 1..])),
                _ => {}
            }
        }
    }

    names.remove("");
    names
}

fn imports_in_source() -> Imports {
    let source = project_root().join("src");
    let mut imports = Imports::new();

    for entry in WalkDir::new(&source).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(&source).unwrap();
        let is_code = path.extension().is_some_and(|extension| extension == "rs");
        if !is_code || path == Path::new("lib.rs") {
            continue;
        }

        let module = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        let text = fs::read_to_string(entry.path()).unwrap();

        // A comment may link to any module.
        let code: Vec<&str> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();

        let mut named = modules_named_in(&code.join("\n"));
        named.remove(module);
        imports.entry(module.to_owned()).or_default().append(&mut named);
    }

    imports
}

#[test]
fn the_map_lists_every_module_and_no_other() {
    let mapped: BTreeSet<String> = modules_in_map().into_iter().collect();
    let present: BTreeSet<String> = imports_in_source().into_keys().collect();

    assert_eq!(mapped, present);
}

#[test]
fn a_module_imports_only_modules_that_come_after_it_in_the_map() {
    let map = modules_in_map();
    let mut upward_imports = Vec::new();

    for (module, imported) in imports_in_source() {
        let earlier_modules = map.iter().take_while(|name| **name != module);

        for earlier in earlier_modules.filter(|name| imported.contains(*name)) {
            upward_imports.push(format!("{module} imports {earlier}"));
        }
    }

    assert_eq!(upward_imports, Vec::<String>::new());
}

#[test]
fn every_form_of_import_is_seen() {
    let code = "use crate::a::{x, y}; use crate::{b, c::{z, w},\n d,\n}; let f = crate::e::f();";

    assert_eq!(Vec::from_iter(modules_named_in(code)), ["a", "b", "c", "d", "e"]);
}
