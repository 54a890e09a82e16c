//! Any DXF file, text or binary and in any encoding, as lines of code and value.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::input;

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
pub const CUT_SHORT: &str = "The file is cut short: export or copy it again";

pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(BINARY_MARK)
}

pub fn as_text(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if is_binary(bytes) {
        let unpacked = unpack(&bytes[BINARY_MARK.len()..])?;
        return Ok(input::decode(&unpacked, code_page(&unpacked)).into_owned().into());
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let start = start.trim_start_matches(['\u{feff}', ' ', '\r', '\n', '\t']);
    let signatures = [
        ("%!PS", "a PostScript, EPS or old Illustrator"),
        ("PK", "a ZIP"),
        ("\u{1f}\u{fffd}", "a compressed"),
        ("ISO-10303", "a STEP"),
    ];
    let other = signatures.iter().find(|(mark, _)| start.starts_with(mark)).map(|known| known.1);
    let markup = start.starts_with('<').then_some("an HTML or XML");
    match other.or(markup) {
        Some(kind) => Err(format!("is {kind} file, which is not read. Export the drawing as DXF, SVG or PDF")),
        None if start.is_empty() => Err("is empty. Export the drawing again".into()),
        None => Ok(input::decode(bytes, code_page(bytes))),
    }
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(16_384)]).to_lowercase();
    let name = head.split_once("$dwgcodepage").and_then(|(_, rest)| rest.split_whitespace().nth(1)).unwrap_or_default();
    let label = match name.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        "mac-roman" => "macintosh".into(),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(WINDOWS_1252)
}

/// Rewrites binary pairs as text.
fn unpack(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let wide_codes = bytes.get(1) == Some(&0) || bytes.starts_with(&999_u16.to_le_bytes());
    let (mut rest, mut out) = (bytes, Vec::new());
    while !rest.is_empty() && !out.ends_with(b"\n0\nEOF\n") {
        let offset = BINARY_MARK.len() + bytes.len() - rest.len();
        unpack_pair(&mut rest, wide_codes, &mut out)
            .ok_or(format!("ends inside the value at byte {offset}. {CUT_SHORT}"))?;
    }
    Ok(out)
}

fn unpack_pair(rest: &mut &[u8], wide_codes: bool, out: &mut Vec<u8>) -> Option<()> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let code = match if wide_codes { 255 } else { take::<1>(rest)?[0] } {
        255 => u16::from_le_bytes(take(rest)?),
        code => code.into(),
    };
    let mut line = format!("{code}\n");
    let mut word: &[u8] = &[];
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            write!(line, "{}", f64::from_le_bytes(take(rest)?))
        }
        290..=299 if wide_codes => write!(line, "{}", take::<1>(rest)?[0]),
        60..=79 | 170..=179 | 270..=299 | 370..=389 | 400..=409 | 1060..=1070 => {
            write!(line, "{}", i16::from_le_bytes(take(rest)?))
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => write!(line, "{}", i32::from_le_bytes(take(rest)?)),
        160..=169 => write!(line, "{}", i64::from_le_bytes(take(rest)?)),
        310..=319 | 1004 => {
            let length = take::<1>(rest)?[0];
            rest.split_off(..usize::from(length)).map(|_| Ok(()))?
        }
        _ => {
            word = rest.split_off(..rest.iter().position(|&byte| byte == 0)?)?;
            take::<1>(rest).map(|_| Ok(()))?
        }
    }
    .ok()?;
    out.extend(line.bytes().chain(word.iter().map(|&byte| byte.max(b' '))).chain([b'\n']));
    Some(())
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub code: u16,
    pub value: &'a str,
    /// The line of the value.
    pub line: usize,
}

impl Pair<'_> {
    /// The value as a finite number, with either decimal mark.
    pub fn number(&self) -> Option<f64> {
        let number: f64 = self.value.parse().or_else(|_| self.value.replace(',', ".").parse()).ok()?;
        number.is_finite().then_some(number)
    }

    /// The same, if geometry can be done with it.
    pub fn usable(&self) -> Option<f64> {
        self.number().filter(|number| number.abs() < 1e100)
    }
}

/// The pairs of a text, or the line at which a group code is none.
pub fn pairs(text: &str) -> impl Iterator<Item = Result<Pair<'_>, usize>> {
    let mut lines = text.split('\n').map(str::trim_ascii).zip(1..);
    std::iter::from_fn(move || {
        let (code, line) = lines.find(|(line, _)| !line.is_empty())?;
        let Ok(code) = code.parse() else { return Some(Err(line)) };
        lines.next().map(|(value, line)| Ok(Pair { code, value, line }))
    })
}
