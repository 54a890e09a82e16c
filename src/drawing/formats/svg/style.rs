//! Styles as a browser takes them: a value that makes no sense is passed over, and the one before it stands.

use std::borrow::Cow;

use svgtypes::{Length, Paint};

/// `usvg` drops a line of no width. This one reaches the picture, and is known there again.
pub const NO_WIDTH: f32 = 1e-12;

/// The value that a property is given, or `None` if it is passed over.
pub fn value_of<'a>(name: &str, value: &'a str) -> Option<Cow<'a, str>> {
    let plain = value.trim().trim_end_matches("!important").trim_end();
    let is_sound = match name {
        _ if plain == "inherit" => true,
        "fill" | "stroke" if Paint::from_str(plain).is_err() => {
            let lower = in_older_words(&plain.to_lowercase());
            return Paint::from_str(&lower).is_ok().then(|| lower.into());
        }
        "stroke-width" => match plain.parse::<Length>() {
            Ok(width) if width.number == 0.0 => return Some(NO_WIDTH.to_string().into()),
            width => width.is_ok_and(|width| width.number > 0.0),
        },
        // A filter changes no edge, and `usvg` drops a shape whose filter it cannot follow.
        "filter" => false,
        _ => true,
    };
    is_sound.then_some(value.into())
}

/// A colour without what `usvg` does not know: `rgb(255 0 0 / 50%)`, and a variable with a value to fall back on.
fn in_older_words(colour: &str) -> String {
    let within = |name: &str| colour.strip_prefix(name)?.trim_start_matches('a').strip_prefix('(')?.strip_suffix(')');
    if let Some((_, fallback)) = within("var").and_then(|own| own.split_once(',')) {
        return fallback.trim().into();
    }
    let Some((channels, alpha)) = within("rgb").and_then(|own| own.split_once('/')) else { return colour.into() };
    let share = alpha.trim().strip_suffix('%').and_then(|percent| percent.parse::<f64>().ok());
    let alpha = share.map_or(alpha.trim().into(), |percent| (percent / 100.0).to_string());
    format!("rgba({},{alpha})", channels.split_whitespace().collect::<Vec<_>>().join(","))
}

/// The declarations of a `style` attribute, or of one rule of a style sheet.
pub fn declarations(text: &str) -> String {
    let mended = |declaration: &str| {
        let (name, value) = declaration.split_once(':')?;
        let name = name.trim().to_lowercase();
        let is_a_name = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains(char::is_whitespace);
        Some(format!("{name}:{};", value_of(&name, value).filter(|value| is_a_name && !value.trim().is_empty())?))
    };
    without_comments(text).split(';').filter_map(mended).collect()
}

pub fn style_sheet(text: &str) -> String {
    let rule = |rule: &str| match rule.rsplit_once('{') {
        Some((selector, body)) => format!("{selector}{{{}}}", declarations(body.trim_end_matches('}'))),
        None => rule.to_owned(),
    };
    without_comments(text).split_inclusive('}').map(rule).collect()
}

fn without_comments(text: &str) -> String {
    let mut pieces = text.split("/*");
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first).chain(pieces.map(|piece| piece.split_once("*/").map_or("", |rest| rest.1))).collect()
}
