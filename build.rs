//! Embeds the version of OpenSeadragon that `package.json` pins, if npm can get it.
//!
//! Otherwise, or if `RECTO_NO_NPM` is set, the embedded script is left empty, and pages load that
//! version from a CDN.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// The script's file name, both in the npm package and in cargo's output folder.
const SCRIPT: &str = "openseadragon.min.js";

/// The options for `npm install`. It runs no package's scripts, and gives up soon without a
/// network.
const NPM_OPTIONS: [&str; 6] = [
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--no-save",
    "--fetch-retries=0",
    "--fetch-timeout=20000",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=package.json");
    println!("cargo::rerun-if-env-changed=RECTO_NO_NPM");

    let version = read_json_string(Path::new("package.json"), "/dependencies/openseadragon")
        .ok_or("package.json pins no OpenSeadragon")?;
    println!("cargo::rustc-env=OPENSEADRAGON_VERSION={version}");

    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo set no OUT_DIR")?);
    let script = match env::var_os("RECTO_NO_NPM") {
        Some(_) => None,
        None => read_installed_script(Path::new("."), &version)
            .or_else(|| read_installed_script(&out_dir, &version))
            .or_else(|| install_script(&out_dir, &version)),
    };

    fs::write(out_dir.join(SCRIPT), script.unwrap_or_default())?;
    Ok(())
}

/// Returns the script from the `node_modules` in `prefix`, if this very version is installed there.
fn read_installed_script(prefix: &Path, version: &str) -> Option<Vec<u8>> {
    let package = prefix.join("node_modules/openseadragon");

    let installed_version = read_json_string(&package.join("package.json"), "/version")?;
    if installed_version != version {
        return None;
    }

    fs::read(package.join("build/openseadragon").join(SCRIPT)).ok()
}

/// Installs OpenSeadragon into `prefix` with npm, and returns its script. Returns None if that
/// fails.
fn install_script(prefix: &Path, version: &str) -> Option<Vec<u8>> {
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };

    // Cargo reads a build script's standard output as instructions, so npm must not write there.
    Command::new(npm)
        .arg("install")
        .args(NPM_OPTIONS)
        .arg(format!("openseadragon@{version}"))
        .arg("--prefix")
        .arg(prefix)
        .stdout(Stdio::null())
        .status()
        .ok()?;

    read_installed_script(prefix, version)
}

/// Returns the string at a JSON Pointer in a JSON file, or None if there is none.
fn read_json_string(file: &Path, pointer: &str) -> Option<String> {
    let bytes = fs::read(file).ok()?;
    let json: serde_json::Value = serde_json::from_slice(&bytes).ok()?;

    Some(json.pointer(pointer)?.as_str()?.to_owned())
}
