//! What the sheet is made of: the names, densities and gauges of usual materials.

use std::str::FromStr;

use serde::Deserialize;

use super::read_as_typed;
use super::typed::{Bare, Length, Number, Typed};
use super::units::Unit;
use crate::text::excerpt;

/// The thickest gauge that is known, and from that one on the inches of each.
const FIRST_GAUGE: u8 = 7;
/// Manufacturers' Standard Gauge.
const STEEL_GAUGES: [f64; 20] = [
    0.1793, 0.1644, 0.1495, 0.1345, 0.1196, 0.1046, 0.0897, 0.0747, 0.0673, 0.0598, 0.0538, 0.0478, 0.0418, 0.0359,
    0.0329, 0.0299, 0.0269, 0.0239, 0.0209, 0.0179,
];
/// United States Standard Gauge.
const STAINLESS_GAUGES: [f64; 20] = [
    0.1875, 0.1719, 0.1563, 0.1406, 0.125, 0.1094, 0.0938, 0.0781, 0.0703, 0.0625, 0.0563, 0.05, 0.0438, 0.0375,
    0.0344, 0.0313, 0.0281, 0.025, 0.0219, 0.0188,
];

#[derive(Clone, Copy)]
enum Gauges {
    Listed(&'static [f64]),
    BrownAndSharpe,
    None,
}

/// A usual material.
struct Known {
    /// Its own, then the others that it goes by.
    names: &'static [&'static str],
    /// Its usual grades. Each is a material of its own, but is cut and weighed like this one.
    alloys: &'static [&'static str],
    /// In kilograms a litre. That of wood and board varies by a fifth.
    density: f64,
    gauges: Gauges,
}

const KNOWN: [Known; 9] = [
    Known {
        names: &["mild steel", "steel", "ms", "carbon steel", "mild"],
        alloys: &[
            "a36", "a572", "a1008", "a1011", "1008", "1010", "1018", "1020", "hrs", "crs", "hr", "cr", "hrpo", "s235",
            "s235jr", "s275", "s275jr", "s355", "s355jr", "s355j2", "s355mc", "dc01", "dd11", "st37", "st52", "q235",
            "ss400", "1.0038", "1.0330",
        ],
        density: 7.85,
        gauges: Gauges::Listed(&STEEL_GAUGES),
    },
    Known {
        names: &["stainless steel", "stainless", "ss", "inox"],
        alloys: &["301", "304", "304l", "316", "316l", "321", "409", "430", "1.4301", "1.4307", "1.4401", "1.4404"],
        density: 7.95,
        gauges: Gauges::Listed(&STAINLESS_GAUGES),
    },
    Known {
        names: &["aluminium", "aluminum", "al", "alu", "ally"],
        alloys: &[
            "1050", "1100", "2024", "3003", "5005", "5052", "5083", "5251", "5754", "6061", "6082", "7075", "almg3",
        ],
        density: 2.7,
        gauges: Gauges::BrownAndSharpe,
    },
    Known { names: &["brass"], alloys: &[], density: 8.5, gauges: Gauges::BrownAndSharpe },
    Known { names: &["copper"], alloys: &[], density: 8.96, gauges: Gauges::None },
    Known { names: &["acrylic", "pmma", "perspex", "plexiglass"], alloys: &[], density: 1.19, gauges: Gauges::None },
    Known { names: &["plywood", "ply", "birch plywood"], alloys: &[], density: 0.68, gauges: Gauges::None },
    Known {
        names: &["basswood", "basswood ply", "basswood plywood"],
        alloys: &[],
        density: 0.42,
        gauges: Gauges::None,
    },
    Known { names: &["mdf"], alloys: &[], density: 0.75, gauges: Gauges::None },
];

/// A name without its case, spaces and hyphens.
pub fn key(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

fn known(name: &str) -> Option<&'static Known> {
    KNOWN.iter().find(|known| known.names.iter().any(|own| key(own) == key(name)))
}

/// Tempers, finishes and standards, which say nothing of how a sheet is cut.
const QUALIFIERS: [&str; 19] = [
    "astm", "aisi", "grade", "gr", "type", "plate", "sheet", "hot", "cold", "rolled", "t3", "t4", "t6", "t651", "h14",
    "h22", "h32", "h111", "2b",
];

/// The usual material that `A36`, `304 stainless` or `6061-T6` is a grade of. Every word of the name must agree.
fn family(name: &str) -> Option<&'static Known> {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric() && c != '.');
    let words: Vec<&str> = words.filter(|word| !word.is_empty() && !QUALIFIERS.contains(word)).collect();
    let is_of = |known: &&Known| {
        let is_name = |text: &str| known.names.iter().any(|own| key(own) == key(text));
        // `ss304` and `304ss` are one word.
        let holds = |word: &str, alloy: &str| {
            word.strip_prefix(alloy).or(word.strip_suffix(alloy)).is_some_and(|rest| rest.is_empty() || is_name(rest))
        };
        let is_alloy = |word: &&str| known.alloys.iter().any(|alloy| holds(word, alloy));
        let (alloys, rest): (Vec<&str>, Vec<&str>) = words.iter().copied().partition(is_alloy);
        if rest.is_empty() { !alloys.is_empty() } else { is_name(&rest.concat()) }
    };
    known(name).or_else(|| KNOWN.iter().find(is_of))
}

