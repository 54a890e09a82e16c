//! What a layer's name says that it is for.

pub const MARK_WORDS: &str = "mark marks marking etch etching etched engrave engraving engraved scribe score scoring \
    gravur gravure grabado";
pub const AID_WORDS: &str = "bend bends bending bendline bendlines fold folds biegelinie biegelinien pli plis pliage \
    piega pieghe doblez tangent defpoints dim dims dimension dimensions annotation annotations construction \
    centerline centerlines centreline centrelines titleblock";
/// These name a part, such as a belt guide, as well as an aid.
pub const GUIDE_WORDS: &str = "guide guides guideline guidelines ref refs reference";
pub const HOLE_WORDS: &str = "hole holes";
pub const CUT_WORDS: &str = "cut cuts cutting cutline cutlines cutout cutouts schnitt schneiden coupe decoupe découpe \
    corte taglio snijden slit slits";
pub const LABEL_WORDS: &str = "label labels lable lables";
/// These name an engraving as often as a note or a stencil.
pub const TEXT_WORDS: &str = "text texts";
/// These name a part as often as a frame, so its shape must agree.
pub const FRAME_WORDS: &str = "border frame sheet page paper stock material bed rahmen cadre marco";

const NOTE_WORDS: &str = "note notes comment comments";
const TEMPLATE_WORDS: &str = "template templates";
/// The layers of an Inventor flat pattern that show what is formed or punched, and are no edges of it.
const INVENTOR_AIDS: [&str; 6] =
    ["iv_feature_profiles", "iv_arc_centers", "iv_tool_center", "iv_altrep", "iv_roll", "iv_unconsumed_sketches"];

pub struct Name {
    lower: String,
    humps: Vec<String>,
}

impl Name {
    pub fn new(name: &str) -> Self {
        let name = unescaped(name);
        Self { humps: humps(&name), lower: name.to_lowercase() }
    }

    pub fn in_lower_case(&self) -> &str {
        &self.lower
    }

    /// Whether one of its words is among the `known` ones.
    pub fn has(&self, known: &str) -> bool {
        self.lower.split(|c: char| !c.is_alphabetic()).any(|word| known.split(' ').any(|known| word == known))
    }

    /// `BookMark` is no marking layer, so only a guess may rest on part of a word.
    pub fn hints_at(&self, known: &str) -> bool {
        self.has(known) || known.split(' ').any(|known| self.humps.iter().any(|hump| hump == known))
    }

    pub fn is_for_an_aid(&self) -> bool {
        self.has(AID_WORDS)
            || (self.has("title") && self.has("block"))
            || INVENTOR_AIDS.iter().any(|known| self.lower.starts_with(known))
    }

    pub fn is_for_cutting(&self) -> bool {
        self.hints_at(CUT_WORDS) || self.hints_at(HOLE_WORDS)
    }

    pub fn is_for_something_else(&self) -> bool {
        self.has(MARK_WORDS)
            || self.is_for_an_aid()
            || [GUIDE_WORDS, LABEL_WORDS, NOTE_WORDS].iter().any(|known| self.hints_at(known))
    }
}

pub fn says_what_it_is_for(name: &str) -> bool {
    let name = Name::new(name);
    name.is_for_cutting() || name.is_for_something_else() || name.has(TEMPLATE_WORDS)
}

/// It is such a word and no other.
pub fn is_named_for_marking(name: &str) -> bool {
    let word = name.trim_matches(|c: char| !c.is_alphabetic());
    MARK_WORDS.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

/// It cannot be a template for a router or a drill.
pub fn is_named_order_template(name: &str) -> bool {
    is_named_template(name) && Name::new(name).hints_at("design order ponoko")
}

pub fn is_named_template(name: &str) -> bool {
    Name::new(name).hints_at(TEMPLATE_WORDS)
}

/// The words of a name such as `front_labelLayer`, in lower case.
fn humps(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let are_of_one_word =
        |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase());
    letters.chunk_by(are_of_one_word).map(|hump| hump.iter().collect::<String>().to_lowercase()).collect()
}

/// A name with the `\U+00E4` escapes of old DXF versions made letters.
pub fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\U+");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?)) {
            Some(letter) => plain.extend(std::iter::once(letter).chain(piece[4..].chars())),
            None => plain.extend(["\\U+", piece]),
        }
    }
    plain
}
