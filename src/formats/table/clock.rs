//! Times written as a clock or a calendar shows them.

/// The seconds since midnight of `14:05:09.25`, or since 1970 of an ISO 8601 time such as `2024-03-01T14:05:09+01:00`.
pub(super) fn seconds(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    if !matches!(cell.get(4), Some(b'-' | b'/')) {
        return time_of_day(text);
    }
    let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "0:0"));
    let (time, zone) = time.split_at(time.find(['Z', 'U', '+', '-']).unwrap_or(time.len()));
    Some(86_400.0 * days_since_1970(date)? + time_of_day(time.trim())? - zone_offset(zone)?)
}

fn time_of_day(text: &str) -> Option<f64> {
    let mut parts = text.splitn(3, ':');
    let (hours, minutes): (u16, u8) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map_or(Some(0.0), |seconds| seconds.replace(',', ".").parse().ok())?;
    let in_range = minutes < 60 && (0.0..61.0).contains(&seconds);
    in_range.then(|| 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds)
}

fn zone_offset(zone: &str) -> Option<f64> {
    if matches!(zone, "" | "Z" | "UTC") {
        return Some(0.0);
    }
    let digits = zone.replace(':', "");
    let hhmm = i32::from(digits.parse::<i16>().ok()?) * if digits.len() <= 3 { 100 } else { 1 };
    Some(f64::from(hhmm / 100 * 3600 + hhmm % 100 * 60))
}

fn days_since_1970(date: &str) -> Option<f64> {
    let mut parts = date.splitn(3, ['-', '/']).map(|part| part.parse::<u16>().ok().map(i32::from));
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next()??);
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let last_day = match month {
        2 => 28 + i32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    if !(1..=12).contains(&month) || !(1..=last_day).contains(&day) {
        return None;
    }
    // Years that start in March have their leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some(f64::from(days - 719_469))
}