/// Whether `name` is the `usual` material, or one of its grades.
pub fn is_grade_of(name: &str, usual: &str) -> bool {
    family(name).zip(known(usual)).is_some_and(|(a, b)| a.names == b.names)
}

/// Whether the two are names of one usual material.
pub fn are_synonyms(a: &str, b: &str) -> bool {
    known(a).zip(known(b)).is_some_and(|(a, b)| a.names == b.names)
}

pub fn usual_density(name: &str) -> Option<f64> {
    family(name).map(|known| known.density)
}

/// The gauge that is just that thick.
pub fn gauge_of(thickness: f64, material: &str) -> Option<u8> {
    let is_it = |gauge: &u8| Thickness::Gauge(*gauge).millimetres(material).is_ok_and(|own| own == thickness);
    (FIRST_GAUGE..).take(STEEL_GAUGES.len()).find(is_it)
}

/// A length, or a gauge such as `10ga`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Typed")]
pub enum Thickness {
    Measured(Length),
    Gauge(u8),
}

impl Thickness {
    /// A gauge depends on the material.
    pub fn millimetres(self, material: &str) -> Result<f64, String> {
        let gauge = match self {
            Self::Measured(length) if length.value() > 0.0 => return Ok(length.value()),
            Self::Measured(_) => return Err("a thickness must be more than 0".into()),
            Self::Gauge(gauge) => gauge,
        };
        let inches = match family(material).map_or(Gauges::None, |known| known.gauges) {
            Gauges::Listed(inches) => {
                gauge.checked_sub(FIRST_GAUGE).and_then(|step| inches.get(usize::from(step))).copied()
            }
            // Gauge 36 is 0.005 in, and 39 steps make it 92 times as thick.
            Gauges::BrownAndSharpe => Some(0.005 * 92_f64.powf((36.0 - f64::from(gauge)) / 39.0)),
            Gauges::None => None,
        };
        let unknown =
            || format!("gauge {gauge} of `{}` is not known. Give the thickness in mm or in", excerpt(material));
        inches.map(|inches| inches * Unit::Inch.millimetres()).ok_or_else(unknown)
    }
}

impl FromStr for Thickness {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let gauge = ["gauge", "gage", "ga.", "ga"].into_iter().find_map(|word| lower.strip_suffix(word));
        let thickness = match gauge {
            Some(number) => number.trim_matches([' ', '-']).parse().ok().map(Self::Gauge),
            None => text.parse().ok().map(Self::Measured),
        };
        thickness.ok_or_else(|| format!("`{}` is no thickness. Write it like 6, 0.25in, 1/4in or 10ga", excerpt(text)))
    }
}

read_as_typed!(Thickness: Typed);

impl Bare for Thickness {
    fn read_in(&mut self, unit: Unit) -> bool {
        match self {
            Self::Measured(length) => length.read_in(unit),
            Self::Gauge(_) => false,
        }
    }
}

/// `Mild Steel 6mm 45A`, `10 ga steel` or `1/4" Aluminum`, as a material and a thickness.
pub fn taken_apart(name: &str) -> (String, Option<Thickness>) {
    let words = name.split([' ', '_', ':', '(', ')']).map(|word| word.trim_matches([',', '-']));
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let starts_as_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let mut take = |is_it: &dyn Fn(&str) -> bool| {
        let spans = (0..words.len()).filter(|&i| starts_as_number(words[i])).flat_map(|i| [i..i + 2, i..i + 1]);
        let span = spans.filter(|span| span.end <= words.len()).find(|span| is_it(&words[span.clone()].join(" ")))?;
        Some(words.drain(span).collect::<Vec<_>>().join(" "))
    };
    take(&|text| {
        let text = text.to_lowercase();
        ["amps", "amp", "a"]
            .iter()
            .any(|unit| text.strip_suffix(unit).is_some_and(|amps| amps.trim().parse::<u32>().is_ok()))
    });
    // A whole number alone may be a grade, as in `stainless 304`.
    let thickness = take(&|text| text.parse::<u32>().is_err() && text.parse::<Thickness>().is_ok());
    let is_fraction = thickness.as_ref().is_some_and(|text| text.contains('/'));
    let thickness = thickness.and_then(|text| text.parse::<Thickness>().ok());
    (words.join(" "), thickness.map(|own| if is_fraction { own.taken_in(Unit::Inch) } else { own }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grade_is_known_only_if_every_word_agrees() {
        let families = [
            ("steel", ["A36", "ASTM A36 steel", "hot rolled steel", "S235JR", "HRS"]),
            ("stainless", ["304", "SS304", "316L stainless steel", "stainless 1.4301", "304 2B"]),
            ("aluminium", ["5052", "6061-T6", "Al 5083", "aluminum plate", "5052-H32 aluminum"]),
        ];
        for (usual, grades) in families {
            grades.iter().for_each(|grade| assert!(is_grade_of(grade, usual), "{grade}"));
        }
        for name in ["tool steel", "AR400 steel", "304 aluminium", "plate", "Hardox", ""] {
            assert!(family(name).is_none(), "{name}");
        }
    }
}
