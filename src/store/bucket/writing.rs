//! Puts a package in a bucket. Wherever the run is killed, readers have the old one or the new.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io;
use std::path::PathBuf;

use object_store::PutMode;
use walkdir::WalkDir;

use super::lease::Lease;
use super::{Client, HEADS, Head, announce, key, own_key, read_head, unique};
use crate::object::ObjectId;
use crate::store::{Lock, METS, Result, Stage};
use crate::threads;

const FILES_AT_ONCE: usize = 8;

pub struct Writer {
    client: Client,
    id: ObjectId,
    lease: Lease,
}

impl Writer {
    /// Finishes what a killed run began.
    pub fn new(client: &Client, id: &ObjectId) -> Result<Self> {
        let lease = Lease::take(client, own_key("locks", id.as_str().to_lowercase()))?;
        let writer = Self { client: client.clone(), id: id.clone(), lease };
        writer.tidy(&read_head(client, id)?.unwrap_or_default().0)?;
        Ok(writer)
    }

    fn waiting_room(&self) -> String {
        own_key("staging", &self.id)
    }

    fn write_head(&self, head: &Head) -> Result<()> {
        self.lease.check()?;
        self.client.put(
            &own_key(HEADS, &self.id),
            serde_json::to_vec(head).map_err(io::Error::from)?,
            PutMode::Overwrite,
        )?;
        announce(&self.client)
    }

    /// Brings the files that the head points at into their places, and clears what is left.
    fn tidy(&self, head: &Head) -> Result<()> {
        if !head.moved.is_empty() {
            threads::try_map(
                &head.moved.iter().collect::<Vec<_>>(),
                FILES_AT_ONCE,
                |(path, moved)| {
                    self.lease.check().and_then(|()| self.client.copy(moved, &key(&self.id, path)))
                },
            )?;
            self.lease.check()?;
            self.client.remove(head.gone.iter().map(|path| key(&self.id, path)))?;
            self.write_head(&Head { mark: unique(), ..Head::default() })?;
        }
        let left = self.client.list(&self.waiting_room())?;
        self.lease.check()?;
        self.client
            .remove(left.into_iter().map(|(path, _)| format!("{}/{path}", self.waiting_room())))
    }

    fn upload(&self, files: &[(String, PathBuf)], folder: &str) -> Result<()> {
        let send = |(path, file): &(String, PathBuf)| {
            self.lease.check().and_then(|()| self.client.upload(&format!("{folder}/{path}"), file))
        };
        threads::try_map(files, FILES_AT_ONCE, send).map(drop)
    }
}

impl Lock for Writer {
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()> {
        for (from, to) in kept.iter().filter(|(from, to)| from != to) {
            let old = self.client.open(&key(&self.id, from))?;
            io::copy(&mut old.reader(0..old.size)?, &mut File::create_new(stage.place(to)?)?)?;
        }
        let mut files = Vec::new();
        for entry in WalkDir::new(stage.folder()) {
            let entry = entry.map_err(io::Error::from)?;
            if let Some(path) = entry
                .path()
                .strip_prefix(stage.folder())
                .ok()
                .filter(|_| entry.file_type().is_file())
            {
                files.push((
                    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
                    entry.path().to_owned(),
                ));
            }
        }
        let wanted: HashSet<&String> =
            files.iter().map(|(path, _)| path).chain(kept.iter().map(|(_, to)| to)).collect();
        let before: Vec<String> =
            self.client.list(self.id.as_str())?.into_iter().map(|(path, _)| path).collect();
        let is_new = before.iter().all(|path| path != METS);
        let gone: Vec<String> = before.into_iter().filter(|path| !wanted.contains(path)).collect();
        let mark = unique();
        if is_new {
            let (mets, others): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|(path, _)| path == METS);
            self.client.remove(
                gone.iter().map(|path| key(&self.id, path)).chain([own_key(HEADS, &self.id)]),
            )?;
            self.upload(&others, self.id.as_str())?;
            self.upload(&mets, self.id.as_str())?;
            return self.write_head(&Head { mark, ..Head::default() });
        }
        let room = format!("{}/{mark}", self.waiting_room());
        self.upload(&files, &room)?;
        let moved: BTreeMap<_, _> =
            files.into_iter().map(|(path, _)| (path.clone(), format!("{room}/{path}"))).collect();
        let head = Head { mark, moved, gone };
        self.write_head(&head)?;
        self.tidy(&head)
    }
}
