//! Reads cue sheets, which list the tracks of a disc or a tape that is in one file or several.
//!
//! ```text
//! TITLE "Odes"
//! FILE "side a.wav" WAVE
//!   TRACK 01 AUDIO
//!     TITLE "The Trout"
//!     INDEX 01 00:00:00
//! ```

use std::path::Path;

use crate::finding::{Code, Finding, Location};
use crate::object::Time;
use crate::{text, xml};

/// The size of the largest cue sheet that is read.
const MAX_BYTES: u64 = 4 << 20;

/// The frames in a second of a compact disc, which are the smallest unit of a cue sheet's times.
const FRAMES_PER_SECOND: u32 = 75;

/// The content of a cue sheet.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CueSheet {
    /// What is said of the whole disc, which is all that comes before the first track.
    pub credits: Credits,
    /// The name of each recording as it was typed, with the number of its `FILE` line.
    pub files: Vec<(String, usize)>,
    /// The audio tracks, in the order given. Data tracks are left out.
    pub tracks: Vec<CueTrack>,
}

/// What is said of a disc or a track: keywords in capitals, such as `TITLE`, with their values.
///
/// Remarks count too, so `REM DATE 1987` gives the keyword `DATE`.
pub type Credits = Vec<(String, String)>;

/// One track of a cue sheet.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CueTrack {
    /// The number in the `TRACK` line. If that is unreadable, it is the track's position from 1.
    pub number: u32,
    /// What is said of this track.
    pub credits: Credits,
    /// Where the track starts: at `INDEX 01`, which follows any gap, or else at its first index.
    ///
    /// Every track has a start once the cue sheet has been read.
    pub start: Option<CuePoint>,
    /// The number of the `TRACK` line, from 1.
    line: usize,
    /// Whether the track holds audio and not computer data.
    is_audio: bool,
}

/// A point in a recording, as an `INDEX` line gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CuePoint {
    /// The position of the recording in [`CueSheet::files`].
    pub file: usize,
    /// The time from the start of that recording.
    pub time: Time,
    /// The number of the `INDEX` line, from 1.
    pub line: usize,
}

/// Returns whether `path` has the extension of a cue sheet.
pub fn has_cue_extension(path: &Path) -> bool {
    super::format::extension(path) == "cue"
}

/// Returns the first value that `credits` has for `keyword`, which must be in capitals.
pub fn credit<'a>(credits: &'a Credits, keyword: &str) -> Option<&'a str> {
    credits.iter().find(|(known, _)| known == keyword).map(|(_, value)| value.as_str())
}

