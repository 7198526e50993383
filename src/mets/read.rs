//! The METS document of a package, back into the model.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::{FREE_COPY, PLAYABLE, PUBLIC, STAFF, WITHHELD, avmd, mix, premis, withheld};
use crate::describe::stored_hints;
use crate::object::{
    Access, Algorithm, Checksum, Collection, Element, File, FileGroup, FileIdx, Level, Object,
    ObjectId, Origin, PackagePath, Page, PageBehavior, PageIdx, PageName, Part, PerFile, PerPage,
    PerTrack, Providers, Span, Time, Track, TrackIdx,
};
use crate::xml::ns;

type Result<T> = std::result::Result<T, String>;

/// Whether the document is that of one of Recto's packages.
pub fn is_own(mets: &Element) -> bool {
    mets.children("dmdSec").filter_map(content).any(|record| record.name.is(ns::RECTO, "package"))
}

/// `id` is the name of the package's folder. The error says what the document lacks.
pub fn read(id: ObjectId, mets: &Element) -> Result<Object> {
    let header = mets.find("metsHdr").ok_or("it has no header")?;
    let time =
        |name| attribute(header, name)?.parse().map_err(|_| format!("its {name} is no time"));
    let records = |staff: bool| {
        let sections = mets
            .children("dmdSec")
            .filter(move |section| (section.get("STATUS") == Some(STAFF)) == staff);
        sections.filter_map(content)
    };
    let own = records(false)
        .find(|record| record.name.is(ns::RECTO, "package"))
        .ok_or("it has no section of Recto's own")?;
    let mut record = records(false)
        .find(|record| record.name.is(ns::MODS, "mods"))
        .ok_or("it has no MODS record")?
        .clone();
    stored_hints::read(&mut record, own);
    let administration = || mets.children("amdSec").flat_map(Element::elements);
    let (files, file_ids) = files(
        mets,
        &administration()
            .filter_map(|section| Some((section.get("ID")?, content(section)?)))
            .collect(),
    )?;
    let root = |kind| {
        let map = mets.children("structMap").find(|map| map.get("TYPE") == Some(kind));
        map.and_then(|map| map.find("div")).ok_or_else(|| format!("it has no {kind} structMap"))
    };
    let mut divs: Vec<&Element> = root("PHYSICAL")?.children("div").collect();
    divs.sort_by_key(|div| div.get("ORDER").and_then(|order| order.parse::<u64>().ok()));
    let (track_divs, divs): (Vec<_>, Vec<_>) =
        divs.into_iter().partition(|div| div.get("TYPE") == Some("track"));
    let marked = mets.children("fileSec").flat_map(Element::descendants);
    let uses = marked
        .filter_map(|file| Some((*file_ids.get(file.get("ID")?)?, file.get("USE")?)))
        .collect();
    let tracks: PerTrack<Track> = track_divs
        .into_iter()
        .map(|div| track(div, &files, &file_ids, &uses))
        .collect::<Result<_>>()?;
    let masters: HashMap<FileIdx, TrackIdx> =
        tracks.iter().map(|track| track.master).zip(tracks.keys()).collect();
    let track_of = |file: &str| masters.get(file_ids.get(file)?).copied();
    let page_ids: HashMap<_, _> =
        divs.iter().enumerate().map(|(index, div)| (div.get("ID"), PageIdx(index))).collect();
    let mut links: HashMap<_, Vec<PageIdx>> = HashMap::new();
    for link in mets.children("structLink").flat_map(Element::elements) {
        links
            .entry(link.get_in(ns::XLINK, "from"))
            .or_default()
            .extend(page_ids.get(&link.get_in(ns::XLINK, "to")));
    }
    let page_notes: HashMap<_, _> =
        own.children("page").map(|note| (note.get("name"), note)).collect();
    let pages: PerPage<Page> = divs
        .iter()
        .enumerate()
        .map(|(index, div)| page(PageIdx(index), div, &files, &file_ids, &page_notes))
        .collect::<Result<_>>()?;
    let mut object = Object {
        id,
        record,
        staff_record: records(true).next().cloned(),
        profile: own.get("profile").map(str::to_owned),
        access: own
            .find("access")
            .and_then(access)
            .ok_or("it does not say who may see the object")?,
        collections: own.children("collection").map(collection).collect::<Result<_>>()?,
        preview: own
            .find("preview")
            .map(|own| preview(own, &pages, &file_ids).ok_or("its preview has no file"))
            .transpose()?,
        pages,
        parts: parts(root("LOGICAL")?, &links, &track_of)?,
        tracks,
        files,
        created: time("CREATEDATE")?,
        modified: time("LASTMODDATE")?,
        published: own
            .get("published")
            .and_then(|time| time.parse().ok())
            .map_or_else(|| time("LASTMODDATE"), Ok)?,
        providers: Providers {
            institution: own.get("institution").map(str::to_owned),
            intermediate_provider: own.get("intermediateProvider").map(str::to_owned),
        },
        origin: own.find("origin").and_then(|origin| {
            Some(Origin {
                folder: origin.get("folder")?.to_owned(),
                is_whole: origin.get("whole") == Some("true"),
            })
        }),
        events: administration().filter_map(content).filter_map(premis::read_event).collect(),
    };

    withheld::read_marks(own, &file_ids, &mut object)?;
    Ok(object)
}

