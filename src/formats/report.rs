//! What a reader or writer has to tell the user.

use super::printable;
use super::wording::counted;

/// Collects notes and warnings. Things left out are counted by kind, to give one warning for each kind.
#[derive(Default)]
pub(super) struct Report {
    notes: Vec<String>,
    warnings: Vec<String>,
    omissions: Vec<Omission>,
}

struct Omission {
    noun: &'static str,
    count: usize,
    first_line: Option<usize>,
}

impl Report {
    /// Says how something was read, where that took a guess.
    pub fn note(&mut self, message: impl AsRef<str>) {
        push_once(&mut self.notes, message.as_ref());
    }

    /// Says that the result may not be what the user expects.
    pub fn warn(&mut self, message: impl AsRef<str>) {
        push_once(&mut self.warnings, message.as_ref());
    }

    /// Counts things that were left out. `noun` is in the form that [`counted`] takes.
    pub fn omit(&mut self, count: usize, noun: &'static str, line: impl Into<Option<usize>>) {
        match self.omissions.iter_mut().find(|omission| omission.noun == noun) {
            Some(omission) => omission.count += count,
            None if count > 0 => self.omissions.push(Omission { noun, count, first_line: line.into() }),
            None => {}
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.notes.extend(other.notes);
        self.warnings.extend(other.warnings);
        self.omissions.extend(other.omissions);
    }

    /// All that was left out, as phrases.
    pub fn omissions(&self) -> impl Iterator<Item = String> {
        self.omissions.iter().map(|&Omission { noun, count, first_line }| match (first_line, count) {
            (None, _) => counted(count, noun),
            (Some(line), 1) => format!("{} (line {line})", counted(count, noun)),
            (Some(line), _) => format!("{} (the first on line {line})", counted(count, noun)),
        })
    }

    /// The notes, then the warnings.
    pub fn finish(self) -> (Vec<String>, Vec<String>) {
        let omissions: Vec<_> = self.omissions().map(|phrase| format!("left out {phrase}")).collect();
        (self.notes, [self.warnings, omissions].concat())
    }
}

fn push_once(messages: &mut Vec<String>, message: &str) {
    let message = printable(message);
    if !messages.iter().any(|earlier| *earlier == message) {
        messages.push(message.into_owned());
    }
}
