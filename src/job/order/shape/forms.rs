//! The standard shapes, and the sizes that each takes. The command line, lists and the workbench all read this table.

pub struct Form {
    /// Its own comes first.
    pub words: &'static [&'static str],
    pub label: &'static str,
    pub opening: Opening,
    pub keys: &'static [Key],
    pub example: &'static str,
    pub example_in_inches: &'static str,
}

/// What follows a shape's word, before any key.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    Nothing,
    /// As in `200x80`.
    Size,
    Diameter,
    Words,
}

pub struct Key {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Length,
    Count,
    Choice(&'static [&'static str]),
    /// One of the built-in ones, or a file.
    Font,
}

pub const FONTS: [&str; 2] = ["sans", "serif"];

const fn length(name: &'static str, label: &'static str) -> Key {
    Key { name, label, kind: Kind::Length }
}

/// Any shape takes these, to place it with `--openings`.
pub const MIDDLE: [Key; 2] = [length("x", "Its middle, from the left"), length("y", "Its middle, from the front")];
const RADIUS: Key = length("radius", "Corner radius");
const CORNER_HOLE: Key = length("hole", "Corner holes' diameter");
const INSET: Key = length("inset", "Holes' centres from the edges");
const OUTSIDE: Key = length("od", "Outside diameter");
const INSIDE: Key = length("id", "Inside diameter");

pub const FORMS: [Form; 7] = [
    Form {
        words: &["plate", "rectangle", "rect", "rechteck"],
        label: "Plate",
        opening: Opening::Size,
        keys: &[RADIUS, CORNER_HOLE, INSET],
        example: "plate 200x80 radius=10 hole=9 inset=15",
        example_in_inches: "plate 8x3 radius=0.5 hole=3/8 inset=5/8",
    },
    Form {
        words: &["disc", "disk", "circle", "round", "dia", "ø", "⌀"],
        label: "Disc",
        opening: Opening::Diameter,
        keys: &[],
        example: "disc 80",
        example_in_inches: "disc 3",
    },
    Form {
        words: &["ring", "washer"],
        label: "Ring",
        opening: Opening::Nothing,
        keys: &[OUTSIDE, INSIDE],
        example: "ring od=100 id=50",
        example_in_inches: "ring od=4 id=2",
    },
    Form {
        words: &["flange"],
        label: "Flange",
        opening: Opening::Nothing,
        keys: &[
            OUTSIDE,
            INSIDE,
            Key { name: "holes", label: "Number of bolt holes", kind: Kind::Count },
            length("hole", "Bolt holes' diameter"),
            length("pcd", "Bolt circle's diameter"),
        ],
        example: "flange od=150 id=80 holes=6 hole=12 pcd=120",
        example_in_inches: "flange od=6 id=3 holes=6 hole=0.5 pcd=4.75",
    },
    Form {
        words: &["gusset"],
        label: "Gusset",
        opening: Opening::Size,
        keys: &[length("snipe", "Snipe at the right angle")],
        example: "gusset 100x80 snipe=15",
        example_in_inches: "gusset 4x3 snipe=0.5",
    },
    Form {
        words: &["polygon"],
        label: "Polygon",
        opening: Opening::Nothing,
        keys: &[
            Key { name: "sides", label: "Number of sides", kind: Kind::Count },
            length("across", "Diameter that touches its sides"),
            INSIDE,
        ],
        example: "polygon sides=6 across=100 id=30",
        example_in_inches: "polygon sides=6 across=4 id=1",
    },
    Form {
        words: &["text"],
        label: "Lettering",
        opening: Opening::Words,
        keys: &[
            length("height", "Height of a capital H"),
            Key { name: "style", label: "Made as", kind: Kind::Choice(&["letters", "welded", "sign", "engraved"]) },
            Key { name: "font", label: "Font", kind: Kind::Font },
            length("spacing", "More room between letters"),
            length("border", "Plate round the letters"),
            RADIUS,
            CORNER_HOLE,
            INSET,
        ],
        example: "text OPEN height=100",
        example_in_inches: "text OPEN height=4",
    },
];
