//! Parts that are given by their sizes or their words, with no drawing.

mod forms;
mod outlines;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use forms::{FONTS, FORMS, Form, Kind, Opening};

use self::forms::{Key, MIDDLE};
use self::outlines::Sizes;
use super::locate::{last_name, locate};
use crate::drawing::{Drawing, Lettering, LetteringStyle, ReadOptions};
use crate::formats::is_drawing;
use crate::geometry::{Point, Region, point};
use crate::input;
use crate::model::{Bare, Length, Number, Size, Unit};
use crate::text::{excerpt, suggest, trimmed};

const MOST_LETTERS: usize = 500;
const LARGEST_FONT_MB: u64 = 64;
/// Of the letters' height: the plate round them, unless another border is given.
const BORDER: f64 = 0.4;
/// Stands for the start of a new line.
const NEW_LINE: &str = "\\n";
const OF_A_PLATE: [&str; 4] = ["border", "radius", "hole", "inset"];

#[derive(Clone)]
pub struct Shape {
    form: &'static Form,
    sizes: Sizes,
    text: String,
    /// The values that are words, as they were typed.
    choices: BTreeMap<&'static str, String>,
    font_file: Option<PathBuf>,
}

impl std::fmt::Debug for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.exactly())
    }
}

/// The form that a text opens with, and the rest of it. `plate2` and `ring 2.dxf` are drawings' names.
fn form_of(text: &str) -> Option<(&'static Form, &str)> {
    let text = text.trim();
    let after = |word: &str| {
        let length = text.char_indices().nth(word.chars().count())?.0;
        let rest = text[length..].trim_start();
        (text[..length].to_lowercase() == word && (rest.len() < text.len() - length || !word.is_ascii()))
            .then_some(rest)
    };
    let (form, rest) = FORMS.iter().find_map(|form| Some((form, form.words.iter().find_map(|word| after(word))?)))?;
    let is_sized = rest.starts_with(|c: char| c.is_ascii_digit()) && form.opening != Opening::Nothing;
    (rest.contains('=') || ((is_sized || form.opening == Opening::Words) && !is_drawing(rest))).then_some((form, rest))
}

/// What comes before the first key, and then each key with its value. Quotes keep words together.
fn keyed(text: &str) -> (&str, Vec<(String, &str)>) {
    // A misspelt key must not become a part of a sign, so any word before `=` is a key.
    let is_key = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphabetic());
    let (mut starts, mut is_quoted, mut word) = (Vec::new(), false, 0);
    for (at, letter) in text.char_indices() {
        match letter {
            // After a figure it stands for inches.
            '"' if is_quoted || at == word || text[..at].ends_with('=') => is_quoted = !is_quoted,
            '=' if !is_quoted && is_key(&text[word..at].to_lowercase()) => starts.push((word, at)),
            _ if letter.is_whitespace() => word = at + letter.len_utf8(),
            _ => {}
        }
    }
    let unquoted = |from: usize, to: usize| {
        let own = text[from..to].trim();
        own.strip_prefix('"').and_then(|own| own.strip_suffix('"')).unwrap_or(own)
    };
    let ends = starts.iter().skip(1).map(|start| start.0).chain([text.len()]);
    let pairs = starts
        .iter()
        .zip(ends)
        .map(|(&(key, equals), end)| (text[key..equals].to_lowercase(), unquoted(equals + 1, end)));
    (unquoted(0, starts.first().map_or(text.len(), |start| start.0)), pairs.collect())
}

fn side(text: &str, unit: Unit) -> Result<f64, String> {
    Ok(text.parse::<Length>()?.taken_in(unit).value())
}

impl Shape {
    pub fn is_named(text: &str) -> bool {
        form_of(text).is_some()
    }

    pub fn has_words(text: &str) -> bool {
        form_of(text).is_some_and(|(form, _)| form.opening == Opening::Words)
    }

    /// As in `ring od=100 id=50`. `None` if the text is not meant as a shape. A font's file is sought from the `folder`.
    pub fn named(text: &str, folder: &Path, unit: Unit) -> Option<Result<Self, String>> {
        let (form, rest) = form_of(text)?;
        let blamed = |why: String| format!("`{}`: {why}", excerpt(text.trim()));
        Some(Self::parse(form, rest, folder, unit).map_err(blamed))
    }

    pub fn rectangle(width: &str, height: &str, unit: Unit) -> Result<Self, String> {
        Self::plain(&FORMS[0], point(side(width, unit)?, side(height, unit)?), unit)
    }

    pub fn disc(diameter: &str, unit: Unit) -> Result<Self, String> {
        let diameter = side(diameter, unit)?;
        Self::plain(&FORMS[1], point(diameter, diameter), unit)
    }

