//! A day, as people and spreadsheets write it.

use std::fmt::{self, Display};
use std::str::FromStr;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::typed::{Bare, read_as_typed};
use crate::text::excerpt;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const YEARS: std::ops::Range<u32> = 1990..2200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Date(NaiveDate);

impl Date {
    pub fn today() -> Self {
        Self(chrono::Local::now().date_naive())
    }

    /// `20270131`, or a spreadsheet's count of days.
    fn of_number(number: u32) -> Option<Self> {
        /// From 2009 to 2064.
        const SERIALS: std::ops::Range<u32> = 40_000..60_000;
        if SERIALS.contains(&number) {
            return Some(Self(NaiveDate::from_ymd_opt(1899, 12, 30)? + chrono::Days::new(number.into())));
        }
        let year = Some(number / 10_000).filter(|own| YEARS.contains(own))?;
        NaiveDate::from_ymd_opt(year as i32, number / 100 % 100, number % 100).map(Self)
    }

    /// What the text is with the day first, and with the month first. Most forms are the same either way.
    pub fn readings(text: &str) -> [Option<Self>; 2] {
        let lower = text.trim().trim_start_matches('\'').to_lowercase();
        if let Ok(number) = lower.parse() {
            return [Self::of_number(number); 2];
        }
        // A weekday before it and a time after it say nothing more.
        let day = lower.split(':').next().unwrap_or_default();
        let words = day.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let month = |word: &str| MONTHS.iter().position(|name| word.starts_with(name)).map(|place| place as u32 + 1);
        let words: Vec<&str> =
            words.skip_while(|word| word.starts_with(char::is_alphabetic) && month(word).is_none()).collect();
        let number = |word: &str| word.split(char::is_alphabetic).next()?.parse::<u32>().ok();
        let date = |year: &str, month: Option<u32>, day: &str| {
            let year = number(year).map(|own| if year.len() == 2 { 2000 + own } else { own });
            NaiveDate::from_ymd_opt(year.filter(|own| YEARS.contains(own))? as i32, month?, number(day)?).map(Self)
        };
        match *words.get(..3).filter(|_| words.len() <= 3 + usize::from(lower.contains(':'))).unwrap_or_default() {
            [year, middle, day] if year.len() == 4 && number(year).is_some() => {
                [date(year, month(middle).or(number(middle)), day); 2]
            }
            [day, name, year] | [name, day, year] if month(name).is_some() => [date(year, month(name), day); 2],
            // Those who write the month first do not part it with a dot.
            [day, middle, year] if lower.contains('.') => [date(year, number(middle), day); 2],
            [first, second, year] => [date(year, number(second), first), date(year, number(first), second)],
            _ => [None; 2],
        }
    }
}

impl FromStr for Date {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let why = match Self::readings(text) {
            [Some(one), Some(other)] if one != other => "may have its day or its month first",
            [Some(date), _] | [_, Some(date)] => return Ok(date),
            [None, None] => "is no date",
        };
        Err(format!("`{}` {why}. Write it like 2027-01-31", excerpt(text)))
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Date> for String {
    fn from(date: Date) -> Self {
        date.to_string()
    }
}

impl Bare for Date {}
read_as_typed!(Date: String);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_forms_are_read_and_doubtful_ones_refused() {
        let forms = "2027-01-15|46402|20270115|2027/1/15|15.01.27|15/1/2027|1/15/27|15-Jan-27|January 15th, 2027|Fri 15 Jan 2027|\
            2027-01-15T08:00:00|1/15/2027 12:00:00 AM";
        for form in forms.split('|') {
            assert_eq!(form.parse::<Date>().map(String::from), Ok("2027-01-15".into()), "{form}");
        }
        for form in ["2/3/2027", "2027-02-30", "soon", "12", "1/2/3/4", ""] {
            assert!(form.parse::<Date>().is_err(), "{form}");
        }
    }
}
