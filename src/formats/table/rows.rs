//! Turning the rows of a table into points, a block of lines at a time on every core.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use super::cells::{cells, comment, records, whole_records};
use super::columns::{Choice, TIME, label};
use super::number::{Notation, is_gap};
use super::survey::{Survey, is_blank};
use super::{Series, clock};
use crate::formats::limits::{self, MAX_MAGNITUDE, MAX_OBJECTS, MAX_POINTS};
use crate::formats::numbers::{Exact, bounded};
use crate::formats::report::Report;
use crate::formats::text::{Text, decode};
use crate::formats::wording::{counted, quoted};
use crate::formats::{Decimal, Delimiter, ReadError};

/// Blocks read for each thread before they are parsed: enough to even the load, few enough to stay small.
const BLOCKS_PER_THREAD: usize = 4;

/// All that is needed to read one row without looking at any other.
pub(super) struct Layout {
    notation: Notation,
    first_line: usize,
    width: usize,
    /// The fewest cells that a row can have and still be lined up with the columns.
    least_cells: usize,
    /// The columns of x, y, z, the time and the two keys.
    columns: [Option<usize>; 6],
    labels: [String; 4],
    units: [Option<&'static str>; 4],
}

enum Row<'a> {
    Point { values: [f64; 4], key: [&'a [u8]; 2] },
    Ignored,
    Gap,
    Text,
}

/// What one block of lines holds.
#[derive(Default)]
struct Block<'a> {
    runs: Vec<Run<'a>>,
    gaps: Tally,
    /// Lines of text with a point after them, and those without.
    inner_text: Tally,
    last_text: Tally,
}

/// Rows that follow each other and belong to one curve.
struct Run<'a> {
    key: [&'a [u8]; 2],
    line: usize,
    series: Series,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    count: usize,
    first_line: Option<usize>,
}

impl Tally {
    fn one(line: usize) -> Self {
        Self { count: 1, first_line: Some(line) }
    }

    fn add(&mut self, later: Self) {
        *self = Self { count: self.count + later.count, first_line: self.first_line.or(later.first_line) };
    }
}

impl Layout {
    pub fn new(survey: &Survey, notation: Notation, Choice { values, keys }: Choice) -> Self {
        let unit_of = |column: usize| survey.rows.iter().find_map(|row| notation.quantity(row.cells.get(column)?)?.1);
        // Between spaces a missing cell leaves no trace, so the cells after it would slide into the wrong columns.
        let last_number = survey.numeric.iter().rposition(|&numeric| numeric);
        Self {
            notation,
            first_line: survey.rows[0].number,
            width: survey.width(),
            least_cells: last_number.filter(|_| notation.delimiter == Delimiter::Spaces).map_or(0, |last| last + 1),
            columns: [values[0], values[1], values[2], values[TIME], keys[0], keys[1]],
            labels: values.map(|column| column.map(|column| label(survey, column)).unwrap_or_default()),
            units: values.map(|column| column.and_then(unit_of)),
        }
    }

    /// Reads the whole table: one series for each curve in it.
    pub fn read(&self, mut text: Text, report: &mut Report) -> Result<Vec<Series>, ReadError> {
        let mut table = Table::default();
        let mut line = 1;
        loop {
            let mut batch = Vec::new();
            for _ in 0..BLOCKS_PER_THREAD * rayon::current_num_threads().min(8) {
                let lines = text.take_lines(whole_records).map_err(|error| error.at(line))?;
                let first_line = line;
                line += memchr::memchr_iter(b'\n', &lines).count();
                batch.extend((!lines.is_empty()).then_some((first_line, lines)));
            }
            let blocks: Vec<_> = match &batch[..] {
                [] => return Ok(table.finish(report)),
                [(line, lines)] => vec![self.block(*line, lines)],
                _ => batch.par_iter().map(|(line, lines)| self.block(*line, lines)).collect(),
            };
            blocks.into_iter().try_for_each(|block| table.append(block?))?;
        }
    }

