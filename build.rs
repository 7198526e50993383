//! Embeds the OpenSeadragon that `package.json` pins, if npm can get it. Otherwise the script is
//! left empty, and pages load that version from a CDN.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

const SCRIPT: &str = "openseadragon.min.js";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=package.json");
    println!("cargo::rerun-if-env-changed=RECTO_NO_NPM");
    let version = json_text(Path::new("package.json"), "/dependencies/openseadragon")
        .ok_or("package.json pins no OpenSeadragon")?;
    println!("cargo::rustc-env=OPENSEADRAGON_VERSION={version}");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo set no OUT_DIR")?);
    let script = match env::var_os("RECTO_NO_NPM") {
        Some(_) => None,
        None => installed(Path::new("."), &version)
            .or_else(|| installed(&out, &version))
            .or_else(|| install(&out, &version)),
    };
    Ok(fs::write(out.join(SCRIPT), script.unwrap_or_default())?)
}

fn installed(prefix: &Path, version: &str) -> Option<Vec<u8>> {
    let package = prefix.join("node_modules/openseadragon");
    json_text(&package.join("package.json"), "/version").filter(|found| found == version)?;
    fs::read(package.join("build/openseadragon").join(SCRIPT)).ok()
}

fn install(prefix: &Path, version: &str) -> Option<Vec<u8>> {
    Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
        .args([
            "install",
            "--ignore-scripts",
            "--no-audit",
            "--no-fund",
            "--no-save",
            "--fetch-retries=0",
            "--fetch-timeout=20000",
        ])
        .arg(format!("openseadragon@{version}"))
        .arg("--prefix")
        .arg(prefix)
        .stdout(Stdio::null())
        .status()
        .ok()?;
    installed(prefix, version)
}

fn json_text(file: &Path, pointer: &str) -> Option<String> {
    let json: serde_json::Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
    Some(json.pointer(pointer)?.as_str()?.to_owned())
}
