//! Recordings as masters, their copies and their captions, with no `FFmpeg`.

use crate::harness::{Lab, assert_has, chunk, each, places, samples, wav};

const VTT: &str = "WEBVTT\n\n00:00.500 --> 00:01.500\n<v Chair>Order & <b>order</b> <script>\n";

fn sample(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{path}", samples())).unwrap()
}

#[test]
fn a_master_that_browsers_play_is_served_as_it_is_with_its_peaks() {
    let lab = Lab::with(&[]);
    let server = lab.write("talk/a.wav", wav(4, &[])).publish("talk", &[]);
    let canvas = &server.json("/objects/talk/manifest.json")["items"][0];
    let body = &canvas["items"][0]["items"][0]["body"];
    assert_eq!((canvas["duration"].as_f64(), body["type"].as_str()), (Some(4.0), Some("Sound")));
    assert_eq!(server.get(body["id"].as_str().unwrap()).body, wav(4, &[]));
    let peaks = server.get(canvas["seeAlso"][0]["id"].as_str().unwrap()).body;
    let highs: Vec<i16> =
        peaks[20..].chunks(4).map(|pair| i16::from_le_bytes([pair[2], pair[3]])).collect();
    assert!(highs.is_sorted() && highs[0] < 100 && highs[highs.len() - 1] > 32_700);
    assert_has(
        &server.text("/objects/talk/mets.xml"),
        &["<amd:samplingFrequency>8<", "<amd:duration>00:00:04.000<", "TYPE=\"track\""],
    );
}

#[test]
fn a_supplied_copy_is_played_and_the_master_is_a_download() {
    for (master, copy) in [
        ("a.wav", "access/a.flac"),
        ("t1_pm.wav", "t1_access.flac"),
        ("masters/x.wav", "web/y.flac"),
    ] {
        let (lab, flac) = (Lab::with(&[]), sample("winter-concert/side-b.flac"));
        lab.write(&format!("tape/{master}"), wav(30, &[])).write(&format!("tape/{copy}"), &flac);
        let server = lab.publish("tape", &[]);
        let canvases = &server.json("/objects/tape/manifest.json")["items"];
        let [played] = each(canvases, "/items/0/items/0/body/id")[..] else { panic!("{canvases}") };
        assert!(server.get(played).body == flac, "{copy}");
        assert!(each(canvases, "/rendering/0/id")[0].ends_with(master));
        assert_eq!(lab.json(&["pack", "tape"], 0)["summary"]["unchanged"], 1);
    }
}

#[test]
fn a_master_that_browsers_do_not_play_is_packed_with_a_warning() {
    let (lab, mut alaw) = (Lab::with(&[]), wav(1, &[]));
    alaw[20] = 6;
    lab.write("tape/a.wav", alaw).write("film/a.avi", b"RIFF\0\0\0\0AVI LIST");
    let result = lab.json(&["pack", "tape", "film"], 0);
    assert_eq!(places(&result, "playable-missing").len(), 2);
    assert_has(&result.to_string(), &["Install FFmpeg"]);
    let server = lab.start(&["serve"]);
    assert_has(
        &server.text("/objects/tape"),
        &["no copy that a browser can play", "files/master/a.wav"],
    );
    assert_has(&server.text("/objects/film"), &["files/master/a.avi"]);
}

#[test]
fn a_view_only_recording_gives_out_neither_its_master_nor_a_lossless_copy() {
    let lab = Lab::with(&[]);
    lab.write("tape/recto.toml", "access = 'view-only'").write("tape/a.vtt", VTT);
    lab.write("tape/a.wav", wav(30, &[])).write("tape/b.wav", wav(2, &[]));
    let server =
        lab.write("tape/access/a.flac", sample("winter-concert/side-b.flac")).publish("tape", &[]);
    let statuses = [
        "master/a.wav",
        "master/b.wav",
        "text/a.vtt",
        "service/supplied/access/a.flac",
        "service/a.1.vtt",
    ]
    .map(|path| server.get(&format!("/objects/tape/files/{path}")).status);
    // A lossless copy is as good as the master.
    assert_eq!(statuses, [404, 404, 404, 404, 200]);
    assert!(server.documents("tape").iter().all(|text| !text.contains("master/")));
}

