//! Snapshots of what Recto makes of the sample objects: the plan, the METS, the manifests and the
//! OAI-PMH records.
//!
//! They show any change in these outputs as a diff. After a change that is meant, write them anew
//! with `INSTA_UPDATE=always cargo test snapshots`, and read the diff before you commit it.

use std::fmt::Write;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::harness::{Lab, Server, samples, tags};

const BASE_URL: &str = "https://library.example.org";

/// This sample is a 3D model. It has no page or recording for a manifest to show.
const SAMPLE_WITHOUT_MANIFEST: &str = "stage-playhouse-model";

/// A lab with a copy of the samples in `samples/`, so that no output names the checkout's path.
fn lab_with_samples() -> Lab {
    let lab = Lab::with(&[]);

    lab.copy(samples(), "samples");
    lab
}

/// Compares `text` with the file `tests/e2e/snapshots/NAME.snap`.
#[track_caller]
fn assert_snapshot(name: &str, text: &str) {
    let text = text.replace(concat!("Recto ", env!("CARGO_PKG_VERSION")), "Recto [version]");

    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn pretty(json: &Value) -> String {
    serde_json::to_string_pretty(json).unwrap()
}

/// The package's METS, with placeholders for the checksums and sizes of its derivatives. Those
/// depend on the JPEG encoder's version and on the processor.
fn stored_mets(lab: &Lab, id: &str) -> String {
    let mut mets = lab.text(&format!("packages/{id}/data/mets.xml"));

    for (path, bytes) in lab.files(&format!("packages/{id}/data")) {
        if !path.starts_with("service/") {
            continue;
        }

        let checksum = Sha256::digest(&bytes).iter().fold(String::new(), |mut hex, byte| {
            write!(hex, "{byte:02x}").unwrap();
            hex
        });

        mets = mets
            .replace(&checksum, "[checksum]")
            .replace(&format!("SIZE=\"{}\"", bytes.len()), "SIZE=\"[size]\"")
            .replace(&format!("size>{}<", bytes.len()), "size>[size]<");
    }

    mets
}

/// The answer to `ListRecords` in one metadata format, with a placeholder for the time of asking.
fn oai_records(server: &Server, metadata_prefix: &str) -> String {
    let answer = server.text(&format!("/oai?verb=ListRecords&metadataPrefix={metadata_prefix}"));
    let response_date = tags(&answer, "responseDate")[0];

    answer.replace(response_date, "[now]")
}

#[test]
fn the_dry_run_of_the_samples_is_unchanged() {
    let result = lab_with_samples().json(&["pack", "samples", "--dry-run"], 0);

    assert_snapshot("dry-run", &pretty(&result));
}

#[test]
fn the_mets_manifests_and_records_of_the_samples_are_unchanged() {
    let lab = lab_with_samples();
    let result = lab.json(&["pack", "samples"], 0);
    let server = lab.start(&["serve", "--base-url", BASE_URL]);

    for object in result["objects"].as_array().unwrap() {
        let id = object["id"].as_str().unwrap();
        assert_snapshot(&format!("mets-{id}"), &stored_mets(&lab, id));

        if id != SAMPLE_WITHOUT_MANIFEST {
            let manifest = server.json(&format!("/objects/{id}/manifest.json"));
            assert_snapshot(&format!("manifest-{id}"), &pretty(&manifest));
        }
    }

    let version_2 = server.json("/v2/objects/little-suite/manifest.json");
    assert_snapshot("manifest-v2-little-suite", &pretty(&version_2));

    for metadata_prefix in ["oai_dc", "oai_qdc", "mods"] {
        assert_snapshot(&format!("oai-{metadata_prefix}"), &oai_records(&server, metadata_prefix));
    }
}
