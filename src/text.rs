//! Users' words and our numbers, made fit for a message.

use std::path::Path;

/// A sentence that offers the known word most like `word`, or lists them all.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word = excerpt(word).to_lowercase();
    let likeness = |other: &&&str| (strsim::jaro_winkler(&word, other) * 1000.0) as u32;
    match known.iter().max_by_key(likeness).filter(|best| likeness(best) > 780) {
        Some(best) => format!("Did you mean `{best}`?"),
        None => format!("Use one of: {}", known.join(", ")),
    }
}

/// Users' text made fit for a terminal: no control characters.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '?' } else { c }).collect()
}

/// The start of a value, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    printable(&text.chars().take(60).collect::<String>())
}

/// The file name's ending, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// At most that many decimals, of which there must be some, without needless zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A length without the noise of its arithmetic, for a message.
pub fn rounded(length: f64) -> f64 {
    (length * 1e4).round() / 1e4 + 0.0
}

/// `3 holes`, `1 hole`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `at (3, 4) and 2 more`, for the first of so many places.
pub fn at_and_more(first: impl std::fmt::Display, count: usize) -> String {
    if count > 1 { format!("at {first} and {} more", count - 1) } else { format!("at {first}") }
}

/// With commas between. A long list is cut short, with the number that are left.
pub fn listed(names: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 20;
    let names: Vec<String> = names.into_iter().collect();
    let more = if names.len() > MOST { format!(" and {} more", names.len() - MOST) } else { String::new() };
    names[..names.len().min(MOST)].join(", ") + &more
}
