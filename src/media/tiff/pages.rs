//! Finds the pages of a TIFF, by following its chain of directories and leaving out the thumbnails,
//! the masks and the levels of pyramids.

use std::collections::HashSet;

use super::{Directory, TiffFile, photometric, tag};
use crate::media::error::{MediaError, Result, Warnings, check_page_count};

/// The flag in the new subfile type for a reduced copy of another image.
const REDUCED_COPY_FLAG: u64 = 1;
/// The flag in the new subfile type for one page of several.
const PAGE_FLAG: u64 = 2;
/// The flag in the new subfile type for a transparency mask.
const MASK_FLAG: u64 = 4;
/// The old subfile type of a reduced copy of another image.
const OLD_REDUCED_COPY: u64 = 2;

/// How many directories a page is allowed: one for itself, one for a thumbnail and one for a mask.
const DIRECTORIES_PER_PAGE: usize = 3;
/// The most child directories that are searched for a file's main image.
const MAX_SUB_DIRECTORIES: usize = 8;
/// How many bytes from the end of the file an offset may be, and still count as the end.
const END_TOLERANCE: u64 = 16;
/// The longest side, in pixels, of an image that is taken as a thumbnail without being marked so.
const MAX_THUMBNAIL_SIDE: u64 = 512;

/// Returns the directory of each page, in the order of the file.
pub(super) fn find_pages<'a>(
    file: TiffFile<'a>,
    warnings: &Warnings,
) -> Result<Vec<Directory<'a>>> {
    let directories = read_chain(file, warnings)?;

    if directories.iter().all(is_marked_as_no_page) {
        Ok(pages_of_all_marked(directories))
    } else {
        Ok(without_reduced_copies(directories, warnings))
    }
}

/// Reads the first directory and all that are linked from it.
fn read_chain<'a>(file: TiffFile<'a>, warnings: &Warnings) -> Result<Vec<Directory<'a>>> {
    let first = file.read_directory(file.first_directory)?;
    let mut next_offset = first.next_offset;
    let mut directories = vec![first];
    let mut seen_offsets = HashSet::from([file.first_directory]);
    let mut entry_count = 0;

    while next_offset != 0 {
        check_page_count(directories.len() / DIRECTORIES_PER_PAGE)?;

        let is_new = seen_offsets.insert(next_offset);
        if !is_new {
            warnings.add("Its list of pages loops back on itself. Each page is taken once.");
            break;
        }

        match file.read_directory(next_offset) {
            // Directories that overlap could otherwise fill far more memory than the file's size.
            Ok(directory) if directory.has(tag::WIDTH) && entry_count <= file.length => {
                entry_count += directory.entry_count() as u64;
                next_offset = directory.next_offset;
                directories.push(directory);
            }
            _ if is_stray_link(next_offset, &directories) => {
                warnings.add("It points to a further page where there is none.");
                break;
            }
            _ => {
                return Err(MediaError::Damaged(format!(
                    "it breaks off after page {}",
                    directories.len()
                )));
            }
        }
    }

    if directories.last().is_some_and(Directory::is_cut_short) {
        warnings.add(
            "It ends where it should say whether more pages follow. If any did, they are lost.",
        );
    }
    Ok(directories)
}

