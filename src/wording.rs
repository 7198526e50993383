//! Numbers, sizes and lists as they are written in messages and on pages.

/// How alike two words must be, from 0 to 1, for one to be offered as a correction of the other.
const MIN_LIKENESS: f64 = 0.55;

/// Makes users' text safe for a terminal, where a control character could move the cursor or worse.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Writes a number with its noun: "1 page" or "2 pages".
pub fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };

    format!("{} {noun}{ending}", thousands(number))
}

/// Joins names with commas: "a, b, c".
pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<T> = names.into_iter().collect();

    names.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", ")
}

/// Writes a number with commas between its thousands: "12,345".
pub fn thousands(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        above => format!("{},{:03}", thousands(above), number % 1000),
    }
}

/// Says how much an object holds: "4 pages", "2 recordings", or "2 recordings and 4 pages".
pub fn extent(tracks: usize, pages: usize) -> String {
    match (tracks, pages) {
        (0, _) => count(pages, "page"),
        (_, 0) => count(tracks, "recording"),
        _ => format!("{} and {}", count(tracks, "recording"), count(pages, "page")),
    }
}

/// Writes a size in bytes as people say it, such as "4.2 MB" or "42 MB".
pub fn bytes(size: u64) -> String {
    for (unit, unit_name) in [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")] {
        if size as f64 >= unit {
            let decimals = usize::from((size as f64) < unit * 10.0);

            return format!("{:.decimals$} {unit_name}", size as f64 / unit);
        }
    }

    count(size as usize, "byte")
}

/// Returns the known word that `typed` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();

    known
        .into_iter()
        .map(|word| (strsim::normalized_damerau_levenshtein(&typed, &word.to_lowercase()), word))
        .filter(|(likeness, _)| *likeness >= MIN_LIKENESS)
        .max_by(|(left, _), (right, _)| left.total_cmp(right))
        .map(|(_, word)| word)
}
