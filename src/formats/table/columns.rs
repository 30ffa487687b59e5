//! Choosing the columns that hold coordinates and times.

use std::str::FromStr;

use glam::{DMat3, DVec4};

use super::clock;
use super::dialect::Line;
use super::names::{self, Name};
use super::number::{Notation, is_gap};
use super::survey::Survey;
use crate::formats::report::Report;
use crate::formats::text::decode;
use crate::formats::wording::{counted, listed, quoted};
use crate::formats::{OptionError, ReadError};

/// The columns of a table to use, each by its name or its number from 1.
///
/// Two or three are x, y and z in that order. A column with a name like `t` or `time` is the time, as is the first of
/// four. A role can also be spelt out.
///
/// ```
/// use loftsman::formats::Columns;
///
/// for text in ["east,north", "2,3,4", "time,lon,lat", "1,2,3,4", "t=1,x=3,y=2"] {
///     text.parse::<Columns>()?;
/// }
/// # Ok::<(), loftsman::formats::OptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    /// x, y, z and the time.
    roles: [Option<String>; 4],
}

/// The place of the time, after x, y and z.
pub(super) const TIME: usize = 3;

impl FromStr for Columns {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let wrong = || OptionError::new(text, "two or three columns and perhaps a time, as in x,y or t=1,x=2,y=3,z=4");
        let mut roles = [const { None }; 4];
        let mut plain = Vec::new();
        for item in text.split(',').map(str::trim) {
            let Some((role, column)) = item.split_once('=') else {
                plain.push(item);
                continue;
            };
            let role = Name::new(role);
            let role = (0..3).find(|&axis| role.is(&["x", "y", "z"][axis..=axis])).or(role.is_time().then_some(TIME));
            if roles[role.ok_or_else(wrong)?].replace(column.trim().to_owned()).is_some() {
                return Err(wrong());
            }
        }
        if roles[TIME].is_none() && plain.len() + roles.iter().flatten().count() > 2 {
            let time = plain.iter().position(|item| Name::new(item).is_time()).or((plain.len() == 4).then_some(0));
            roles[TIME] = time.map(|at| plain.remove(at).to_owned());
        }
        for item in plain {
            *roles[..3].iter_mut().find(|role| role.is_none()).ok_or_else(wrong)? = Some(item.to_owned());
        }
        let is_whole = roles[..3].iter().flatten().count() >= 2 && !roles.iter().flatten().any(String::is_empty);
        if is_whole { Ok(Self { roles }) } else { Err(wrong()) }
    }
}

impl Columns {
    /// Whether a header has any of the names asked for.
    pub(super) fn are_among(&self, names: &[Name]) -> bool {
        self.roles.iter().flatten().any(|wanted| wanted.parse::<usize>().is_err() && by_name(wanted, names).is_some())
    }

    fn find(&self, survey: &Survey) -> Result<[Option<usize>; 4], ReadError> {
        let mut found = [None; 4];
        for (found, wanted) in found.iter_mut().zip(&self.roles) {
            let Some(wanted) = wanted else { continue };
            let column = match wanted.parse::<usize>() {
                Ok(number) => number.checked_sub(1).filter(|&column| column < survey.width()),
                Err(_) => by_name(wanted, &survey.names),
            };
            *found = Some(column.ok_or_else(|| {
                let count = counted(survey.width(), "column[s]");
                let names = listed(survey.names.iter().map(|name| quoted(&name.written)));
                let names = if names.is_empty() { "no header".into() } else { format!("the names {names}") };
                let wanted = quoted(wanted);
                ReadError::invalid(format!(
                    "--columns asks for {wanted}, but the table has {count}, from 1, and {names}"
                ))
            })?);
        }
        Ok(found)
    }
}

fn by_name(wanted: &str, names: &[Name]) -> Option<usize> {
    let loosely = Name::new(wanted);
    (names.iter().position(|name| name.written == wanted))
        .or_else(|| names.iter().position(|name| name.written.eq_ignore_ascii_case(wanted)))
        .or_else(|| names.iter().position(|name| name.matches(&loosely)))
}

/// The columns in use, from 0.
pub(super) struct Choice {
    /// x, y, z and the time.
    pub values: [Option<usize>; 4],
    /// `object` and `piece`, which tell the curves of one table apart.
    pub keys: [Option<usize>; 2],
}

impl Choice {
    pub fn of(
        survey: &Survey,
        notation: Notation,
        given: Option<&Columns>,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let keys = ["object", "piece"].map(|key| survey.names.iter().position(|name| name.is(&[key])));
        if let Some(given) = given {
            return Ok(Self { values: given.find(survey)?, keys });
        }
        if ["object", "u", "v"].iter().all(|word| survey.names.iter().any(|name| name.is(&[word]))) {
            report.warn("the `u` and `v` columns show samples of a surface, but a table is read as curves");
        }
        let named = names::axes(&survey.names);
        let (values, title) = match (named, pose_layout(survey, notation)) {
            (Some(axes), _) => (by_names(survey, axes, report), "read"),
            (None, Some(layout)) => layout,
            (None, None) if lies_on_its_side(survey) => {
                let advice = "save the table with one point in each row, or give --columns";
                let error = ReadError::ambiguous(format!("the points seem to run along the rows: {advice}"));
                return Err(error.at(survey.rows[0].number));
            }
            (None, None) => (by_position(survey, notation, keys), "read"),
        };
        let choice = Self { values, keys };
        if values[..3].iter().flatten().count() < 2 {
            return Err(ReadError::ambiguous("cannot tell which two columns are coordinates: give --columns"));
        }

        let is_used = |column: usize| values.iter().chain(&keys).any(|used| *used == Some(column));

        let unused: Vec<_> = (0..survey.width()).filter(|&column| survey.numeric[column] && !is_used(column)).collect();
        let is_plain = match named {
            Some(_) => values[0].is_some() && values[1].is_some(),
            None => survey.names.is_empty() && survey.numeric.iter().all(|&numeric| numeric),
        };
        if !is_plain || !unused.is_empty() || (named.is_none() && survey.width() > 3) {
            report.note(choice.described(survey, title, &unused));
        }
        Ok(choice)
    }

