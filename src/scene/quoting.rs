//! Putting the user's own text into messages.

use std::borrow::Cow;

/// The most characters of the user's text that a message repeats.
pub(super) const LONGEST_QUOTE: usize = 60;

/// Text that is safe to show: each character that could steer a terminal, break a line or hide becomes an escape.
///
/// ```
/// assert_eq!(loftsman::formats::printable("hull\x1b[2J\n"), r"hull\u{1b}[2J\n");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(needs_escape) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    Cow::Owned(safe)
}

fn needs_escape(c: char) -> bool {
    let breaks_or_turns_a_line = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let has_no_width = matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}');
    let is_forbidden_in_xml = matches!(c, '\u{fffe}' | '\u{ffff}');
    c.is_control() || breaks_or_turns_a_line || has_no_width || is_forbidden_in_xml
}

/// The first `longest` characters, made [`printable`].
pub(crate) fn excerpt(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text).into_owned(),
    }
}

pub(super) fn quote(word: &str) -> String {
    format!("`{}`", excerpt(word, LONGEST_QUOTE))
}

pub(super) fn quote_all<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().map(quote).collect::<Vec<_>>().join(", ")
}

/// serde_json's message without the line and column at its end.
pub(crate) fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    message.strip_suffix(&position).unwrap_or(&message).to_owned()
}