    fn block<'a>(&self, first_line: usize, lines: &'a [u8]) -> Result<Block<'a>, ReadError> {
        let mut block = Block::default();
        let has_keys = self.columns[4..].iter().any(Option::is_some);
        let numbered = records(lines).map(|(at, record)| (first_line + at, record));
        for (line, record) in numbered.filter(|(line, _)| *line >= self.first_line) {
            match self.row(record).map_err(|error| error.at(line))? {
                Row::Point { values: [x, y, z, time], key } => {
                    if block.runs.last().is_none_or(|run| has_keys && run.key != key) {
                        block.runs.push(Run { key, line, series: Series::default() });
                    }
                    let last = block.runs.len() - 1;
                    let time = self.columns[TIME].map(|_| time);
                    block.runs[last].series.push(DVec3::new(x, y, z), time).map_err(|error| error.at(line))?;
                    block.inner_text.add(std::mem::take(&mut block.last_text));
                }
                Row::Ignored => {}
                Row::Gap => block.gaps.add(Tally::one(line)),
                Row::Text => block.last_text.add(Tally::one(line)),
            }
        }
        Ok(block)
    }

    #[inline]
    fn row<'a>(&self, record: &'a [u8]) -> Result<Row<'a>, ReadError> {
        if record.is_empty() || comment(record).is_some() {
            return Ok(Row::Ignored);
        }
        let mut picked: [&[u8]; 6] = [&[]; 6];
        let (mut count, mut is_too_wide) = (0, false);
        for cell in cells(record, self.notation.delimiter) {
            for (picked, column) in picked.iter_mut().zip(self.columns) {
                if column == Some(count) {
                    *picked = cell;
                }
            }
            is_too_wide |= count >= self.width && !cell.is_empty() && self.notation.quantity(cell).is_some();
            count += 1;
        }

        let mut values = [0.0; 4];
        for role in (0..4).filter(|&role| self.columns[role].is_some()) {
            match self.value(role, picked[role]) {
                Some(value) if value.abs() <= MAX_MAGNITUDE => values[role] = value,
                _ => return self.faulty_row(record, &picked[..4], count),
            }
        }
        if is_too_wide {
            let (count, width) = (counted(count, "cell[s]"), self.width);
            return Err(ReadError::invalid(format!(
                "{count} where other rows have {width}: {}",
                quoted(&decode(record))
            )));
        }
        Ok(match count < self.least_cells {
            true => Row::Gap,
            false if is_total(record) => Row::Text,
            false => Row::Point { values, key: [picked[4], picked[5]] },
        })
    }

    #[inline]
    fn value(&self, role: usize, cell: &[u8]) -> Option<f64> {
        self.notation.plain(cell).or_else(|| match self.notation.quantity(cell) {
            Some((value, unit)) => (unit.is_none() || unit == self.units[role]).then_some(value),
            None => clock::seconds(cell).filter(|_| role == TIME),
        })
    }

    /// Tells apart a row with a gap, a line of prose, and a row with a number that cannot be read.
    #[cold]
    fn faulty_row(&self, record: &[u8], picked: &[&[u8]], count: usize) -> Result<Row<'static>, ReadError> {
        if is_blank(record) || decode(record).trim().is_empty() {
            return Ok(Row::Ignored);
        }
        let filled = || (0..4).filter(|&role| self.columns[role].is_some() && !is_gap(picked[role]));
        let has_digit = |role: &usize| decode(picked[*role]).contains(char::is_numeric);
        let (numbers, others): (Vec<_>, Vec<_>) = filled().partition(|&role| self.value(role, picked[role]).is_some());
        let is_wordy =
            |role: &usize| !has_digit(role) || decode(picked[*role]).matches(char::is_alphabetic).count() > 3;
        if numbers.is_empty() && others.iter().any(is_wordy) {
            return Ok(Row::Text);
        }
        for &role in &numbers {
            bounded(self.value(role, picked[role]).unwrap_or(0.0))?;
        }
        match others.iter().copied().find(has_digit) {
            Some(role) if count == self.width => Err(self.not_a_number(role, picked[role])),
            _ => Ok(Row::Gap),
        }
    }

    fn not_a_number(&self, role: usize, cell: &[u8]) -> ReadError {
        let found = format!("{} in {}", quoted(&decode(cell)), self.labels[role]);
        let (mark, other) = match self.notation.decimal {
            Decimal::Point => (Decimal::Point, Decimal::Comma),
            Decimal::Comma => (Decimal::Comma, Decimal::Point),
        };
        if self.notation.quantity(cell).is_some() {
            ReadError::invalid(format!("{found} has another unit than the rows before it"))
        } else if (Notation { decimal: other, grouped: true, ..self.notation }).quantity(cell).is_some() {
            ReadError::ambiguous(format!("{found} is no number if the decimal mark is a {mark}: see --decimal"))
        } else {
            let expected = if role == TIME { "a number, a time of day or a date" } else { "a number" };
            ReadError::invalid(format!("expected {expected}, found {found}"))
        }
    }
}

