//! Reads captions in `WebVTT` and `SubRip` as people save them, and writes clean `WebVTT` for
//! players.
//!
//! One lenient parser reads both formats. It looks for timing lines, such as
//! `00:01:02.500 --> 00:01:05.000`, and takes the lines below each as its text.

use std::fmt::Write;
use std::path::Path;

use crate::finding::{Code, Finding, Location};
use crate::object::Time;
use crate::{text, xml};

/// The media type of `WebVTT`.
pub const MIME: &str = "text/vtt";

/// The size of the largest captions file that is read.
const MAX_BYTES: u64 = 32 << 20;

/// The most bytes that a tag, a style code or a character reference can have.
const MAX_MARKUP_BYTES: usize = 200;

/// The beginnings of the `WebVTT` cue settings that are passed on to players.
const KNOWN_SETTINGS: [&str; 5] = ["vertical:", "line:", "position:", "size:", "align:"];

/// The content of a captions file.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Captions {
    /// The language tag, if the file states one in a line such as `Language: fr`.
    pub language: Option<String>,
    /// The captions that have text, in order of their start.
    pub cues: Vec<Cue>,
    /// The numbers, from 1, of the timing lines that are unreadable or end before they start.
    invalid_lines: Vec<usize>,
}

/// One caption: a text, and the time for which it is shown.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Cue {
    /// When the caption appears.
    pub start: Time,
    /// When the caption disappears.
    pub end: Time,
    /// The name in the caption's first voice tag, such as `<v Chair>`.
    pub speaker: Option<String>,
    /// The text on one line, without markup.
    pub text: String,
    /// The text as `WebVTT`, with its line breaks and with only tags that `WebVTT` knows.
    markup: String,
    /// The settings that position the caption, each after a space, such as ` align:start`.
    settings: String,
}

/// Returns whether `path` has the extension of a captions file.
pub fn has_captions_extension(path: &Path) -> bool {
    matches!(&*super::format::extension(path), "vtt" | "webvtt" | "srt")
}

impl Captions {
    /// Reads a captions file. A warning comes with it if some captions had to be left out.
    ///
    /// A file without any usable caption is an error.
    pub fn read(path: &Path) -> Result<(Self, Option<Finding>), Finding> {
        let bytes = text::read_bounded(path, MAX_BYTES)?;
        let captions = Self::parse(&text::decode_file(&bytes, None, path)?.text);

        let fix = "Write the times like 00:01:02.500 --> 00:01:05.000, with the text below them.";
        let location = Location { row: captions.invalid_lines.first().copied(), ..path.into() };
        if captions.cues.is_empty() {
            let message = "The file holds no caption with times and text.";
            return Err(Finding::error(Code::CaptionsInvalid, location, message).with_fix(fix));
        }
        if captions.invalid_lines.is_empty() {
            return Ok((captions, None));
        }

        let message = format!(
            "The times of this caption cannot be read, or end before they start, so it is not \
             shown: {} in all.",
            crate::wording::count(captions.invalid_lines.len(), "such caption")
        );
        let warning = Finding::warning(Code::CaptionsInvalid, location, message).with_fix(fix);
        Ok((captions, Some(warning)))
    }

    /// Parses `WebVTT` or `SubRip`, skipping whatever is not a caption with valid times and text.
    pub fn parse(text: &str) -> Self {
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<&str> = text.lines().map(str::trim).collect();

        let mut captions = Self::default();
        for (index, line) in lines.iter().enumerate() {
            if captions.cues.is_empty()
                && let Some(language) = stated_language(line)
            {
                captions.language = Some(language.to_owned());
            }
            if !is_timing_line(line) {
                continue;
            }

            match Cue::parse(line, caption_lines(&lines[index + 1..])) {
                Some(cue) if cue.text.is_empty() => {}
                Some(cue) => captions.cues.push(cue),
                None => captions.invalid_lines.push(index + 1),
            }
        }

        captions.cues.sort_by_key(|cue| cue.start);
        captions
    }