    fn plain(form: &'static Form, size: Point, unit: Unit) -> Result<Self, String> {
        let shape = Self::blank(form, size, unit);
        shape.require_possible().map_err(|why| format!("`{}`: {why}", excerpt(&shape.name())))?;
        Ok(shape)
    }

    fn blank(form: &'static Form, size: Point, unit: Unit) -> Self {
        let sizes = Sizes { size, unit, ..Sizes::default() };
        Self { form, sizes, text: String::new(), choices: BTreeMap::new(), font_file: None }
    }

    fn parse(form: &'static Form, text: &str, folder: &Path, unit: Unit) -> Result<Self, String> {
        let (opening, pairs) = keyed(text);
        let size = match form.opening {
            Opening::Nothing if !opening.is_empty() => {
                return Err(format!("a size has no name. Write it like {}", form.example));
            }
            Opening::Size | Opening::Diameter if opening.is_empty() => {
                return Err(format!("it has no size. Write it like {}", form.example));
            }
            Opening::Size => opening.to_lowercase().parse::<Size>()?.taken_in(unit).point(),
            Opening::Diameter => side(opening, unit).map(|diameter| point(diameter, diameter))?,
            Opening::Nothing | Opening::Words => Point::ZERO,
        };
        let mut shape = Self::blank(form, size, unit);
        if form.opening == Opening::Words {
            shape.text = opening.replace(NEW_LINE, "\n");
        }
        for (name, value) in pairs {
            let Some(key) = form.keys.iter().chain(&MIDDLE).find(|key| key.name == name) else {
                let advice = if form.keys.is_empty() {
                    format!("Write it like {}", form.example)
                } else {
                    suggest(&name, form.keys.iter().map(|key| key.name))
                };
                return Err(format!("it takes no {name}=. {advice}"));
            };
            if shape.sizes.keyed.contains_key(key.name) || shape.choices.contains_key(key.name) {
                return Err(format!("{name}= is given twice. Leave one out"));
            }
            shape.take(key, value, folder).map_err(|why| format!("{name}=: {why}"))?;
        }
        shape.require_possible().map(|()| shape)
    }

    fn take(&mut self, key: &Key, value: &str, folder: &Path) -> Result<(), String> {
        let word = value.to_lowercase();
        let number = match key.kind {
            Kind::Length => side(value, self.sizes.unit)?,
            Kind::Count => value
                .parse::<u32>()
                .map_err(|_| format!("`{}` is no whole number. Write it like 6", excerpt(value)))?
                .into(),
            Kind::Choice(choices) if !choices.contains(&&word[..]) => {
                return Err(format!("there is no `{}`. {}", excerpt(value), suggest(&word, choices.iter().copied())));
            }
            Kind::Font if !FONTS.contains(&&word[..]) => {
                self.font_file = Some(locate(folder, value).map_err(|_| {
                    format!(
                        "the font file `{}` is not found. Name a .ttf or .otf file, or sans or serif",
                        excerpt(value)
                    )
                })?);
                self.choices.insert(key.name, last_name(value).into());
                return Ok(());
            }
            Kind::Choice(_) | Kind::Font => {
                self.choices.insert(key.name, word);
                return Ok(());
            }
        };
        if number < 0.0 {
            return Err("it is below zero. Correct it".into());
        }
        self.sizes.keyed.insert(key.name, number);
        Ok(())
    }

    fn choice(&self, key: &str) -> &str {
        self.choices.get(key).map_or("", String::as_str)
    }

    fn has_a_plate(&self) -> bool {
        matches!(self.choice("style"), "sign" | "engraved")
    }

    fn require_possible(&self) -> Result<(), String> {
        if matches!(self.form.opening, Opening::Size | Opening::Diameter) {
            self.sizes.size.pair().into_iter().try_for_each(|side| self.sizes.require_cuttable(side, "it"))?;
        }
        if self.form.opening != Opening::Words {
            return self.region().map(drop);
        }
        let height = self
            .sizes
            .needed("height")
            .map_err(|_| format!("it has no height. Write it like {}", self.form.example))?;
        self.sizes.require_cuttable(height, "height")?;

        match OF_A_PLATE.iter().find(|key| self.sizes.given(key).is_some()) {
            Some(key) if !self.has_a_plate() => {
                Err(format!("{key}= is for a plate. Give style=sign or style=engraved, or leave it out"))
            }
            _ if self.text.chars().count() > MOST_LETTERS => {
                Err(format!("it is over the limit of {MOST_LETTERS} letters. Split it"))
            }
            _ => Ok(()),
        }
    }

