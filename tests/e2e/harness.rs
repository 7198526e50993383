//! A scratch folder to run `recto` in, and a server on a free loopback port.

use std::fs;
use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use image::{ImageFormat, RgbImage};
use serde_json::Value;

/// With variables for every command.
pub struct Lab(tempfile::TempDir, pub Vec<(&'static str, String)>);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub struct Server {
    pub process: Child,
    pub address: String,
}

pub struct Reply {
    pub status: u16,
    head: String,
    pub body: Vec<u8>,
}

/// A PNG that differs from every one with another `seed`.
pub fn png(width: u32, height: u32, seed: u32) -> Vec<u8> {
    let mut picture = RgbImage::from_fn(width, height, |x, y| {
        [(x * 255 / width) as u8, (y * 255 / height) as u8, seed as u8].into()
    });
    picture.put_pixel(0, 0, [(seed >> 8) as u8, (seed >> 16) as u8, 1].into());
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// A WAV of 8,000 samples a second, with further chunks after its sound.
pub fn wav(seconds: usize, chunks: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let format = [0x1_0001_u32, 8000, 16_000, 0x10_0002].map(u32::to_le_bytes).concat();
    // It grows louder, to full scale at the end.
    let all = seconds * 8000;
    let sound =
        (0..all).flat_map(|at| ((at * 32_767 / all) as i16 * [1, -1][at % 2]).to_le_bytes());
    let own = [("fmt ", format), ("data", sound.collect())];
    let body: Vec<u8> = own.iter().chain(chunks).flat_map(|(id, body)| chunk(id, body)).collect();
    chunk("RIFF", &[b"WAVE", &body[..]].concat())
}

pub fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// The width and the height. None for anything but a whole JPEG.
pub fn jpeg_size(bytes: &[u8]) -> Option<(u16, u16)> {
    let mut decoder = jpeg_decoder::Decoder::new(bytes);
    decoder.decode().ok().and(decoder.info()).map(|info| (info.width, info.height))
}

pub fn mods(inner: &str) -> String {
    format!("<mods xmlns='http://www.loc.gov/mods/v3'>{inner}</mods>")
}

pub fn samples() -> &'static str {
    concat!(env!("CARGO_MANIFEST_DIR"), "/sample-objects")
}

/// The findings with that code, each as "row column".
pub fn places(result: &Value, code: &str) -> Vec<String> {
    let findings =
        result["findings"].as_array().unwrap().iter().filter(|finding| finding["code"] == code);
    findings
        .map(|finding| format!("{} {}", finding["row"], finding["column"].as_str().unwrap_or("-")))
        .collect()
}

/// The messages of the findings with that code, one to a line.
pub fn messages(result: &Value, code: &str) -> String {
    let findings = result["findings"].as_array().unwrap().iter();
    let wanted = findings.filter(|finding| finding["code"] == code);

    wanted.map(|finding| finding["message"].as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

/// Each object of a `pack` result as "id: title, access, 2 pages", and then what it withholds.
pub fn objects(result: &Value) -> Vec<String> {
    let mut lines = Vec::new();

    for object in result["objects"].as_array().unwrap() {
        let text = |key: &str| object[key].as_str().unwrap();
        let line = format!(
            "{}: {}, {}, {} pages",
            text("id"),
            text("title"),
            text("access"),
            object["pages"]
        );

        lines.push(match each(&object["withheld"], "").join(" + ") {
            none if none.is_empty() => line,
            withheld => format!("{line}, withholds {withheld}"),
        });
    }

    lines
}

/// The string at `pointer` in each item of an array.
pub fn each<'a>(array: &'a Value, pointer: &str) -> Vec<&'a str> {
    array
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|item| item.pointer(pointer)?.as_str())
        .collect()
}

/// The text of each element with that name.
pub fn tags<'a>(xml: &'a str, name: &str) -> Vec<&'a str> {
    let named = xml
        .split('<')
        .filter_map(|tag| tag.split_once('>'))
        .filter(|(tag, _)| tag.split([' ', '/']).next() == Some(name));
    named.map(|(_, text)| text.trim()).collect()
}

