//! A single-stroke font, for marking text in one pass.

use crate::geometry::{Point, Segment, point};

/// Each glyph's strokes, as runs of x and y digits. The baseline is at 2, small letters reach 6, and capitals 8.
const GLYPHS: &str = "\
A 022842 1434|B 02083847463505 3544433202|C 4738180703123243|D 02083847433202|E 48080242 0535|F 480802 0535|\
G 47381807031232434525|H 0208 4248 0545|I 0828 1812 0222|J 3833221203|K 0208 4804 1542|L 080242|M 0208254842|\
N 02084248|O 120307183847433212|P 02083847463505|Q 120307183847433212 2442|R 02083847463505 2542|\
S 473818070615354443321203|T 0848 2822|U 080312324348|V 082248|W 0812263248|X 0248 0842|Y 082548 2522|Z 08480242|\
a 06263532 34140312 1232|b 0802223335 352606|c 361605031232|d 3832120305 051636|e 04343526160503 031232|f 12172838 0626|\
g 321203051636312000|h 0802 06263532|i 0602 0708|j 161100 1718|k 0802 3603 1432|l 080312|m 0206364542 2622|n 0206263532|\
o 120305162635332212|p 0006263533 332202|q 3036160503 031232|r 0206 051626|s 361605142433 332202|t 181322 0626|\
u 0603123236|v 062246|w 0612253246|x 0236 0632|y 06031232 36312000|z 06360232|\
0 120307182837332212 0337|1 071812 0222|2 07183847460242|3 07183847463525 354443321203|4 32380444|\
5 480805354443321203|6 381807031232434435 3505|7 084812|8 15060718384746351504031232434435|9 1232434738180706 061545|\
. 0203|, 131201|: 0203 0506|; 131201 1516|! 0203 0408|? 07182837361514 1213|' 0807|\" 0807 1817|- 0535|+ 0545 2327|\
= 0444 0646|_ 0141|/ 0238|\\ 0832|( 18070211|) 08171201|[ 18080111|] 08181101|< 370533|> 073503|* 0436 0634 1723|\
# 1218 3238 0444 0646|% 0248 0717180807 3242433332|& 42161728370403122244|$ 4717061535443303 2822|@ 3436161444473818070312 1232|\
° 0717180807|± 0646 2428 0242|Ø 120307183847433212 0248|× 0336 0633|ß 02071828372634332212|^ 062846|~ 05163445|{ 28181605141121|\
} 08181625141101";
/// Letters that are written without their accent.
const ACCENTED: [(&str, char); 18] = [
    ("ÀÁÂÃÄÅ", 'A'),
    ("ÈÉÊË", 'E'),
    ("ÌÍÎÏ", 'I'),
    ("ÒÓÔÕÖ", 'O'),
    ("ÙÚÛÜ", 'U'),
    ("Ç", 'C'),
    ("Ñ", 'N'),
    ("àáâãäå", 'a'),
    ("èéêë", 'e'),
    ("ìíîï", 'i'),
    ("òóôõö", 'o'),
    ("ùúûü", 'u'),
    ("ç", 'c'),
    ("ñ", 'n'),
    ("ø⌀∅", 'Ø'),
    ("–—", '-'),
    ("‘’", '\''),
    ("“”", '"'),
];
const BASELINE: f64 = 2.0;
const CAPITAL: f64 = 6.0;
const BETWEEN_LETTERS: f64 = 1.5;
const SPACE: f64 = 2.0;

/// One line of text, with capitals of height 1, from the origin along the x axis.
#[derive(Default)]
pub struct Line {
    pub strokes: Vec<Vec<Segment>>,
    pub width: f64,
    /// The characters that the font lacks, each of which is written as `?`.
    pub missing: Vec<char>,
}

pub fn line(text: &str) -> Line {
    let (mut line, mut left) = (Line::default(), 0.0);
    for letter in text.chars() {
        let mut width = if letter.is_whitespace() { SPACE } else { 0.0 };
        let found = if letter.is_whitespace() { Some("") } else { glyph(letter) };
        line.missing.extend(found.is_none().then_some(letter));
        for stroke in found.or(glyph('?')).unwrap_or_default().split_whitespace() {
            let corner = |digits: &[u8]| point(f64::from(digits[0] - b'0'), f64::from(digits[1] - b'0'));
            let corners: Vec<Point> = stroke.as_bytes().chunks_exact(2).map(corner).collect();
            width = corners.iter().fold(width, |width, corner| width.max(corner.x));
            let placed = |corner: Point| (corner + point(left, -BASELINE)) * (1.0 / CAPITAL);
            line.strokes.push(corners.windows(2).map(|ends| Segment::line(placed(ends[0]), placed(ends[1]))).collect());
        }
        line.width = (left + width) / CAPITAL;
        left += width + BETWEEN_LETTERS;
    }
    line
}

fn glyph(letter: char) -> Option<&'static str> {
    let plain = ACCENTED.iter().find(|(accented, _)| accented.contains(letter)).map_or(letter, |found| found.1);
    GLYPHS.split('|').find_map(|glyph| glyph.strip_prefix(plain))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_glyph_has_whole_strokes_within_its_line() {
        for letter in ('!'..='~').filter(|letter| !"|`".contains(*letter)).chain("Äé°".chars()) {
            let line = super::line(&letter.to_string());
            assert!(line.missing.is_empty() && line.strokes.iter().all(|stroke| !stroke.is_empty()), "{letter}");
            assert!(super::glyph(letter).unwrap().split_whitespace().all(|stroke| stroke.len() % 2 == 0), "{letter}");
            assert!(line.strokes.iter().flatten().all(|s| (-0.34..=1.0).contains(&s.end.y) && s.end.x <= line.width));
        }
        assert_eq!(super::line("A字").missing, ['字']);
    }
}