impl CueSheet {
    /// Reads a cue sheet. It must have an audio track, and each such track must have an index.
    pub fn read(path: &Path) -> Result<Self, Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        let decoded = text::decode_file(&bytes, None, path)?;
        Self::parse(&decoded.text).map_err(|ParseError { line, message }| {
            let fix = "A cue sheet has a FILE line, and for each track a TRACK line and one like \
                INDEX 01 12:34:56, in minutes, seconds and 75ths.";
            Finding::error(Code::CueInvalid, Location::row(path, line), message).with_fix(fix)
        })
    }

    /// Parses the text of a cue sheet.
    fn parse(text: &str) -> Result<Self, ParseError> {
        let text = text.replace("\r\n", "\n");
        let mut sheet = Self::default();
        for (content, line) in text.split(['\n', '\r']).zip(1..) {
            let content = content.replace(|character| !xml::is_legal(character), "");
            sheet.add_line(&content, line)?;
        }

        sheet.tracks.retain(|track| track.is_audio);
        if let Some(track) = sheet.tracks.iter().find(|track| track.start.is_none()) {
            let message = format!("Track {} has no INDEX to tell where it starts.", track.number);
            return Err(ParseError { line: track.line, message });
        }
        if sheet.tracks.is_empty() {
            let message = "The cue sheet lists no track of sound.".to_owned();
            return Err(ParseError { line: 1, message });
        }
        Ok(sheet)
    }

    /// Adds what one line says. `line` is its number.
    fn add_line(&mut self, content: &str, line: usize) -> Result<(), ParseError> {
        let (keyword, arguments) = split_first_word(content);
        match keyword.as_str() {
            "FILE" => self.files.push((file_name(arguments), line)),
            "TRACK" => self.add_track(arguments, line),
            "INDEX" => self.add_index(arguments, line)?,
            "REM" => {
                let (remark_keyword, value) = split_first_word(arguments);
                self.add_credit(remark_keyword, value);
            }
            _ => self.add_credit(keyword, arguments),
        }
        Ok(())
    }

    /// Starts a track from the arguments of a `TRACK` line, such as `01 AUDIO`.
    fn add_track(&mut self, arguments: &str, line: usize) {
        let (number, track_type) = split_first_word(arguments);
        let number = number.parse().unwrap_or(self.tracks.len() as u32 + 1);
        let track_type = track_type.to_uppercase();
        let is_data = track_type.starts_with("MODE") || track_type.starts_with("CDI");
        self.tracks.push(CueTrack { number, line, is_audio: !is_data, ..CueTrack::default() });
    }

    /// Gives the current track the arguments of an `INDEX` line, such as `01 12:34:56`.
    fn add_index(&mut self, arguments: &str, line: usize) -> Result<(), ParseError> {
        let (number, time) = split_first_word(arguments);
        let Some(time) = parse_time(time) else {
            let message = format!("\"{time}\" is no time of a cue sheet.");
            return Err(ParseError { line, message });
        };
        let Some(track) = self.tracks.last_mut() else {
            return Err(ParseError { line, message: "The index is in no track.".to_owned() });
        };

        if track.start.is_none() || number.parse() == Ok(1) {
            let file = self.files.len().saturating_sub(1);
            track.start = Some(CuePoint { file, time, line });
        }
        Ok(())
    }

    /// Adds a credit to the current track, or to the disc if no track has begun.
    fn add_credit(&mut self, keyword: String, value: &str) {
        let value = unquote(value);
        if value.is_empty() {
            return;
        }

        let credits = match self.tracks.last_mut() {
            Some(track) => &mut track.credits,
            None => &mut self.credits,
        };
        credits.push((keyword, value.to_owned()));
    }
}

/// Why a cue sheet cannot be used.
#[derive(Debug)]
struct ParseError {
    /// The number of the line at fault, from 1.
    line: usize,
    /// A sentence that says what is wrong.
    message: String,
}

/// Returns the first word of `text` in capitals, and the trimmed rest.
fn split_first_word(text: &str) -> (String, &str) {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word.to_ascii_uppercase(), rest.trim())
}

/// Removes the quotation marks around a value. Those inside it are not escaped, and they stay.
fn unquote(text: &str) -> &str {
    let inner = text.strip_prefix(['"', '“']).and_then(|rest| rest.strip_suffix(['"', '”']));
    inner.unwrap_or(text).trim()
}

/// Returns the name in the arguments of a `FILE` line: `"a b.wav" WAVE` gives `a b.wav`.
fn file_name(arguments: &str) -> String {
    let name = match arguments.rsplit_once(char::is_whitespace) {
        Some((name, file_type)) if file_type.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            name.trim()
        }
        _ => arguments,
    };
    unquote(name).to_owned()
}

/// Parses a time in minutes, seconds and frames, such as `12:34:56`. A second has 75 frames.
fn parse_time(text: &str) -> Option<Time> {
    let (minutes_and_seconds, frames) = text.rsplit_once(':')?;
    if minutes_and_seconds.matches(':').count() != 1 {
        return None;
    }

    let whole_seconds = Time::parse(minutes_and_seconds)?;
    let frames = frames.parse().ok()?;
    if frames >= u64::from(FRAMES_PER_SECOND) {
        return None;
    }
    Some(whole_seconds + Time::of(frames, FRAMES_PER_SECOND))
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
        assert_eq!(credit(&sheet.credits, "DATE"), Some("1987"));
        assert_eq!(credit(&sheet.tracks[1].credits, "TITLE"), Some("The \"Trout\""));
    }

    #[test]
    fn a_fault_has_its_line() {
        for (text, line) in
            [("TRACK 1 AUDIO\nINDEX 01 00:00:75", 2), ("\n\nTRACK 1 AUDIO", 3), ("", 1)]
        {
            assert_eq!(CueSheet::parse(text).unwrap_err().line, line);
        }
    }
}