/// Returns whether a `link` that leads to no directory is only rubbish, which some writers leave in
/// the last directory, and not a link to a page that has been lost.
///
/// It is rubbish if `directories` account for the whole file, and nothing suggests another page.
fn is_stray_link(link: u64, directories: &[Directory<'_>]) -> bool {
    let file_length = directories[0].file.length;
    let used_length = directories.iter().map(Directory::data_end).max().unwrap_or(0);
    let is_all_accounted_for = used_length + END_TOLERANCE >= file_length;

    let stated_page_count = directories.last().and_then(stated_page_count);
    let promises_more = stated_page_count.is_some_and(|count| count > directories.len() as u64);

    // A file cut right at the end of a page still links to where the next would have been.
    let file_end = file_length.saturating_sub(END_TOLERANCE)..=file_length + END_TOLERANCE;
    is_all_accounted_for && !file_end.contains(&link) && !promises_more
}

/// Returns the number of pages that a directory says its file has.
fn stated_page_count(directory: &Directory<'_>) -> Option<u64> {
    directory.numbers(tag::PAGE_NUMBER).ok()?.get(1).copied()
}

/// Returns whether a directory's tags call its image a reduced copy or a mask.
fn is_marked_as_no_page(directory: &Directory<'_>) -> bool {
    let flags = directory.number(tag::NEW_SUBFILE_TYPE).unwrap_or(0);

    flags & (REDUCED_COPY_FLAG | MASK_FLAG) != 0
        || directory.number(tag::SUBFILE_TYPE) == Some(OLD_REDUCED_COPY)
        || directory.number(tag::PHOTOMETRIC) == Some(photometric::MASK)
}

/// Chooses the pages of a file in which every directory is marked as a reduced copy or a mask.
///
/// If all have one size and the first has no children, the marks are wrong and all are pages.
/// Otherwise the largest image is the only page.
fn pages_of_all_marked(directories: Vec<Directory<'_>>) -> Vec<Directory<'_>> {
    // TIFF/EP puts the thumbnail first, and the main image in a child directory of that.
    let first = &directories[0];
    let child_offsets = first.numbers(tag::SUB_DIRECTORIES).unwrap_or_default();
    let children: Vec<_> = child_offsets
        .into_iter()
        .take(MAX_SUB_DIRECTORIES)
        .filter_map(|offset| first.file.read_directory(offset).ok())
        .collect();

    let first_size = StatedSize::read(first);
    if children.is_empty()
        && directories.iter().all(|directory| StatedSize::read(directory) == first_size)
    {
        return directories;
    }

    // `max_by_key` returns the last of equals, so the order is reversed to get the first.
    let candidates = directories.into_iter().chain(children).rev();
    let largest = candidates.max_by_key(|directory| StatedSize::read(directory).area());
    largest.into_iter().collect()
}

/// Drops the directories that are marked as no page, and those whose size shows them to be a
/// thumbnail or a level of a pyramid. One that is marked as a page is kept whatever its size.
fn without_reduced_copies<'a>(
    directories: Vec<Directory<'a>>,
    warnings: &Warnings,
) -> Vec<Directory<'a>> {
    let mut pages: Vec<Directory<'_>> = Vec::new();
    let mut previous_size = None;

    for directory in directories {
        let size = StatedSize::read(&directory);
        let is_level = directory.has(tag::TILE_WIDTH)
            && previous_size.is_some_and(|previous| size.is_half_of(previous));
        let is_thumbnail =
            pages.last().is_some_and(|page| size.is_thumbnail_of(StatedSize::read(page)));
        previous_size = Some(size);

        if is_marked_as_no_page(&directory) {
            continue;
        }

        let is_marked_as_page = directory.number(tag::NEW_SUBFILE_TYPE) == Some(PAGE_FLAG);
        if is_level && !is_marked_as_page {
            warnings.add(
                "It holds a tiled picture of half a page's size, which is taken as a level of a \
                 pyramid and not as a page.",
            );
        } else if is_thumbnail && !is_marked_as_page {
            warnings.add(
                "It holds a small picture of a page's shape, which is taken as a thumbnail and \
                 not as a page.",
            );
        } else {
            pages.push(directory);
        }
    }
    pages
}

/// The width and height that a directory states, unchecked. A side that it omits is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
struct StatedSize {
    width: u64,
    height: u64,
}

impl StatedSize {
    fn read(directory: &Directory<'_>) -> Self {
        Self {
            width: directory.number(tag::WIDTH).unwrap_or(0),
            height: directory.number(tag::HEIGHT).unwrap_or(0),
        }
    }

    /// Returns whether each side is half as long as in `larger`, to within a pixel.
    fn is_half_of(self, larger: Self) -> bool {
        self != larger
            && self.width.abs_diff(larger.width / 2) <= 1
            && self.height.abs_diff(larger.height / 2) <= 1
    }

    /// Returns whether this size is small, at most a quarter as long as `page`, and of the same
    /// shape to within 3%.
    fn is_thumbnail_of(self, page: Self) -> bool {
        self.longer_side() <= MAX_THUMBNAIL_SIDE
            && self.longer_side() * 4 <= page.longer_side()
            && (self.aspect_ratio() / page.aspect_ratio() - 1.0).abs() < 0.03
    }

    fn area(self) -> u64 {
        self.width.saturating_mul(self.height)
    }

    fn longer_side(self) -> u64 {
        self.width.max(self.height)
    }

    fn aspect_ratio(self) -> f64 {
        self.width as f64 / self.height as f64
    }
}
