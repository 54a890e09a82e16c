//! Lets a template compare and add its numbers, which are otherwise text so that they are written to the last digit.
//!
//! Each name of a number has a twin that holds its value. A template is rewritten to use the twin wherever it needs one.

use std::ops::Range;

/// The ending of a twin's name.
pub const AS_NUMBER: &str = "__number";

const COMPARISONS: [&str; 6] = ["<", ">", "<=", ">=", "==", "!="];
const ARITHMETIC: [&str; 5] = ["+", "-", "/", "//", "%"];

/// The template with twins in place of those `names` that are tested or reckoned with. No line is added or lost.
pub fn with_twins(template: &str, names: &[&str]) -> String {
    let (mut rewritten, mut rest) = (String::new(), template);
    while let Some((inside, is_test)) = next_tag(rest) {
        rewritten += &rest[..inside.start];
        rewritten += &rewrite(&rest[inside.clone()], is_test, names);
        rest = &rest[inside.end..];
    }
    rewritten + rest
}

/// What is between the next tag's brackets, without a sign that trims blanks; and whether it is an `if` or the like.
fn next_tag(text: &str) -> Option<(Range<usize>, bool)> {
    let (opening, closing) =
        [("{%", "%}"), ("{{", "}}")].into_iter().filter_map(|(open, close)| Some((text.find(open)?, close))).min()?;
    let start = opening + 2;
    let end = start + text[start..].find(closing)?;
    let inside = &text[start..end];
    let from = usize::from(inside.starts_with(['-', '+']));
    let to = (inside.len() - usize::from(inside.ends_with(['-', '+']))).max(from);
    Some((start + from..start + to, closing == "%}"))
}

fn rewrite(expression: &str, mut is_test: bool, names: &[&str]) -> String {
    let spans = tokens(expression);
    let token = |i: Option<usize>| i.and_then(|i| spans.get(i)).map_or("", |span| &expression[span.clone()]);
    let (mut rewritten, mut done) = (String::new(), 0);
    for (i, span) in spans.iter().enumerate() {
        let own = token(Some(i));
        // On each side of it: the operator, and what that joins it to.
        let sides = [(token(i.checked_sub(1)), token(i.checked_sub(2))), (token(Some(i + 1)), token(Some(i + 2)))];
        is_test = own == "if" || (is_test && own != "else");
        let is_compared_with_a_number =
            sides.iter().any(|(sign, other)| COMPARISONS.contains(sign) && names.contains(other));
        rewritten += &expression[done..span.start];
        match quoted_number(own) {
            Some(number) if is_compared_with_a_number => rewritten += &number.to_string(),
            _ if names.contains(&own) && needs_value(sides, is_test, &expression[span.end..]) => {
                rewritten.extend([own, AS_NUMBER])
            }
            _ => rewritten += own,
        }
        done = span.end;
    }
    rewritten + &expression[done..]
}

/// Whether a name between these neighbours stands for its value, and not for its digits.
fn needs_value(sides: [(&str, &str); 2], is_test: bool, following: &str) -> bool {
    let is_text = |token: &str| token.starts_with(['"', '\'']);
    let handles_text = |&(sign, other): &(&str, &str)| {
        sign == "~"
            || (is_text(other) && (sign == "+" || (COMPARISONS.contains(&sign) && quoted_number(other).is_none())))
    };
    let among_texts = following.split_once("in").is_some_and(|(between, list)| {
        matches!(between.trim(), "" | "not") && is_text(list.trim_start_matches([' ', '[', '(']))
    });
    if sides.iter().any(handles_text) || sides[0].0 == "in" || sides[1].0 == "[" || among_texts {
        return false;
    }
    is_test || sides.iter().any(|(sign, _)| COMPARISONS.contains(sign) || ARITHMETIC.contains(sign))
}

fn quoted_number(token: &str) -> Option<f64> {
    let digits = token.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Names and numbers, quoted texts, and signs. A template is ASCII.
fn tokens(expression: &str) -> Vec<Range<usize>> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    let (mut spans, mut start) = (Vec::new(), 0);
    while let Some(first) = expression[start..].chars().next() {
        let rest = &expression[start..];
        let length = match first {
            '"' | '\'' => rest[1..].find(first).map_or(rest.len(), |end| end + 2),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ if ["<=", ">=", "==", "!=", "//"].iter().any(|sign| rest.starts_with(sign)) => 2,
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            spans.push(start..start + length);
        }
        start += length;
    }
    spans
}