    fn region(&self) -> Result<Region, String> {
        match self.form.words[0] {
            "disc" => Ok(self.sizes.disc()),
            "ring" => self.sizes.ring(),
            "flange" => self.sizes.flange(),
            "gusset" => self.sizes.gusset(),
            "polygon" => self.sizes.polygon(),
            _ => self.sizes.plate(self.sizes.size),
        }
    }

    pub fn font_file(&self) -> Option<PathBuf> {
        self.font_file.clone()
    }

    pub fn drawing(&self, name: &str, options: &ReadOptions) -> Result<Drawing, String> {
        let middle = MIDDLE.map(|key| self.sizes.given(key.name));
        if !options.openings && middle != [None; 2] {
            return Err("x= and y= place an opening. Give --openings, or leave them out".into());
        } else if options.openings && self.has_a_plate() {
            return Err("with --openings the sheet is its plate. Leave out style=".into());
        }
        let options = &ReadOptions { middle: options.openings.then_some(middle), ..options.clone() };
        if self.form.opening != Opening::Words {
            return Drawing::of_region(&self.region()?, name, options);
        }
        let from_file = self.font_file.as_deref().map(|path| input::read_bytes(path, LARGEST_FONT_MB)).transpose();
        let from_file = from_file.map_err(|error| error.to_string())?;
        let built_in = if self.choice("font") == "serif" { dejavu::serif::bold() } else { dejavu::sans::bold() };
        let height = self.sizes.needed("height")?;
        let plate = |written: Point| self.plate_round(written, height);
        let style = match self.choice("style") {
            "welded" => LetteringStyle::Welded,
            "sign" => LetteringStyle::Sign(&plate),
            "engraved" => LetteringStyle::Engraved(&plate),
            _ => LetteringStyle::Letters,
        };
        let (font, spacing) = (from_file.as_deref().unwrap_or(built_in), self.sizes.given("spacing").unwrap_or(0.0));
        Drawing::of_lettering(&Lettering { text: &self.text, font, height, spacing, style }, name, options)
    }

    /// Its corner holes lie beside the letters.
    fn plate_round(&self, written: Point, height: f64) -> Result<Region, String> {
        let border = self.sizes.given("border").unwrap_or(BORDER * height);
        let holes = self.sizes.given("hole").zip(self.sizes.given("inset"));
        let beside = holes.map_or(border, |(hole, inset)| border.max(2.0 * inset + hole / 2.0));
        self.sizes.plate(written + point(beside, border) * 2.0)
    }

    /// In the shop's unit.
    pub fn name(&self) -> String {
        let unit = self.sizes.unit;
        let (decimals, ending) = if unit == Unit::Inch { (4, "in") } else { (2, "") };
        let name = self.written(&|length| trimmed(length / unit.millimetres(), decimals), ending);
        // A part's name is short, and its size is shown beside it.
        if self.form.opening == Opening::Words { format!("text {}", self.text.replace('\n', " ")) } else { name }
    }

    /// Words that give it again in any shop, if its font lies in the same folder.
    pub fn exactly(&self) -> String {
        self.written(&|length| trimmed(length, 6), "mm")
    }

    fn written(&self, number: &dyn Fn(f64) -> String, ending: &str) -> String {
        let [x, y] = self.sizes.size.pair().map(number);
        let is_a_rectangle = self.form.words[0] == "plate" && self.sizes.keyed.is_empty();
        let mut words = vec![self.form.words[usize::from(is_a_rectangle)].to_owned()];
        words.extend(match self.form.opening {
            Opening::Nothing => None,
            Opening::Size => Some(format!("{x}x{y}{ending}")),
            Opening::Diameter => Some(format!("{x}{ending}")),
            Opening::Words => Some(quoted(&self.text.replace('\n', NEW_LINE))),
        });
        for key in self.form.keys.iter().chain(&MIDDLE) {
            let sized = self
                .sizes
                .keyed
                .get(key.name)
                .map(|&own| if key.kind == Kind::Count { own.to_string() } else { number(own) + ending });
            words.extend(
                sized
                    .or(self.choices.get(key.name).map(|own| quoted(own)))
                    .map(|value| format!("{}={value}", key.name)),
            );
        }
        words.join(" ")
    }

    /// As a form shows it: what opens it, and each key's value.
    pub fn fields(text: &str) -> Option<(&str, Vec<(String, &str)>)> {
        let (_, rest) = form_of(text)?;
        Some(keyed(rest))
    }
}

fn quoted(words: &str) -> String {
    if words.contains('=') { format!("\"{words}\"") } else { words.to_owned() }
}
