//! Names what people and programs write that is not JSON: `NaN`, `Infinity`, comments and trailing commas.

use crate::scene::error::Step;
use crate::scene::quoting::{quote, without_position};
use crate::scene::{SceneCause, SceneError};

/// Why the parser stopped.
pub(super) fn explain(text: &str, stop: &serde_json::Error) -> SceneError {
    let place = split_at_stop(text, stop);
    let error = place.and_then(|(before, after)| non_finite(text, before, after)).unwrap_or_else(|| {
        let cause = match place {
            Some((_, after)) if after.starts_with("//") || after.starts_with("/*") => "comments are not allowed".into(),
            Some((before, after)) if before.trim_end().ends_with(',') && after.starts_with([']', '}']) => {
                format!("no comma may come before `{}`", &after[..1])
            }
            _ => without_position(stop),
        };
        SceneCause::Syntax(format!("{cause}, at column {}", stop.column())).into()
    });
    error.on_line(Some(stop.line()))
}

fn split_at_stop<'a>(text: &'a str, stop: &serde_json::Error) -> Option<(&'a str, &'a str)> {
    let line_start: usize = text.split_inclusive('\n').take(stop.line().checked_sub(1)?).map(str::len).sum();
    text.split_at_checked(line_start + stop.column().checked_sub(1)?)
}

/// If the stop is in a word for a number that is not finite, an error with the keys that lead to it.
fn non_finite(text: &str, before: &str, after: &str) -> Option<SceneError> {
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
