//! `NaN` and `Infinity`, which are not JSON but which Python and JavaScript print.

use crate::scene::SceneError;
use crate::scene::error::Step;
use crate::scene::quoting::quote;

/// If such a word is what stopped the parser, an error with the keys that lead to it.
pub(super) fn explain(text: &str, stop: &serde_json::Error) -> Option<SceneError> {
    let line_start: usize = text.split_inclusive('\n').take(stop.line().checked_sub(1)?).map(str::len).sum();
    let (before, after) = text.split_at_checked(line_start + stop.column().checked_sub(1)?)?;
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || "+-".contains(character);
    let before = before.trim_end_matches(is_in_word);
    let word = &text[before.len()..text.len() - after.trim_start_matches(is_in_word).len()];

    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let is_known = ["nan", "inf", "infinity"].iter().any(|known| unsigned.eq_ignore_ascii_case(known));
    if !is_known || !before.trim_end().ends_with([':', ',', '[']) {
        return None;
    }
    let error = SceneError::invalid(format!("numbers must be finite, but this is {}", quote(word)));
    Some(path_at_end(before)?.into_iter().rev().fold(error, SceneError::after))
}

/// The path to the value that comes next, after the well-formed start of a document. `None` if no value does.
fn path_at_end(mut text: &str) -> Option<Vec<Step>> {
    // An object's step is `None` while it waits for a key.
    let mut path = Vec::new();
    while let Some(at) = text.find(['{', '}', '[', ']', ',', '"']) {
        let mut length = 1;
        match (text.as_bytes()[at], path.last_mut()) {
            (b'{', _) => path.push(None),
            (b'[', _) => path.push(Some(Step::Index(0))),
            (b',', Some(Some(Step::Index(index)))) => *index += 1,
            (b',', step) => *step? = None,
            (b'"', step) => {
                let mut strings = serde_json::Deserializer::from_str(&text[at..]).into_iter();
                step?.get_or_insert(Step::Key(strings.next()?.ok()?));
                length = strings.byte_offset();
            }
            _ => drop(path.pop()),
        }
        text = &text[at + length..];
    }
    path.into_iter().collect()
}
