//! Tests Recto's container readers on small files, which are built here and then damaged at random.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// Builds an EBML element, with a size of two bytes.
fn element(id: u64, content: &[u8]) -> Vec<u8> {
    let id = id.to_be_bytes().into_iter().skip_while(|byte| *byte == 0);
    let size = (0x4000 | content.len() as u16).to_be_bytes();
    id.chain(size).chain(content.iter().copied()).collect()
}

/// Builds a Matroska chapter that starts at `seconds`, with `subchapters` inside it.
fn chapter(title: &str, seconds: u64, subchapters: &[u8]) -> Vec<u8> {
    let start = element(0x91, &(seconds * 1_000_000_000).to_be_bytes());
    let display = element(0x80, &element(0x85, title.as_bytes()));
    element(0xb6, &[&start, &display, subchapters].concat())
}

/// Builds a live `WebM` recording of 50 frames, 100 ms apart. It has nested chapters, and states
/// neither its size nor its duration.
fn matroska() -> Vec<u8> {
    let header = element(0x1a45_dfa3, &element(0x4282, b"webm"));
    let open_segment = b"\x18\x53\x80\x67\xff".to_vec();

    // Track 1 is VP8 video of 64 by 48 pixels.
    let video = element(0xe0, &[element(0xb0, &[64]), element(0xba, &[48])].concat());
    let track = [element(0xd7, &[1]), element(0x83, &[1]), element(0x86, b"V_VP8"), video].concat();
    let tracks = element(0x1654_ae6b, &element(0xae, &track));

    let edition = element(0x45b9, &chapter("Act", 1, &chapter("Scene", 2, &[])));
    let chapters = element(0x1043_a770, &edition);

    let open_cluster = b"\x1f\x43\xb6\x75\xff".to_vec();
    let blocks = (0..50_u16).flat_map(|frame| {
        element(0xa3, &[&[0x81][..], &(frame * 100).to_be_bytes(), &[0; 4]].concat())
    });

    [header, open_segment, tracks, chapters, open_cluster, blocks.collect()].concat()
}

/// Builds a WAV file as a recorder leaves it when its battery dies: both sizes are still zero.
///
/// It has three seconds of 16-bit mono sound at 100 Hz.
fn unfinished_wave() -> Vec<u8> {
    let format = [16, 0x1_0001_u32, 100, 200, 0x10_0002].map(u32::to_le_bytes).concat();
    [&b"RIFF\0\0\0\0WAVEfmt "[..], &format, b"data\0\0\0\0", &[1; 600]].concat()
}

/// Builds an AIFF file with two seconds of 8-bit mono sound at 100 Hz, and a marker in the middle.
fn aiff() -> Vec<u8> {
    let common = b"COMM\0\0\0\x12\0\x01\0\0\0\xc8\0\x08\x40\x05\xc8\0\0\0\0\0\0\0";
    let markers = b"MARK\0\0\0\x0c\0\x01\0\x01\0\0\0\x64\x03Air";
    [&b"FORM\0\0\0\0AIFF"[..], common, markers, b"SSND\0\0\0\xd0", &[0; 208]].concat()
}

/// Reads the film among the sample objects.
fn mp4() -> Vec<u8> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/sample-objects/harbour-film/harbour-film.mp4");
    std::fs::read(path).unwrap()
}

/// Reads the headers of a file in memory, and drops any warnings.
fn read(container: Container, bytes: &Vec<u8>) -> Result<Probe> {
    read_headers(container, bytes, &Warnings::default())
}

#[test]
fn a_live_webm_is_measured_by_its_blocks_and_keeps_its_nested_chapters() {
    let Probe { facts, marks, .. } = read(Container::Matroska, &matroska()).unwrap();
    assert_eq!((facts.duration.millis(), facts.video.unwrap().frame_rate), (5000, Some(10.0)));
    assert_eq!((&*marks[0].marks[0].title, marks[0].marks[0].start.millis()), ("Scene", 2000));
}

#[test]
fn an_unfinished_wave_is_taken_whole_with_a_warning() {
    let warnings = Warnings::default();
    let probe = read_headers(Container::Wave, &unfinished_wave(), &warnings).unwrap();
    assert_eq!((probe.facts.duration.millis(), warnings.findings(Path::new("a")).len()), (3000, 1));
}

#[test]
fn an_aiff_has_its_rate_and_its_markers() {
    let Probe { facts, marks, .. } = read(Container::Aiff, &aiff()).unwrap();
    assert_eq!((facts.duration.millis(), facts.codecs()), (2000, "pcm_s8".to_owned()));
    assert_eq!((&*marks[0].title, marks[0].start.millis()), ("Air", 1000));
}

proptest! {
    #![proptest_config(Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn damage_gives_an_error_or_facts_and_never_a_panic(
        kind in 0..4_usize,
        changes in prop::collection::vec(
            (any::<usize>(), prop_oneof![Just(0), Just(255), any::<u8>()], 1..9_usize),
            1..6,
        ),
    ) {
        let (container, make): (Container, fn() -> Vec<u8>) = [
            (Container::Wave, unfinished_wave as fn() -> _),
            (Container::Aiff, aiff),
            (Container::Matroska, matroska),
            (Container::Mp4, mp4),
        ][kind];

        let mut bytes = make();
        let header_size = bytes.windows(4).position(|name| name == b"mdat").unwrap_or(bytes.len().min(200));
        for (offset, byte, run_length) in changes {
            bytes.iter_mut().skip(offset % header_size).take(run_length).for_each(|old| *old = byte);
        }

        match read(container, &bytes) {
            Ok(probe) => prop_assert!(probe.samples.is_none_or(|samples| samples.range.end <= bytes.len() as u64)),
            Err(error) => prop_assert!(matches!(error, MediaError::Damaged(_) | MediaError::TooLarge(_))),
        }
    }

    #[test]
    fn any_bytes_are_safe_as_a_codecs_record(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        for name in ["h264", "hevc", "av1", "ffv1", "vp9"] {
            let mut video = crate::object::VideoFacts { codec: name.to_owned(), ..<_>::default() };
            codec::apply_video_config(&mut video, &bytes);
            codec::apply_first_frame(&mut video, &bytes);
            prop_assert_eq!(video.codec, name);
        }
    }
}
