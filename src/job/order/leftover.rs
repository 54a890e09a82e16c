//! What the drawing of a leftover says of itself. It stands in the header's project name, which CAD programs keep.

use std::path::Path;

use crate::input;
use crate::model::{Code, Grade, Length, Result, Thickness};

const OPENING: &str = "nestcut-leftover?";
/// A leftover of version 1 has no label.
const VERSION: &str = "2";
/// Once it is encoded. A header's text may have 255 characters in all.
const MOST_NAME_BYTES: usize = 160;

#[derive(Default)]
pub struct Label {
    pub grade: Grade,
    /// Tells a new run of the job that left it from any other job.
    pub job: Option<u32>,
}

impl Label {
    pub fn text(&self) -> String {
        let encoded = |name: &str| form_urlencoded::byte_serialize(name.as_bytes()).collect::<String>();
        let mut name = self.grade.name.clone().unwrap_or_default();
        while encoded(&name).len() > MOST_NAME_BYTES {
            name.pop();
        }
        let thickness = self.grade.millimetres().ok().flatten().map(|own| own.to_string()).unwrap_or_default();
        let job = self.job.map(|own| own.to_string()).unwrap_or_default();
        format!("{OPENING}version={VERSION}&job={job}&thickness={thickness}&material={}", encoded(&name))
    }

    /// It says nothing if the drawing has none.
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = input::read_bytes(path, input::LARGE_FILE_MB)?;
        Self::find(&String::from_utf8_lossy(&bytes)).map_err(|(code, why)| code.error_in(path, why))
    }

    fn find(drawing: &str) -> std::result::Result<Self, (Code, &'static str)> {
        let mut label = Self::default();
        let Some((_, rest)) = drawing.split_once(OPENING) else { return Ok(label) };
        let line = rest.split(['\r', '\n', '\0']).next().unwrap_or_default();
        for (key, value) in form_urlencoded::parse(line.trim().as_bytes()).filter(|(_, value)| !value.is_empty()) {
            match &key[..] {
                "version" if value != VERSION => {
                    return Err((Code::NewerFormat, "is a leftover of a newer format. Upgrade nestcut"));
                }
                "job" => label.job = value.parse().ok(),
                "material" => label.grade.name = Some(value.into_owned()),
                "thickness" => {
                    let damaged = (Code::BadDrawing, "has no thickness in its $PROJECTNAME. Correct that, or clear it");
                    let millimetres = value.parse().ok().filter(|own: &f64| own.is_finite() && *own > 0.0);
                    label.grade.thickness = Some(Thickness::Measured(Length::mm(millimetres.ok_or(damaged)?)));
                }
                _ => {}
            }
        }
        Ok(label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_comes_back_and_any_damage_is_survived() {
        let grade =
            Grade { name: Some("Düse & 100% =\n部".into()), thickness: Some(Thickness::Measured(Length::mm(6.35))) };
        let text = Label { grade: grade.clone(), job: Some(7) }.text();
        let read = Label::find(&format!("  1\r\n{text}\r\n  9")).ok().unwrap();
        assert!(text.is_ascii() && read.grade.name == grade.name && read.grade.is_same(&grade) && read.job == Some(7));
        assert!(Label::find(&text.replace("6.35", "-1")).is_err() && Label::find(&text.replace("n=2", "n=3")).is_err());
        // The fuzzer changes what stands between blanks.
        let spaced = text.replace('=', "= ").replace('&', " &");
        crate::fuzz::fuzz(&[spaced.into_bytes()], |bytes| {
            Label::find(&String::from_utf8_lossy(bytes).replace(' ', "")).is_ok()
        });
    }
}