    /// Returns the captions as a `WebVTT` file.
    pub fn to_webvtt(&self) -> String {
        let mut text = "WEBVTT\n".to_owned();
        for Cue { start, end, settings, markup, .. } in &self.cues {
            _ = write!(text, "\n{} --> {}{settings}\n{markup}\n", start.exact(), end.exact());
        }
        text
    }
}

impl Cue {
    /// Parses a caption from its timing line and its lines of text.
    ///
    /// Returns `None` if the times cannot be read, or if it ends before it starts.
    fn parse(timing_line: &str, lines: &[&str]) -> Option<Self> {
        let (before_arrow, after_arrow) = timing_line.split_once("-->")?;
        let mut words = after_arrow.split_whitespace();
        let start = Time::parse(before_arrow.trim())?;
        let end = Time::parse(words.next()?)?;
        if end < start {
            return None;
        }

        let settings =
            words.filter(|word| is_known_setting(word)).flat_map(|word| [" ", word]).collect();
        let mut cue = Self { start, end, settings, ..Self::default() };
        for line in lines {
            cue.push_line(line);
        }

        cue.text = cue.text.split_whitespace().collect::<Vec<_>>().join(" ");
        cue.markup.truncate(cue.markup.trim_end().len());
        Some(cue)
    }

    /// Appends a line of the file to both the plain text and the markup.
    fn push_line(&mut self, line: &str) {
        let mut rest = line;
        while let Some(character) = rest.chars().next() {
            if let Some(length) = self.push_leading_markup(rest) {
                rest = &rest[length..];
            } else {
                self.push_character(character);
                rest = &rest[character.len_utf8()..];
            }
        }

        self.text.push(' ');
        // An empty line would end the caption in WebVTT.
        if !self.markup.is_empty() && !self.markup.ends_with('\n') {
            self.markup.push('\n');
        }
    }

    /// Appends the tag, style code or character reference that `text` begins with.
    ///
    /// Returns its length in bytes, or `None` if there is none. What only looks like a tag, as
    /// `<laughs>` does, is left to be text.
    fn push_leading_markup(&mut self, text: &str) -> Option<usize> {
        let opening = text.chars().next()?;
        let closing = match opening {
            '<' => '>',
            '{' => '}',
            '&' => ';',
            _ => return None,
        };
        let head = &text[..text.floor_char_boundary(MAX_MARKUP_BYTES)];
        let closing_index = head.find(closing)?;
        let content = &head[1..closing_index];

        let is_markup = match opening {
            '<' => self.push_tag(content),
            // SubStation's style codes, such as {\an8}, are dropped.
            '{' => content.starts_with('\\'),
            _ => {
                self.push_character(referenced_character(content)?);
                true
            }
        };
        if is_markup { Some(closing_index + 1) } else { None }
    }

    /// Keeps or drops a tag, which is given without its angle brackets.
    ///
    /// Returns false, and appends nothing, if neither `WebVTT` nor `SubRip` knows the tag.
    fn push_tag(&mut self, tag: &str) -> bool {
        // In `<v.loud Chair>`, the name is `v`, the class `loud` and the annotation `Chair`.
        let (name_and_classes, annotation) = tag.split_once(' ').unwrap_or((tag, ""));
        let name_and_classes = name_and_classes.to_ascii_lowercase();
        let name = name_and_classes.split('.').next().unwrap_or_default();

        match name.trim_start_matches('/') {
            "v" if !annotation.trim().is_empty() => self.push_voice(annotation.trim()),
            "i" | "b" | "u" | "v" | "ruby" | "rt" => _ = write!(self.markup, "<{name}>"),
            "c" | "lang" | "font" => {}
            "br" | "br/" => self.push_character(' '),
            // A timestamp within the text, such as <00:01:02.500>, is dropped.
            _ => return tag.contains(':') && Time::parse(tag).is_some(),
        }
        true
    }