/// Whether a spreadsheet's row sums up the others.
#[inline]
fn is_total(record: &[u8]) -> bool {
    let record = record.strip_prefix(b"\"").unwrap_or(record);
    let word = &record[..record.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
    !word.is_empty() && ["total", "sum", "mean", "average"].iter().any(|it| word.eq_ignore_ascii_case(it.as_bytes()))
}

impl Series {
    #[inline]
    fn push(&mut self, point: DVec3, time: Option<f64>) -> Result<(), ReadError> {
        if let (Some(time), Some(&before)) = (time, self.times.last())
            && time <= before
        {
            // Loggers often write the same row twice.
            if time == before && self.points.last() == Some(&point) {
                return Ok(());
            }
            let (time, before) = (Exact(time), Exact(before));
            return Err(ReadError::invalid(format!(
                "times must increase, but {time} follows {before}; to do without them, name the other --columns"
            )));
        }
        self.points.push(point);
        self.times.extend(time);
        Ok(())
    }
}

/// The blocks read so far, joined.
#[derive(Default)]
struct Table {
    curves: Vec<Series>,
    by_key: HashMap<[Vec<u8>; 2], usize>,
    points: u64,
    gaps: Tally,
    inner_text: Tally,
    last_text: Tally,
}

impl Table {
    fn append(&mut self, block: Block) -> Result<(), ReadError> {
        if !block.runs.is_empty() {
            self.inner_text.add(std::mem::take(&mut self.last_text));
        }
        self.gaps.add(block.gaps);
        self.inner_text.add(block.inner_text);
        self.last_text.add(block.last_text);
        block.runs.into_iter().try_for_each(|run| self.append_run(&run).map_err(|error| error.at(run.line)))
    }

    fn append_run(&mut self, Run { key, series, .. }: &Run) -> Result<(), ReadError> {
        let index = *self.by_key.entry(key.map(<[u8]>::to_vec)).or_insert_with(|| {
            // Our own output numbers its objects, and a number makes a poor name.
            let name = key[0].iter().any(|byte| !byte.is_ascii_digit()).then(|| decode(key[0]).into_owned());
            self.curves.push(Series { name, ..Series::default() });
            self.curves.len() - 1
        });
        self.points += series.points.len() as u64;
        limits::check(self.points, MAX_POINTS, "points")?;
        limits::check(self.curves.len() as u64, MAX_OBJECTS, "curves")?;

        let curve = &mut self.curves[index];
        curve.push(series.points[0], series.times.first().copied())?;
        curve.points.extend_from_slice(&series.points[1..]);
        curve.times.extend_from_slice(series.times.get(1..).unwrap_or_default());
        Ok(())
    }

    fn finish(self, report: &mut Report) -> Vec<Series> {
        report.omit(self.gaps.count, "row[s] with a missing number", self.gaps.first_line);
        report.omit(self.inner_text.count, "line[s] of text among the rows", self.inner_text.first_line);
        if let Some(line) = self.last_text.first_line {
            let count = counted(self.last_text.count, "line[s]");
            report.note(format!("skipped {count} of text below the rows, from line {line}"));
        }
        self.curves
    }
}