fn files<'a>(
    mets: &'a Element,
    sections: &HashMap<&str, &Element>,
) -> Result<(PerFile<File>, HashMap<&'a str, FileIdx>)> {
    let (mut files, mut ids) = (PerFile::new(), HashMap::new());
    for element in mets.children("fileSec").flat_map(Element::elements) {
        let name = attribute(element, "USE")?;
        let group =
            FileGroup::ALL.into_iter().find(|group| group.folder().eq_ignore_ascii_case(name));
        let group = group.ok_or_else(|| format!("it has an unknown file group, {name}"))?;
        for file in element.children("file") {
            let id = attribute(file, "ID")?;
            let invalid = |what| format!("the file {id} has no valid {what}");
            let location = file.find("FLocat").ok_or_else(|| invalid("location"))?;
            let href = location
                .get_in(ns::XLINK, "href")
                .and_then(|href| percent_decode_str(href).decode_utf8().ok());
            let path = href
                .and_then(|href| PackagePath::parse(&href))
                .filter(|path| path.as_str().split('/').next() == Some(group.folder()));
            let technical: Vec<&Element> = attribute(file, "ADMID")?
                .split_whitespace()
                .filter_map(|id| sections.get(id).copied())
                .collect();
            let sha256 =
                Checksum::parse(attribute(file, "CHECKSUM")?).ok_or_else(|| invalid("checksum"))?;
            let own = (Algorithm::Sha256, sha256.to_string());
            ids.insert(id, files.next_key());
            files.push(File {
                path: path.ok_or_else(|| invalid("path inside the package"))?,
                group,
                mime: attribute(file, "MIMETYPE")?.to_owned(),
                size: attribute(file, "SIZE")?.parse().map_err(|_| invalid("size"))?,
                sha256,
                digests: technical
                    .iter()
                    .copied()
                    .flat_map(premis::digests)
                    .filter(|stated| *stated != own)
                    .collect(),
                public: matches!(location.get("USE"), Some(PUBLIC | WITHHELD)),
                withheld: None,
                version_of: file.get("GROUPID").map(str::to_owned),
                images: technical.iter().copied().filter_map(mix::read).collect(),
                recording: avmd::read(&technical),
                language: file.get_in(ns::XML, "lang").map(str::to_owned),
            });
        }
    }
    Ok((files, ids))
}

fn page(
    index: PageIdx,
    div: &Element,
    files: &PerFile<File>,
    ids: &HashMap<&str, FileIdx>,
    page_notes: &HashMap<Option<&str>, &Element>,
) -> Result<Page> {
    let (name, master) = name_and_master(div, files, ids)?;
    let note = page_notes.get(&Some(name.as_str()));
    let behavior = note.and_then(|note| note.get("behavior"));
    let service =
        in_group(div, FileGroup::Service, files, ids).find(|file| !files[*file].images.is_empty());
    Ok(Page {
        label: div
            .get("ORDERLABEL")
            .filter(|label| *label != index.number().to_string())
            .or(note.and_then(|note| note.get("label")))
            .map(str::to_owned),
        text: in_group(div, FileGroup::Text, files, ids).collect(),
        alto: in_group(div, FileGroup::Service, files, ids)
            .find(|file| files[*file].images.is_empty()),
        behavior: [PageBehavior::Foldout, PageBehavior::Spread]
            .into_iter()
            .find(|own| own.behavior() == behavior)
            .unwrap_or_default(),
        service: service.ok_or_else(|| format!("the page {name} has no service copy"))?,
        is_withheld: false,
        name,
        master,
    })
}

