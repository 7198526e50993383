//! Captions: `WebVTT` and `SubRip` as people save them, and the clean `WebVTT` that players get.

use std::fmt::Write;
use std::path::Path;

use crate::finding::{Code, Finding, Location};
use crate::object::Time;
use crate::{text, xml};

pub const MIME: &str = "text/vtt";
const MAX_BYTES: u64 = 32 << 20;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Captions {
    /// As the file states it.
    pub language: Option<String>,
    /// In order of time.
    pub cues: Vec<Cue>,
    /// The lines whose times make no sense.
    faults: Vec<usize>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Cue {
    pub start: Time,
    pub end: Time,
    pub speaker: Option<String>,
    /// Without markup.
    pub text: String,
    /// As `WebVTT` has it, with only the tags that it knows.
    markup: String,
    settings: String,
}

pub fn is_named(path: &Path) -> bool {
    matches!(&*super::format::extension(path), "vtt" | "webvtt" | "srt")
}

impl Captions {
    /// With a warning, if some of it had to be left out.
    pub fn read(path: &Path) -> Result<(Self, Option<Finding>), Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        let captions = Self::parse(&text::decode_file(&bytes, None, path)?.text);
        let fix = "Write the times like 00:01:02.500 --> 00:01:05.000, with the text below them.";
        let place = Location { row: captions.faults.first().copied(), ..path.into() };
        if captions.cues.is_empty() {
            return Err(Finding::error(
                Code::CaptionsInvalid,
                place,
                "The file holds no caption with times and text.",
            )
            .with_fix(fix));
        }
        let fault = (!captions.faults.is_empty()).then(|| {
            let message = format!(
                "The times of this caption cannot be read, or end before they start, so it is not shown: {} in all.",
                crate::wording::count(captions.faults.len(), "such caption")
            );
            Finding::warning(Code::CaptionsInvalid, place, message).with_fix(fix)
        });
        Ok((captions, fault))
    }

    pub fn parse(text: &str) -> Self {
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<&str> = text.lines().map(str::trim).collect();
        let mut captions = Self::default();
        let is_timing = |line: &str| {
            line.contains("-->") && line.starts_with(|first: char| first.is_ascii_digit())
        };
        for (index, line) in lines.iter().enumerate() {
            let stated = line.trim_start_matches("NOTE").trim().split_once(':');
            if let Some((key, tag)) = stated.filter(|_| captions.cues.is_empty())
                && key.eq_ignore_ascii_case("language")
            {
                captions.language = Some(tag.trim().to_owned());
            }
            if !is_timing(line) {
                continue;
            }
            let below = &lines[index + 1..];
            let mut length =
                below.iter().take_while(|line| !line.is_empty() && !is_timing(line)).count();
            // With no blank line between, the last line may be the next caption's number.
            if below.get(length).is_some_and(|next| is_timing(next)) && length > 0 {
                length -= usize::from(below[length - 1].parse::<u32>().is_ok());
            }
            match Cue::new(line, &below[..length]) {
                Some(cue) if cue.text.is_empty() => {}
                Some(cue) => captions.cues.push(cue),
                None => captions.faults.push(index + 1),
            }
        }
        captions.cues.sort_by_key(|cue| cue.start);
        captions
    }

    pub fn to_webvtt(&self) -> String {
        self.cues.iter().fold("WEBVTT\n".to_owned(), |mut text, cue| {
            let Cue { start, end, settings, markup, .. } = cue;
            _ = write!(text, "\n{} --> {}{settings}\n{markup}\n", start.exact(), end.exact());
            text
        })
    }
}

impl Cue {
    fn new(timing: &str, lines: &[&str]) -> Option<Self> {
        const SETTINGS: [&str; 5] = ["vertical:", "line:", "position:", "size:", "align:"];
        let (start, rest) = timing.split_once("-->")?;
        let mut words = rest.split_whitespace();
        let (start, end) = (Time::parse(start.trim())?, Time::parse(words.next()?)?);
        let settings = words
            .filter(|word| SETTINGS.iter().any(|key| word.starts_with(key)) && !word.contains('>'));
        let mut cue = Self {
            start,
            end,
            settings: settings.flat_map(|word| [" ", word]).collect(),
            ..Self::default()
        };
        for line in lines {
            cue.add(line);
            cue.text.push(' ');
            cue.markup
                .extend((!cue.markup.is_empty() && !cue.markup.ends_with('\n')).then_some('\n'));
        }
        cue.text = cue.text.split_whitespace().collect::<Vec<_>>().join(" ");
        cue.markup.truncate(cue.markup.trim_end().len());
        (end >= start).then_some(cue)
    }

