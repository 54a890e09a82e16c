//! Searching on from a saved layout.

use serde_json::Value;

use crate::shop::{Shop, list, number};
use crate::turns::{off_the_grain, turns};

const PARTS: &str = "bracket.dxf:6 rib.dxf:6 cover.dxf:3 --gap 3 --objective length";

fn save(shop: &Shop, words: &str) -> Value {
    shop.cut(&format!("{words} --generations 0 --save-layout first.nest"))
}

/// Moves one part of each layout a metre along the strip.
fn spread_out(saved: &mut Value) {
    for choice in saved["choices"].as_array_mut().unwrap() {
        let x = &mut choice["layout"]["sheets"][0]["placements"][0]["x"];
        *x = (number(x) + 1000.0).into();
    }
}

#[test]
fn a_layout_gets_shorter_within_the_turns_that_it_was_allowed() {
    let shop = Shop::new();
    // Whatever the search does, it closes such a gap.
    save(&shop, &format!("{PARTS} --strip 333 --rotations 0,180"));
    let mut saved: Value = serde_json::from_str(&shop.read("first.nest")).unwrap();
    spread_out(&mut saved);
    shop.write("first.nest", saved.to_string());
    let first = shop.cut("first.nest");
    // Posting it again must not forget them.
    shop.cut("first.nest --save-layout again.nest");
    let improved = shop.cut("again.nest --improve --generations 2");
    assert!(number(&improved["length"]) < number(&first["length"]) - 500.0);
    assert!(turns(&improved).len() == 15 && turns(&improved).into_iter().all(|turn| off_the_grain(turn) == 0.0));
}

#[test]
fn a_layout_stays_as_it_is_unless_it_is_to_be_improved() {
    let shop = Shop::new();
    let first = save(&shop, &format!("{PARTS} --strip 333"));
    assert_eq!(turns(&shop.cut("first.nest --time 0.5")), turns(&first));
    assert!(shop.warnings("cut first.nest --time 0.5 -o again.nc").contains("Add --improve"));
}

#[test]
fn a_file_that_does_not_say_how_parts_may_turn_keeps_the_turns_that_it_has() {
    let shop = Shop::new();
    shop.write("old.nest", include_str!("../stored/layout-1.nest"));
    let (before, after) = (shop.cut("old.nest"), shop.cut("old.nest --improve --generations 3"));
    assert_eq!(turns(&after).len(), turns(&before).len());
    assert!(turns(&after).iter().all(|turn| turns(&before).contains(turn)));
}

#[test]
fn no_sheet_is_added_and_no_part_is_lost() {
    let shop = Shop::new();
    for job in [format!("{PARTS} --sheet 300x250"), "cover.dxf:150 tag.dxf:7 --sheet 600x400".into()] {
        let first = save(&shop, &job);
        let improved = shop.cut("first.nest --improve --generations 2");
        assert!((2..=list(&first["sheets"]).len()).contains(&list(&improved["sheets"]).len()));
        assert_eq!(turns(&improved).len(), turns(&first).len());
    }
}

#[test]
fn what_cannot_be_improved_is_refused() {
    let shop = Shop::new();
    shop.refuses("cut cover.dxf --strip 300 --improve", "Give a .nest file");
    save(&shop, "cover.dxf --fill tag.dxf --sheet 300x200");
    shop.refuses("cut first.nest --improve", "was filled with --fill");
}
