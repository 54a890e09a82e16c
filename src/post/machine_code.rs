//! A code as a post's `[read]` table or a flag names it.

use std::str::FromStr;

use serde::Deserialize;

use crate::text::excerpt;

/// Words such as `M62 P3`. A letter with no number has NaN.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct MachineCode {
    pub text: String,
    pub words: Vec<(u8, f64)>,
}

impl FromStr for MachineCode {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let word = |word: &str| {
            let (letter, number) = word.split_at_checked(1)?;
            let letter = Some(letter.as_bytes()[0].to_ascii_uppercase()).filter(|letter| !letter.is_ascii_digit())?;
            Some((letter, if number.is_empty() { f64::NAN } else { number.parse().ok()? }))
        };
        let words: Option<Vec<_>> = text.split_whitespace().map(word).collect();
        let words = words.filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| format!("`{}` is no code like M3 or M62 P3", excerpt(text)))?;
        Ok(Self { text: text.trim().to_ascii_uppercase(), words })
    }
}

impl TryFrom<String> for MachineCode {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