    /// What only looks like a tag, as in `<laughs>`, stays text.
    fn add(&mut self, mut line: &str) {
        while let Some(next) = line.chars().next() {
            let window = &line[..line.floor_char_boundary(200)];
            let inside = |end: char| Some(&window[1..window.find(end)?]);
            let taken = match next {
                '<' => inside('>').filter(|tag| self.tag(tag)),
                // SubStation's codes, such as {\an8}.
                '{' => inside('}').filter(|code| code.starts_with('\\')),
                '&' => {
                    inside(';').filter(|name| entity(name).map(|meant| self.push(meant)).is_some())
                }
                _ => None,
            };
            if taken.is_none() {
                self.push(next);
            }
            line = &line[taken.map_or(next.len_utf8(), |inner| inner.len() + 2)..];
        }
    }

    /// False if it is none that either format knows.
    fn tag(&mut self, tag: &str) -> bool {
        let (name, note) = tag.split_once(' ').unwrap_or((tag, ""));
        let name = name.to_ascii_lowercase();
        let bare = name.split('.').next().unwrap_or_default();
        match bare.trim_start_matches('/') {
            "v" if !note.trim().is_empty() => {
                let speaker = note.trim().replace("&amp;", "&");
                _ = write!(
                    self.markup,
                    "<v {}>",
                    speaker.replace('&', "&amp;").trim_end_matches('-')
                );
                self.speaker.get_or_insert(speaker);
            }
            "i" | "b" | "u" | "v" | "ruby" | "rt" => _ = write!(self.markup, "<{bare}>"),
            "c" | "lang" | "font" => {}
            "br" | "br/" => self.push(' '),
            _ => return tag.contains(':') && Time::parse(tag).is_some(),
        }
        true
    }

    fn push(&mut self, next: char) {
        let next = if xml::is_legal(next) && !next.is_control() { next } else { ' ' };
        self.text.push(next);
        match next {
            '&' => self.markup.push_str("&amp;"),
            '<' => self.markup.push_str("&lt;"),
            '>' => self.markup.push_str("&gt;"),
            _ => self.markup.push(next),
        }
    }
}

fn entity(name: &str) -> Option<char> {
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => '\u{a0}',
        "lrm" => '\u{200e}',
        "rlm" => '\u{200f}',
        _ => {
            let number = name.strip_prefix('#')?;
            let hex = number.strip_prefix(['x', 'X']);
            char::from_u32(
                hex.map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?,
            )?
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subrip_becomes_webvtt_and_text_stays_text() {
        let captions = Captions::parse(
            "1\r\n00:00:05,000 --> 00:00:06,5 X1:1\r\n{\\an8}<I>Tom</I> & <laughs>\r\n\
             2\r\n0:00:01,000 --> 0:00:02,000\r\n<font color=red>1912</font>\r\n\r\n\
             3\r\n00:00:09,000 --> 00:00:08,000\r\nBackwards\r\n",
        );
        let expected = "WEBVTT\n\n00:00:01.000 --> 00:00:02.000\n1912\n\n\
            00:00:05.000 --> 00:00:06.500\n<i>Tom</i> &amp; &lt;laughs&gt;\n";
        assert_eq!((&*captions.to_webvtt(), &captions.faults[..]), (expected, &[9][..]));
        assert_eq!(Captions::parse(expected).cues[1].text, "Tom & <laughs>");
    }

    #[test]
    fn notes_and_styles_are_no_captions_and_voices_are_speakers() {
        let captions = Captions::parse(
            "WEBVTT\nLanguage: fr\n\nSTYLE\n::cue { color: red }\n\nNOTE a --> b\n\nintro\n\
             01:02.000 --> 01:03.000 align:start\n<v.loud Chair>Two\n<00:01:02.500><c.x>lines</c>",
        );
        let [cue] = &captions.cues[..] else { panic!("{captions:?}") };
        assert_eq!((cue.speaker.as_deref(), &*cue.text), (Some("Chair"), "Two lines"));
        assert_eq!(
            (cue.start.seconds().to_string(), &*cue.settings),
            ("62".to_owned(), " align:start")
        );
        assert_eq!(captions.language.as_deref(), Some("fr"));
    }
}