#[test]
fn captions_find_their_recording_and_their_language_and_stay_text() {
    let lab = Lab::with(&[]);
    lab.write("talk/a.wav", wav(2, &[]))
        .write("talk/b.wav", wav(3, &[]))
        .write("talk/a_Captions.vtt", VTT);
    lab.write(
        "talk/subtitles/B.fr.srt",
        b"1\r\n00:00:01,000 --> 00:00:02,000\r\nD\xe9j\xe0\r\n\r\n2\r\n00:00:61,000 --> 0\r\nx",
    );
    let result = lab.write("talk/c.vtt", VTT).json(&["pack", "talk"], 0);
    assert_eq!(
        [places(&result, "captions-invalid"), places(&result, "captions-unmatched")],
        [["6 -"], ["null -"]]
    );
    let server = lab.start(&["serve"]);
    let captions =
        &server.json("/objects/talk/manifest.json")["items"][1]["annotations"][0]["items"][0];
    assert_eq!([&captions["motivation"], &captions["body"]["language"]], ["supplementing", "fr"]);
    assert_eq!(
        server.text(captions["body"]["id"].as_str().unwrap()),
        "WEBVTT\n\n00:00:01.000 --> 00:00:02.000\nDéjà\n"
    );
    assert_has(
        &server.text("/objects/talk"),
        &["<b>Chair</b> Order &#38; order &#60;script&#62;", "?track=1&amp;t=0.5"],
    );
    assert_has(&server.text("/objects/talk?track=2"), &["lang=\"fr\"", "Déjà"]);
}

#[test]
fn a_damaged_recording_fails_only_its_own_object() {
    let (lab, mut flac) = (Lab::with(&[]), sample("winter-concert/side-b.flac"));
    flac[200_000..200_100].fill(0);
    lab.write("all/cut.wav", &wav(2, &[])[..9000])
        .write("all/noise.mp3", "not sound")
        .write("all/holed.flac", flac);
    lab.write("all/short.mp4", &sample("harbour-film/harbour-film.mp4")[..100_000])
        .write("all/sound.wav", wav(1, &[]));
    let result = lab.json(&["pack", "all", "--layout", "each-file"], 1);
    assert_eq!(
        each(&result["objects"], "/status"),
        ["failed", "failed", "failed", "failed", "packed"]
    );
    assert_eq!(places(&result, "master-damaged").len(), 4);
}

#[test]
fn inspect_gives_a_broadcast_waves_fields_and_a_videos_facts() {
    let (lab, mut bext) = (Lab::with(&[]), vec![0; 602]);
    bext[..5].copy_from_slice(b"Caf\xe9\x07");
    bext.extend(b"A=ANALOGUE\r\nA=PCM\r\n");
    let title = [b"INFO", &chunk("INAM", b"Talk\0")[..]].concat();
    let found = lab
        .write("a.dat", wav(1, &[("bext", bext), ("LIST", title)]))
        .json(&["inspect", "a.dat"], 0);
    assert_eq!(
        [
            &found["bext"]["Description"],
            &found["bext"]["CodingHistory"],
            &found["title"],
            &found["mime"]
        ],
        ["Café", "A=ANALOGUE\nA=PCM", "Talk", "audio/x-wav"]
    );
    assert_eq!(each(&found["findings"], "/code"), ["wrong-extension"]);
    let found = lab.json(&["inspect", &format!("{}/harbour-film/harbour-film.mp4", samples())], 0);
    assert_eq!([&found["stored_width"], &found["frame_rate"], &found["duration_s"]], [640, 25, 16]);
    assert_eq!(
        (found["compression"].as_str(), each(&found["marks"], "/title").len()),
        (Some("h264+aac"), 3)
    );
}