fn track(
    div: &Element,
    files: &PerFile<File>,
    ids: &HashMap<&str, FileIdx>,
    uses: &HashMap<FileIdx, &str>,
) -> Result<Track> {
    let (name, master) = name_and_master(div, files, ids)?;
    let made = |kind: &'static str| {
        in_group(div, FileGroup::Service, files, ids)
            .filter(move |file| files[*file].mime.starts_with(kind))
    };
    Ok(Track {
        master,
        playable: made("").chain([master]).find(|file| uses.get(file) == Some(&PLAYABLE)),
        free_copy: made("").find(|file| uses.get(file) == Some(&FREE_COPY)),
        waveform: made("application/octet-stream").next(),
        poster: made("image/").next().map(|service| Page::new(name.clone(), master, service)),
        captions: made("text/vtt").collect(),
        text: in_group(div, FileGroup::Text, files, ids).collect(),
        name,
    })
}

fn name_and_master(
    div: &Element,
    files: &PerFile<File>,
    ids: &HashMap<&str, FileIdx>,
) -> Result<(PageName, FileIdx)> {
    let lacks = |what| format!("the div {} has no {what}", div.get("ID").unwrap_or_default());
    let name = percent_decode_str(attribute(div, "CONTENTIDS")?).decode_utf8_lossy();
    let master = in_group(div, FileGroup::Master, files, ids).next();
    Ok((
        PageName::parse(&name).ok_or_else(|| lacks("valid name"))?,
        master.ok_or_else(|| lacks("master"))?,
    ))
}

fn in_group(
    div: &Element,
    group: FileGroup,
    files: &PerFile<File>,
    ids: &HashMap<&str, FileIdx>,
) -> impl Iterator<Item = FileIdx> {
    let own = div.children("fptr").filter_map(|pointer| ids.get(pointer.get("FILEID")?).copied());
    own.filter(move |file| files[*file].group == group)
}

/// `track_of` gives the track that the file with an ID is the master of.
fn parts(
    div: &Element,
    links: &HashMap<Option<&str>, Vec<PageIdx>>,
    track_of: &dyn Fn(&str) -> Option<TrackIdx>,
) -> Result<Vec<Part>> {
    let span = |area: &Element| {
        let time = |name| Time::parse(area.get(name)?);
        Some(Span {
            track: track_of(area.get("FILEID")?)?,
            start: time("BEGIN")?,
            end: time("END")?,
        })
    };
    let part = |div: &Element| {
        let areas = div
            .children("fptr")
            .flat_map(Element::descendants)
            .filter(|inner| inner.name.local == "area");
        Ok(Part {
            id: attribute(div, "DMDID")?.to_owned(),
            pages: links.get(&div.get("ID")).cloned().unwrap_or_default(),
            spans: areas
                .map(span)
                .collect::<Option<_>>()
                .ok_or("one of its areas has no track or no times")?,
            parts: parts(div, links, track_of)?,
            is_withheld: false,
        })
    };
    div.children("div").map(part).collect()
}

fn access(element: &Element) -> Option<Access> {
    let level = Level::ALL.into_iter().find(|level| Some(level.name()) == element.get("level"))?;
    Some(Access {
        level,
        embargo: element.get("embargo").map(str::parse).transpose().ok()?,
        is_withdrawn: false,
    })
}

fn preview(element: &Element, pages: &PerPage<Page>, ids: &HashMap<&str, FileIdx>) -> Option<Page> {
    let (name, file) =
        (PageName::parse(element.get("name")?)?, |key| ids.get(element.get(key)?).copied());
    pages.iter().find(|page| page.name == name).cloned().or(Some(Page::new(
        name,
        file("master")?,
        file("service")?,
    )))
}

fn collection(element: &Element) -> Result<Collection> {
    Ok(Collection {
        id: attribute(element, "id")?.to_owned(),
        title: element.text(),
        parent: element.get("parent").map(str::to_owned),
    })
}

fn content(section: &Element) -> Option<&Element> {
    section.find("mdWrap/xmlData")?.elements().next()
}

fn attribute<'a>(element: &'a Element, name: &str) -> Result<&'a str> {
    element
        .get(name)
        .ok_or_else(|| format!("one of its {} elements has no {name}", element.name.local))
}
