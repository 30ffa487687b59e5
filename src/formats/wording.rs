//! Putting a file's own text, and counts, into messages.

use crate::scene::quoting::excerpt;

/// The start of some input, in quotation marks.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 48;
    format!("\"{}\"", excerpt(text.trim(), LONGEST))
}

/// A count and its noun. The noun marks its plural in brackets: `patch[es]`, `row[s] with a gap`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    let (stem, rest) = noun.split_once('[').unwrap_or((noun, "]"));
    let (plural, tail) = rest.split_once(']').unwrap_or((rest, ""));
    format!("{count} {stem}{}{tail}", if count == 1 { "" } else { plural })
}

/// Items joined by commas; only the first few of a long list.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 12;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(MOST).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The name of a group, for each of its members. Its length is bounded because it is copied so often.
pub(super) fn shared_name(name: &str) -> Option<String> {
    const LONGEST: usize = 256;
    (!name.is_empty()).then(|| name.chars().take(LONGEST).collect())
}
