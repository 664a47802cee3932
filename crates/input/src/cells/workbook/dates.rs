//! Dates and times as the text of a cell: `2026-10-12`, `2026-10-12 09:00` or `14:20:05`.

/// The seconds of a day.
const DAY: u64 = 86_400;
/// A later serial number is past the year 9999.
const LAST_SERIAL: f64 = 3e6;

/// The day from which a workbook counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Epoch {
    #[default]
    From1900,
    From1904,
}

/// A count of days, as xlsx and xls store every date and time.
pub(super) fn of_serial(serial: f64, epoch: Epoch) -> String {
    // A day's last time slot may be 24:00 or later, and nobody means 1 January 1900.
    if !(2.0..LAST_SERIAL).contains(&serial) {
        return of_duration(serial * DAY as f64);
    }
    // Sums of floats can land a hair before midnight.
    let seconds = whole_seconds((serial * DAY as f64 * 1000.0).round() / 1000.0);
    let days_from_march_of_year_0 = match (seconds / DAY, epoch) {
        (days, Epoch::From1904) => days + 695_361,
        // Spreadsheets count a 29 February 1900, which never was.
        (days @ ..60, Epoch::From1900) => days + 693_900,
        (days, Epoch::From1900) => days + 693_899,
    };
    with_time(&civil_date(days_from_march_of_year_0), seconds % DAY)
}

/// `2026-10-12`, `2026-10-12T09:00:00` or `09:00:00`.
pub(super) fn of_iso(text: &str) -> String {
    match text.split_once('T') {
        Some((day, time)) if !day.is_empty() => with_time(day, whole_seconds(seconds_in(time))),
        _ if text.contains(':') => of_duration(seconds_in(text)),
        _ => text.to_owned(),
    }
}

/// A time of day or a length of time, such as `PT09H30M00S`.
pub(super) fn of_iso_duration(text: &str) -> String {
    let (mut seconds, mut rest) = (0.0, text.trim_start_matches(['-', 'P']));
    for (letter, unit) in [('D', DAY), ('H', 3600), ('M', 60), ('S', 1)] {
        if let Some((count, after)) = rest.split_once(letter) {
            seconds += count.trim_start_matches('T').parse().unwrap_or(0.0) * unit as f64;
            rest = after;
        }
    }
    of_duration(seconds)
}

pub(super) fn of_duration(seconds: f64) -> String {
    clock(whole_seconds(seconds))
}

/// The nearest second, unless that is in the next day.
fn whole_seconds(seconds: f64) -> u64 {
    let nearest = seconds.round() as u64;
    if nearest.is_multiple_of(DAY) { seconds as u64 } else { nearest }
}

/// The seconds in `09:30:00`, with any zone after it left out.
fn seconds_in(time: &str) -> f64 {
    let parts = time.trim_start_matches('T').split(['Z', '+', '-']).next().unwrap_or_default().split(':');
    parts.zip([3600.0, 60.0, 1.0]).map(|(part, unit)| part.parse().unwrap_or(0.0) * unit).sum()
}

fn clock(seconds: u64) -> String {
    let clock = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { clock } else { format!("{clock}:{:02}", seconds % 60) }
}

fn with_time(day: &str, seconds: u64) -> String {
    if seconds == 0 { day.to_owned() } else { format!("{day} {}", clock(seconds)) }
}

/// Years are counted from March, so that a leap day is the last of its year, in cycles of 400.
fn civil_date(days: u64) -> String {
    let (cycle, day) = (days / 146_097, days % 146_097);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let day = day - (153 * month + 2) / 5 + 1;
    format!("{}-{:02}-{day:02}", 400 * cycle + year + u64::from(month >= 10), (month + 2) % 12 + 1)
}
