//! Our own readers, on small files that are built here and then damaged at random.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn element(id: u64, content: &[u8]) -> Vec<u8> {
    let id = id.to_be_bytes().into_iter().skip_while(|byte| *byte == 0);
    id.chain((0x4000 | content.len() as u16).to_be_bytes()).chain(content.iter().copied()).collect()
}

fn chapter(title: &str, seconds: u64, inner: &[u8]) -> Vec<u8> {
    let (start, display) =
        ((seconds * 1_000_000_000).to_be_bytes(), element(0x85, title.as_bytes()));
    element(0xb6, &[&element(0x91, &start), &element(0x80, &display), inner].concat())
}

/// A live recording: no size, no duration, and nested chapters.
fn matroska() -> Vec<u8> {
    let video = element(0xe0, &[element(0xb0, &[64]), element(0xba, &[48])].concat());
    let track = [element(0xd7, &[1]), element(0x83, &[1]), element(0x86, b"V_VP8"), video].concat();
    let blocks = (0..50_u16).flat_map(|frame| {
        element(0xa3, &[&[0x81][..], &(frame * 100).to_be_bytes(), &[0; 4]].concat())
    });
    [
        element(0x1a45_dfa3, &element(0x4282, b"webm")),
        b"\x18\x53\x80\x67\xff".to_vec(),
        element(0x1654_ae6b, &element(0xae, &track)),
        element(0x1043_a770, &element(0x45b9, &chapter("Act", 1, &chapter("Scene", 2, &[])))),
        b"\x1f\x43\xb6\x75\xff".to_vec(),
        blocks.collect(),
    ]
    .concat()
}

/// As a recorder leaves it when its battery dies: both sizes are still zero.
fn unfinished_wave() -> Vec<u8> {
    let format = [16, 0x1_0001_u32, 100, 200, 0x10_0002].map(u32::to_le_bytes).concat();
    [&b"RIFF\0\0\0\0WAVEfmt "[..], &format, b"data\0\0\0\0", &[1; 600]].concat()
}

fn aiff() -> Vec<u8> {
    let common = b"COMM\0\0\0\x12\0\x01\0\0\0\xc8\0\x08\x40\x05\xc8\0\0\0\0\0\0\0";
    let markers = b"MARK\0\0\0\x0c\0\x01\0\x01\0\0\0\x64\x03Air";
    [&b"FORM\0\0\0\0AIFF"[..], common, markers, b"SSND\0\0\0\xd0", &[0; 208]].concat()
}

fn mp4() -> Vec<u8> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/sample-objects/harbour-film/harbour-film.mp4");
    std::fs::read(path).unwrap()
}

fn read(container: Container, bytes: &Vec<u8>) -> Result<Probe> {
    headers(container, bytes, &Warnings::default())
}

#[test]
fn a_live_webm_is_measured_by_its_blocks_and_keeps_its_nested_chapters() {
    let Probe { facts, marks, .. } = read(Container::Matroska, &matroska()).unwrap();
    assert_eq!((facts.duration.millis(), facts.video.unwrap().frame_rate), (5000, Some(10.0)));
    assert_eq!((&*marks[0].marks[0].title, marks[0].marks[0].start.millis()), ("Scene", 2000));
}

#[test]
fn an_unfinished_wave_is_taken_whole_with_a_warning() {
    let slips = Warnings::default();
    let probe = headers(Container::Wave, &unfinished_wave(), &slips).unwrap();
    assert_eq!((probe.facts.duration.millis(), slips.findings(Path::new("a")).len()), (3000, 1));
}

#[test]
fn an_aiff_has_its_rate_and_its_markers() {
    let Probe { facts, marks, .. } = read(Container::Aiff, &aiff()).unwrap();
    assert_eq!((facts.duration.millis(), facts.codecs()), (2000, "pcm_s8".to_owned()));
    assert_eq!((&*marks[0].title, marks[0].start.millis()), ("Air", 1000));
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damage_gives_a_fault_or_facts_and_never_a_panic(
        kind in 0..4_usize,
        changes in prop::collection::vec((any::<usize>(), prop_oneof![Just(0), Just(255), any::<u8>()], 1..9_usize), 1..6),
    ) {
        let (container, make): (Container, fn() -> Vec<u8>) = [
            (Container::Wave, unfinished_wave as fn() -> _),
            (Container::Aiff, aiff),
            (Container::Matroska, matroska),
            (Container::Mp4, mp4),
        ][kind];
        let mut bytes = make();
        let header = bytes.windows(4).position(|name| name == b"mdat").unwrap_or(bytes.len().min(200));
        for (place, byte, run) in changes {
            bytes.iter_mut().skip(place % header).take(run).for_each(|old| *old = byte);
        }
        match read(container, &bytes) {
            Ok(probe) => prop_assert!(probe.samples.is_none_or(|samples| samples.range.end <= bytes.len() as u64)),
            Err(fault) => prop_assert!(matches!(fault, MediaError::Damaged(_) | MediaError::TooLarge(_))),
        }
    }

    #[test]
    fn any_bytes_are_safe_as_a_codecs_record(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        for name in ["h264", "hevc", "av1", "ffv1", "vp9"] {
            let mut video = crate::object::VideoFacts { codec: name.to_owned(), ..<_>::default() };
            codec::configure(&mut video, &bytes);
            codec::first_frame(&mut video, &bytes);
            prop_assert_eq!(video.codec, name);
        }
    }
}
