//! What the operator can do about a message. The command line words a remedy as flags, and the page as a button.

use crate::model::choices::{Choices, Islands, Overlaps, Pages, Paths, Treatment};
use crate::model::units::Unit;

#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    /// The message says how that setting should change.
    Change(&'static str),
    /// A setting, and the value that the message recommends.
    Set(&'static str, &'static str),
    Read(OtherReading),
    /// Look at the drawing on its own, to see its errors.
    ShowErrors,
    /// The same, to have its other readings tried.
    TryReadings,
    AddStock,
    NestAgain,
    RenameProgram,
}

/// A way to read a drawing that has been tried on it, and gives a program.
#[derive(Clone, Debug, PartialEq)]
pub struct OtherReading {
    pub choices: Vec<ReadAs>,
    pub gives: String,
}

/// One choice of how a drawing is read.
#[derive(Clone, Debug, PartialEq)]
pub enum ReadAs {
    Units(Unit),
    /// Pixels to the inch.
    Dpi(f64),
    Pages(Pages),
    Paths(Paths),
    /// In millimetres, for a shop that works in that unit.
    JoinTolerance(f64, Unit),
    /// A layer's name, a colour or a style.
    Layer(String, Treatment),
    OpenLines(Treatment),
    IgnoreOpen,
    Dividers(Treatment),
    Overlaps(Overlaps),
    Lettering(Treatment),
    Islands(Islands),
    Frame(bool),
    Countersinks(bool),
}

impl Remedy {
    /// How the command line ends a message with it. The message itself words a change of a setting.
    pub(super) fn ending(&self) -> String {
        match self {
            Self::Change(_) | Self::Set(..) => String::new(),
            Self::Read(reading) => format!("\n  remedy: {reading}"),
            Self::ShowErrors => ": `nestcut inspect --plot` circles them".into(),
            Self::TryReadings => ". `nestcut inspect` tries other readings of it".into(),
            Self::AddStock => ". Give --sheet 2500x1250 or --strip 1250, or a [[stock]] in the job file".into(),
            Self::NestAgain => ". Try another --seed".into(),
            Self::RenameProgram => ". Give one with -o".into(),
        }
    }
}

impl ReadAs {
    pub fn setting(&self) -> &'static str {
        match self {
            Self::Units(_) => "drawing-units",
            Self::Dpi(_) => "dpi",
            Self::Pages(_) => "page",
            Self::Paths(_) => "paths",
            Self::JoinTolerance(..) => "join-tolerance",
            Self::Layer(..) => "layer",
            Self::OpenLines(_) => "open-lines",
            Self::IgnoreOpen => "ignore-open",
            Self::Dividers(_) => "dividers",
            Self::Overlaps(_) => "overlaps",
            Self::Lettering(_) => "lettering",
            Self::Islands(_) => "islands",
            Self::Frame(_) => "frame",
            Self::Countersinks(_) => "countersinks",
        }
    }

    pub fn is_of_the_layer_of(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Layer(own, _), Self::Layer(others, _)) if own == others)
    }

    fn flags(&self) -> Vec<String> {
        let flag = format!("--{}", self.setting());
        let value = match self {
            Self::IgnoreOpen | Self::Frame(true) | Self::Countersinks(true) => return vec![flag],
            Self::Frame(false) | Self::Countersinks(false) => return vec![flag + "=false"],
            Self::Units(unit) => unit.name().into(),
            Self::Dpi(pixels) => pixels.to_string(),
            Self::Pages(pages) => (*pages).into(),
            Self::Paths(paths) => paths.name().into(),
            Self::JoinTolerance(length, Unit::Millimetre) => length.to_string(),
            // In an inch shop a bare number would be read as inches.
            Self::JoinTolerance(length, _) => format!("{length}mm"),
            Self::Layer(entry, treatment) => format!("{entry}={}", treatment.name()),
            Self::OpenLines(treatment) | Self::Dividers(treatment) | Self::Lettering(treatment) => {
                treatment.name().into()
            }
            Self::Overlaps(overlaps) => overlaps.name().into(),
            Self::Islands(islands) => islands.name().into(),
        };
        vec![flag, value]
    }

    /// As a button says it.
    fn label(&self) -> String {
        match self {
            Self::Units(unit) => format!("drawing units: {}", unit.name()),
            Self::Dpi(pixels) => format!("{pixels} pixels to the inch"),
            Self::Pages(pages) => format!("page: {}", String::from(*pages)),
            Self::Paths(Paths::Shown) => "thin bands: cut both edges".into(),
            Self::Paths(Paths::Middles) => "thin bands: cut along their middles".into(),
            Self::Paths(Paths::Whole) => "paths: read them whole, shown or not".into(),
            Self::JoinTolerance(length, unit) => format!("close gaps of up to {}", unit.exactly(*length)),
            Self::Layer(entry, treatment) => format!("layer {entry}: {}", treatment.name()),
            Self::OpenLines(treatment) => format!("open lines: {}", treatment.name()),
            Self::IgnoreOpen => "ignore open lines".into(),
            Self::Dividers(treatment) => format!("dividers: {}", treatment.name()),
            Self::Overlaps(overlaps) => format!("overlaps: {}", overlaps.name()),
            Self::Lettering(treatment) => format!("lettering: {}", treatment.name()),
            Self::Islands(Islands::Bridge) => "a sign: hold the centres with bridges".into(),
            Self::Islands(Islands::Drop) => "centres: let them fall as scrap".into(),
            Self::Islands(Islands::Parts) => "centres: cut them as parts".into(),
            Self::Frame(true) => "frame: leave it out".into(),
            Self::Frame(false) => "frame: cut it as a part".into(),
            Self::Countersinks(true) => "countersinks: cut only the smaller circle".into(),
            Self::Countersinks(false) => "countersinks: cut both circles".into(),
        }
    }
}

impl OtherReading {
    pub fn flags(&self) -> Vec<String> {
        self.choices.iter().flat_map(ReadAs::flags).collect()
    }

    pub fn label(&self) -> String {
        self.choices.iter().map(ReadAs::label).collect::<Vec<_>>().join(", ")
    }
}

/// With its flags as a shell takes them.
impl std::fmt::Display for OtherReading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_plain = |flag: &str| flag.chars().all(|c| c.is_alphanumeric() || "-_=.:".contains(c));
        let typed = self.flags().into_iter().map(|flag| if is_plain(&flag) { flag } else { format!("'{flag}'") });
        write!(f, "`{}` gives {}", typed.collect::<Vec<_>>().join(" "), self.gives)
    }
}
