//! Cue sheets: the tracks of a disc or a tape, in one file or several.

use std::path::Path;

use crate::finding::{Code, Finding, Location};
use crate::object::Time;
use crate::{text, xml};

const MAX_BYTES: u64 = 4 << 20;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct CueSheet {
    pub credits: Credits,
    /// Each name as typed, with its line.
    pub files: Vec<(String, usize)>,
    pub tracks: Vec<CueTrack>,
}

/// What is said of a disc or a track: each keyword in capitals, with its value.
pub type Credits = Vec<(String, String)>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct CueTrack {
    pub number: u32,
    pub credits: Credits,
    /// Index 1, which follows any gap; or else its first index.
    pub start: Option<Index>,
    line: usize,
    is_sound: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Index {
    /// Among [`CueSheet::files`].
    pub file: usize,
    pub time: Time,
    pub line: usize,
}

pub fn is_named(path: &Path) -> bool {
    super::format::extension(path) == "cue"
}

pub fn credit<'a>(credits: &'a Credits, keyword: &str) -> Option<&'a str> {
    credits.iter().find(|(known, _)| known == keyword).map(|(_, value)| value.as_str())
}

impl CueSheet {
    pub fn read(path: &Path) -> Result<Self, Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        Self::parse(&text::decode_file(&bytes, None, path)?.text).map_err(|(line, message)| {
            Finding::error(Code::CueInvalid, Location::row(path, line), message)
                .with_fix("A cue sheet has a FILE line, and for each track a TRACK line and one like INDEX 01 12:34:56, in minutes, seconds and 75ths.")
        })
    }

    /// The error has a line and a sentence.
    fn parse(text: &str) -> Result<Self, (usize, String)> {
        let (mut sheet, text) = (Self::default(), text.replace("\r\n", "\n"));
        for (whole, line) in text.split(['\n', '\r']).zip(1..) {
            let whole = whole.replace(|next| !xml::is_legal(next), "");
            let (mut keyword, mut rest) = first_word(&whole);
            let is_remark = keyword == "REM";
            if is_remark {
                (keyword, rest) = first_word(rest);
            }
            match &*keyword {
                "FILE" if !is_remark => sheet.files.push((file_name(rest), line)),
                "TRACK" if !is_remark => {
                    let (number, kind) = first_word(rest);
                    let number = number.parse().unwrap_or(sheet.tracks.len() as u32 + 1);
                    let is_sound =
                        !["MODE", "CDI"].iter().any(|data| kind.to_uppercase().starts_with(data));
                    sheet.tracks.push(CueTrack { number, line, is_sound, ..CueTrack::default() });
                }
                "INDEX" if !is_remark => {
                    let (number, time) = first_word(rest);
                    let time = frames(time)
                        .ok_or((line, format!("\"{time}\" is no time of a cue sheet.")))?;
                    let track = sheet
                        .tracks
                        .last_mut()
                        .ok_or((line, "The index is in no track.".to_owned()))?;
                    if track.start.is_none() || number.parse() == Ok(1) {
                        track.start =
                            Some(Index { file: sheet.files.len().saturating_sub(1), time, line });
                    }
                }
                _ if unquoted(rest).is_empty() => {}
                _ => sheet
                    .tracks
                    .last_mut()
                    .map_or(&mut sheet.credits, |track| &mut track.credits)
                    .push((keyword, unquoted(rest).to_owned())),
            }
        }
        sheet.tracks.retain(|track| track.is_sound);
        match sheet.tracks.iter().find(|track| track.start.is_none()) {
            Some(track) => Err((
                track.line,
                format!("Track {} has no INDEX to tell where it starts.", track.number),
            )),
            None if sheet.tracks.is_empty() => {
                Err((1, "The cue sheet lists no track of sound.".to_owned()))
            }
            None => Ok(sheet),
        }
    }
}

/// In capitals, and what follows it.
fn first_word(line: &str) -> (String, &str) {
    let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
    (word.to_ascii_uppercase(), rest.trim())
}

/// Quotation marks inside a value are not escaped, so only the outer ones come off.
fn unquoted(text: &str) -> &str {
    let inner = text.strip_prefix(['"', '“']).and_then(|rest| rest.strip_suffix(['"', '”']));
    inner.unwrap_or(text).trim()
}

/// Without the type that follows it.
fn file_name(text: &str) -> String {
    let is_type = |word: &str| word.chars().all(|next| next.is_ascii_alphanumeric());
    let named = text.rsplit_once(char::is_whitespace).filter(|(_, kind)| is_type(kind));
    unquoted(named.map_or(text, |(name, _)| name.trim())).to_owned()
}

/// Minutes, seconds and frames, of which a second has 75.
fn frames(text: &str) -> Option<Time> {
    let (clock, frames) =
        text.rsplit_once(':').filter(|(clock, _)| clock.matches(':').count() == 1)?;
    Some(Time::parse(clock)? + Time::of(frames.parse().ok().filter(|frames| *frames < 75)?, 75))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_track_starts_after_its_gap_even_in_the_next_file() {
        let sheet = CueSheet::parse(
            "REM DATE 1987\rtitle Odes\rFILE \"a b.wav\" WAVE\rTRACK 01 AUDIO\rINDEX 00 00:00:00\r\
             TRACK 02 AUDIO\r\tTITLE \"The \"Trout\"\"\rINDEX 00 101:02:15\rFILE c d.wav WAVE\r\
             INDEX 01 00:01:15\rINDEX 02 00:09:00\rTRACK 03 MODE1/2352\rINDEX 01 09:00:00",
        )
        .unwrap();
        let starts =
            sheet.tracks.iter().map(|track| track.start.map(|start| (start.file, start.time)));
        assert_eq!(
            starts.collect::<Vec<_>>(),
            [Some((0, Time::ZERO)), Some((1, Time::from_millis(1200)))]
        );
        assert_eq!(sheet.files, [("a b.wav".to_owned(), 3), ("c d.wav".to_owned(), 9)]);
        assert_eq!(
            [credit(&sheet.credits, "DATE"), credit(&sheet.tracks[1].credits, "TITLE")],
            [Some("1987"), Some("The \"Trout\"")]
        );
    }

    #[test]
    fn a_fault_has_its_line() {
        for (text, line) in
            [("TRACK 1 AUDIO\nINDEX 01 00:00:75", 2), ("\n\nTRACK 1 AUDIO", 3), ("", 1)]
        {
            assert_eq!(CueSheet::parse(text).unwrap_err().0, line);
        }
    }
}