    /// Appends a voice tag for the speaker `name`. The first such name is the caption's speaker.
    fn push_voice(&mut self, name: &str) {
        let speaker = name.replace("&amp;", "&");
        let escaped = speaker.replace('&', "&amp;");
        // Hyphens before the closing bracket could make the arrow of a timing line.
        _ = write!(self.markup, "<v {}>", escaped.trim_end_matches('-'));
        self.speaker.get_or_insert(speaker);
    }

    /// Appends a character of text. One that is a control or illegal in XML becomes a space.
    fn push_character(&mut self, character: char) {
        let is_printable = xml::is_legal(character) && !character.is_control();
        let character = if is_printable { character } else { ' ' };

        self.text.push(character);
        match character {
            '&' => self.markup.push_str("&amp;"),
            '<' => self.markup.push_str("&lt;"),
            '>' => self.markup.push_str("&gt;"),
            _ => self.markup.push(character),
        }
    }
}

/// Returns the language tag in a line such as `Language: fr` or `NOTE language: fr`.
fn stated_language(line: &str) -> Option<&str> {
    let (key, tag) = line.trim_start_matches("NOTE").trim().split_once(':')?;
    if key.eq_ignore_ascii_case("language") { Some(tag.trim()) } else { None }
}

/// Returns whether a line is meant to give a caption's times. They need not be valid.
fn is_timing_line(line: &str) -> bool {
    line.contains("-->") && line.starts_with(|first: char| first.is_ascii_digit())
}

/// Returns the lines of a caption's text, given all the lines below its timing line.
fn caption_lines<'a>(below: &'a [&'a str]) -> &'a [&'a str] {
    let length = below.iter().take_while(|line| !line.is_empty() && !is_timing_line(line)).count();
    let lines = &below[..length];

    // With no blank line before the next caption, the last line may be that caption's number.
    let runs_into_next = below.get(length).is_some_and(|next| is_timing_line(next));
    match lines.split_last() {
        Some((last, text)) if runs_into_next && last.parse::<u32>().is_ok() => text,
        _ => lines,
    }
}

/// Returns whether a word after a caption's times is a setting that can be passed on to players.
fn is_known_setting(word: &str) -> bool {
    KNOWN_SETTINGS.iter().any(|key| word.starts_with(key)) && !word.contains('>')
}

/// Returns the character for a reference without its `&` and `;`, such as `amp`, `#38` or `#x26`.
fn referenced_character(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "nbsp" => Some('\u{a0}'),
        "lrm" => Some('\u{200e}'),
        "rlm" => Some('\u{200f}'),
        _ => {
            let number = name.strip_prefix('#')?;
            let code_point = match number.strip_prefix(['x', 'X']) {
                Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
                None => number.parse(),
            };
            char::from_u32(code_point.ok()?)
        }
    }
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

        assert_eq!(captions.to_webvtt(), expected);
        assert_eq!(captions.invalid_lines, [9]);
        assert_eq!(Captions::parse(expected).cues[1].text, "Tom & <laughs>");
    }

    #[test]
    fn notes_and_styles_are_no_captions_and_voices_are_speakers() {
        let captions = Captions::parse(
            "WEBVTT\nLanguage: fr\n\nSTYLE\n::cue { color: red }\n\nNOTE a --> b\n\nintro\n\
             01:02.000 --> 01:03.000 align:start\n<v.loud Chair>Two\n<00:01:02.500><c.x>lines</c>",
        );

        let [cue] = &captions.cues[..] else { panic!("{captions:?}") };
        assert_eq!(cue.speaker.as_deref(), Some("Chair"));
        assert_eq!(cue.text, "Two lines");
        assert_eq!(cue.start.seconds().to_string(), "62");
        assert_eq!(cue.settings, " align:start");
        assert_eq!(captions.language.as_deref(), Some("fr"));
    }
}
