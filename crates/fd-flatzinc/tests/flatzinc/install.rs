//! The solver configuration and library on disk.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use fd_flatzinc::install;
use tempfile::TempDir;

fn listing(folder: &Path) -> BTreeSet<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_whole_library_is_embedded() {
    let folder = TempDir::new().unwrap();
    let executable = r#"/a "b"\c/fzn-oet"#;
    let path = install(&folder.path().join("new/solvers"), executable.as_ref()).unwrap();
    let solver: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    assert_eq!(solver["executable"], executable);
    let library = path.with_file_name(solver["mznlib"].as_str().unwrap());
    assert_eq!(listing(&library), listing(&Path::new(env!("CARGO_MANIFEST_DIR")).join("mznlib")));
}

#[test]
fn installing_again_replaces_only_our_files() {
    let folder = TempDir::new().unwrap();
    let library = folder.path().join("oet-lib");
    install(folder.path(), "old".as_ref()).unwrap();
    fs::copy(library.join("oet.mzn"), library.join("fzn_dropped.mzn")).unwrap();
    fs::write(library.join("mine.mzn"), "% mine").unwrap();
    fs::write(folder.path().join("other.msc"), "{}").unwrap();

    let path = install(folder.path(), "new".as_ref()).unwrap();
    assert!(fs::read_to_string(path).unwrap().contains(r#""executable": "new""#));
    assert!(library.join("mine.mzn").exists() && !library.join("fzn_dropped.mzn").exists());
    assert_eq!(Vec::from_iter(listing(folder.path())), ["oet-lib", "oet.msc", "other.msc"]);
}

#[test]
fn a_foreign_file_in_the_way_stops_everything() {
    let folder = TempDir::new().unwrap();
    let (path, text) = (folder.path().join("oet.msc"), r#"{"id": "com.example.oet"}"#);
    fs::write(&path, text).unwrap();
    let error = install(folder.path(), "fzn-oet".as_ref()).unwrap_err().to_string();
    assert!(error.contains("oet.msc: another file has this name"), "{error}");
    assert_eq!(fs::read_to_string(path).unwrap(), text);
    assert_eq!(listing(folder.path()).len(), 1);
}
