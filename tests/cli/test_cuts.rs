//! The kerf gauge and the grid of feeds and powers.

use crate::shop::{Shop, has_word, text};

#[test]
fn both_pass_their_check_on_every_post_that_can_make_them() {
    let shop = Shop::new();
    let listing = shop.ok("posts");
    let mut unable = Vec::new();
    for post in listing.lines().filter_map(|line| line.split(' ').next()).filter(|name| !name.is_empty()) {
        for test in ["kerf", "material"] {
            let made = shop.run(&format!("test-cut {test} --post {post} -o t.nc --setup-sheet t.svg"));
            if made.status.success() {
                shop.ok("check t.nc");
            } else {
                assert!(
                    text(&made.stderr).contains("leaves the feed to its controller"),
                    "{post}: {}",
                    text(&made.stderr)
                );
                unable.push((post, test));
            }
        }
    }
    assert_eq!(unable, [("fangling", "material"), ("qtplasmac", "material")]);
}

#[test]
fn each_square_is_cut_with_the_feed_beside_it_and_the_power_above_it() {
    let shop = Shop::new();
    shop.ok("test-cut material --preset co2 --feeds 300,20mm/s --powers 40,90 --setup-sheet page.svg");
    let (mut power, mut squares) = (0, Vec::new());
    for line in shop.read("test.nc").lines() {
        let word = |letter: char| line.split(' ').find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok());
        power = word('S').filter(|_| line.starts_with("M4")).map_or(power, |own| own as i32);
        if let (Some(x), Some(y), Some(feed), 400 | 900) = (word('X'), word('Y'), word('F'), power) {
            squares.push((x, y, feed as i32, power));
        }
    }
    assert_eq!(squares.len(), 4);
    let middle = |axis: fn(&(f64, f64, i32, i32)) -> f64| squares.iter().map(axis).sum::<f64>() / 4.0;
    let (middle_x, middle_y) = (middle(|own| own.0), middle(|own| own.1));
    assert!(
        squares.iter().all(|&(x, y, feed, power)| (feed == 300) == (y > middle_y) && (power == 400) == (x < middle_x))
    );
    assert!([">300<", ">1200<", ">40%<", ">90%<"].iter().all(|label| shop.read("page.svg").contains(label)));
}

#[test]
fn an_inch_shop_gets_inches_and_its_page_is_replaced_only_if_it_is_ours() {
    let shop = Shop::new();
    let page = shop.ok("test-cut kerf --post grbl-plasma --shop-units in --kerf 0.06");
    assert!(page.contains("0.06 in + (5 in - your measurement) / 5"), "{page}");
    shop.ok("test-cut material --post grbl-plasma --shop-units in --feeds 90,120");
    assert!(has_word(&shop.read("test.nc"), &["F90"]) && has_word(&shop.read("test.nc"), &["F120"]));
    shop.write("test.pdf", "%PDF- a customer's");
    shop.refuses("test-cut kerf", "is left as it is");
}