impl Lab {
    /// With a small picture, each a different one, at every one of `scans`.
    pub fn with(scans: &[&str]) -> Self {
        let lab = Self(tempfile::tempdir().unwrap(), Vec::new());
        for (scan, seed) in scans.iter().zip(0..) {
            lab.write(scan, png(12, 16, seed));
        }
        lab
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), content).unwrap();
        self
    }

    pub fn text(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// Every file below a folder, with its path from there and its bytes.
    pub fn files(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let entries = walkdir::WalkDir::new(self.path(folder))
            .sort_by_file_name()
            .into_iter()
            .map(Result::unwrap);
        let name = |path: &Path| path.to_str().unwrap().replace('\\', "/");
        entries
            .filter(|entry| entry.file_type().is_file())
            .map(|entry| (name(entry.relative_path()), fs::read(entry.path()).unwrap()))
            .collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_recto"));
        command.args(arguments).current_dir(self.0.path()).env("SOURCE_DATE_EPOCH", "1700000000");
        // What FFmpeg makes is for the conformance suite, which installs it.
        command.env("PATH", "").env("RECTO_CACHE", self.path("cache")).envs(self.1.iter().cloned());
        command
    }

    /// Sets the clock of later commands to so many days after the first.
    pub fn on_day(&mut self, day: u32) -> &Self {
        self.1.push(("SOURCE_DATE_EPOCH", (1_700_000_000 + day * 86_400).to_string()));
        self
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
        run.stdout
    }

    pub fn copy(&self, from: &str, to: &str) {
        for (name, bytes) in self.files(from) {
            self.write(&format!("{to}/{name}"), bytes);
        }
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Runs a command with `--json`, and checks its exit status.
    #[track_caller]
    pub fn json(&self, arguments: &[&str], status: i32) -> Value {
        let run = self.run(&[arguments, &["--json"]].concat());
        assert_eq!(run.status, status, "{}", run.stderr);
        serde_json::from_str(&run.stdout).unwrap()
    }

    /// The objects that a dry run finds in a source, as [`objects`] gives them.
    #[track_caller]
    pub fn planned(&self, source: &str) -> Vec<String> {
        objects(&self.json(&["pack", source, "--dry-run"], 0))
    }

    /// Removes a file or a folder.
    pub fn remove(&self, relative: &str) -> &Self {
        let path = self.path(relative);

        if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }.unwrap();
        self
    }

    /// Whether any file below a folder has just these bytes.
    pub fn holds(&self, folder: &str, bytes: &[u8]) -> bool {
        self.files(folder).iter().any(|(_, content)| content == bytes)
    }

    pub fn bytes(&self, relative: &str) -> Vec<u8> {
        fs::read(self.path(relative)).unwrap()
    }

    /// Packs `source`, and serves the store.
    #[track_caller]
    pub fn publish(&self, source: &str, flags: &[&str]) -> Server {
        self.json(&["pack", source], 0);
        self.start(&[&["serve"], flags].concat())
    }

    pub fn start(&self, arguments: &[&str]) -> Server {
        let mut process = self
            .command(arguments)
            .args(["--listen", "127.0.0.1:0"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = lines
            .find_map(|line| Some(line.strip_prefix("Open http://")?.split('/').next()?.to_owned()))
            .unwrap();
        Server { process, address }
    }
}

impl Server {
    /// Sends the path as it is, which a client library would tidy first.
    pub fn request(&self, method: &str, path: &str, headers: &[&str]) -> Reply {
        self.send(method, path, headers, "")
    }

    pub fn send(&self, method: &str, path: &str, headers: &[&str], body: &str) -> Reply {
        let path = path.strip_prefix(&format!("http://{}", self.address)).unwrap_or(path);
        let host = format!("Host: {}", self.address);
        let host =
            (!headers.iter().any(|header| header.starts_with("Host:"))).then_some(host.as_str());
        let headers: Vec<&str> = headers.iter().copied().chain(host).collect();
        let (mut stream, mut bytes) = (TcpStream::connect(&self.address).unwrap(), Vec::new());
        stream
            .write_all(
                format!(
                    "{method} {path} HTTP/1.1\r\nConnection: close\r\n{}\r\n\r\n{body}",
                    headers.join("\r\n")
                )
                .as_bytes(),
            )
            .unwrap();
        stream.read_to_end(&mut bytes).unwrap();
        let body =
            bytes.split_off(bytes.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(bytes).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.request("GET", path, &[])
    }

    #[track_caller]
    pub fn text(&self, path: &str) -> String {
        let reply = self.get(path);
        assert_eq!(reply.status, 200, "{path}");
        String::from_utf8(reply.body).unwrap()
    }

    /// The page, the manifest and every record of an object, with no white space between tags.
    #[track_caller]
    pub fn documents(&self, id: &str) -> [String; 7] {
        let text = |name| {
            self.text(&format!("/objects/{id}{name}"))
                .lines()
                .map(str::trim)
                .collect::<String>()
                .replace("mods:", "")
        };
        ["", "/manifest.json", "/mods.xml", "/dc.xml", "/qdc.xml", "/vra.xml", "/mets.xml"]
            .map(text)
    }

    #[track_caller]
    pub fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.text(path)).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.head
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
            .unwrap_or_default()
    }
}

#[track_caller]
pub fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "{piece} is not in {text:.6000}");
    }
}