    fn described(&self, survey: &Survey, title: &str, unused: &[usize]) -> String {
        let label = |column| short_label(survey, column);
        let roles = self.values.iter().zip(["x", "y", "z", "time"]);
        let used = listed(roles.filter_map(|(column, role)| Some(format!("{} as {role}", label((*column)?)))));
        let unused = listed(unused.iter().copied().map(label));
        let unused = if unused.is_empty() { unused } else { format!(", and did not use {unused}") };
        format!("{title} columns {used}{unused}; --columns changes that")
    }
}

/// What to call a column in a message.
pub(super) fn label(survey: &Survey, column: usize) -> String {
    format!("column {}", short_label(survey, column))
}

fn short_label(survey: &Survey, column: usize) -> String {
    let name = survey.names.get(column).filter(|name| !name.written.is_empty());
    name.map_or_else(|| (column + 1).to_string(), |name| quoted(&name.written))
}

fn by_names(survey: &Survey, [x, y, mut z]: [Option<usize>; 3], report: &mut Report) -> [Option<usize>; 4] {
    if let (Some(_), Some(y), Some(column)) = (x, y, z) {
        // An altitude in metres would dwarf a longitude and latitude in degrees.
        if survey.names[y].is_degrees_of_latitude() {
            z = None;
        } else if survey.rows.iter().all(|row| row.cells.get(column).is_none_or(|cell| is_gap(cell))) {
            report.warn(format!("{} has no values, so z is 0", label(survey, column)));
            z = None;
        }
    }
    [x, y, z, named_time(survey, report)]
}

fn named_time(survey: &Survey, report: &mut Report) -> Option<usize> {
    let column = survey.names.iter().position(Name::is_time)?;
    if holds_times(survey, column) {
        return Some(column);
    }
    report.warn(format!("{} is not used: times must be numbers or ISO 8601", label(survey, column)));
    None
}

fn holds_times(survey: &Survey, column: usize) -> bool {
    let mut cells = survey.rows.iter().filter_map(|row| row.cells.get(column));
    survey.numeric[column] || cells.any(|cell| clock::seconds(cell).is_some())
}

/// Whether there is a row for each axis, and not a column.
fn lies_on_its_side(survey: &Survey) -> bool {
    let starts_with_axis = |(axis, row): (usize, &Line)| {
        row.cells.first().is_some_and(|cell| Name::new(&decode(cell)).component_of(axis).is_some())
    };
    (2..=3).contains(&survey.rows.len()) && (survey.width() > 8 || survey.rows.iter().enumerate().all(starts_with_axis))
}

/// The first columns of numbers, less those that are clearly something else.
fn by_position(survey: &Survey, notation: Notation, keys: [Option<usize>; 2]) -> [Option<usize>; 4] {
    let mut columns: Vec<_> =
        (0..survey.width()).filter(|&at| survey.numeric[at] && !keys.contains(&Some(at))).collect();
    let mut time = survey.names.iter().position(Name::is_time).filter(|&column| holds_times(survey, column));
    columns.retain(|&column| column > 0 || !survey.has_index);
    if survey.names.is_empty() && columns.len() > 3 {
        if columns[0] == 0 && survey.first_column_counts() {
            columns.remove(0);
        } else if values_of(survey, notation, &columns[..1]).is_sorted_by(|a, b| a < b) {
            time = Some(columns[0]);
        }
    }
    let is_aside = |column: usize| time == Some(column) || survey.names.get(column).is_some_and(Name::is_aside);
    let coordinates: Vec<_> = columns.iter().copied().filter(|&column| !is_aside(column)).collect();
    // A time beside a single value is a graph of that value.
    let (columns, time) = if coordinates.len() >= 2 { (coordinates, time) } else { (columns, None) };
    [columns.first().copied(), columns.get(1).copied(), columns.get(2).copied(), time]
}

/// Trajectories without a header, known by the rotation in each row.
fn pose_layout(survey: &Survey, notation: Notation) -> Option<([Option<usize>; 4], &'static str)> {
    let rows = values_of(survey, notation, &(0..survey.width()).collect::<Vec<_>>());
    let all = |is_rotation: fn(&[f64]) -> f64| rows.iter().all(|row| (is_rotation(row) - 1.0).abs() < 0.01);
    let matrix = |row: &[f64]| DMat3::from_cols_slice(&[&row[..3], &row[4..7], &row[8..11]].concat()).determinant();
    match survey.width() {
        _ if rows.is_empty() || !survey.names.is_empty() => None,
        8 if all(|row| DVec4::from_slice(&row[4..]).length()) => {
            Some(([1, 2, 3, 0].map(Some), "a TUM trajectory: read"))
        }
        12 if all(matrix) => Some(([Some(3), Some(7), Some(11), None], "a KITTI trajectory: read")),
        _ => None,
    }
}

/// The surveyed rows that have a number in each of these columns.
fn values_of(survey: &Survey, notation: Notation, columns: &[usize]) -> Vec<Vec<f64>> {
    let value = |cells: &[&[u8]], column: usize| Some(notation.quantity(cells.get(column)?)?.0);
    survey.rows.iter().filter_map(|row| columns.iter().map(|&column| value(&row.cells, column)).collect()).collect()
}
