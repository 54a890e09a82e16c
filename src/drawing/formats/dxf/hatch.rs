//! A HATCH's boundary, as the group codes of ordinary entities.

use std::f64::consts::TAU;

use super::pairs::Pair;

/// The flags of a boundary path.
const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;

/// An entity's kind, and its codes with their values.
pub type Edge = (&'static str, Vec<(u16, f64)>);

/// `None` if a number that it needs is missing.
pub fn boundary(body: &[Pair<'_>]) -> Option<Vec<Edge>> {
    let (head, rest) = body.split_at(body.iter().position(|pair| pair.code == 91)?);
    let paths = &rest[..rest.iter().position(|pair| pair.code == 75).unwrap_or(rest.len())];
    let plane = values(head, &[210, 220, 230])?;
    let mut edges = Vec::new();
    for path in groups(paths, 92) {
        let flags = path[0].number()? as i64;
        if flags & TEXT_BOX != 0 {
            continue;
        } else if flags & POLYLINE != 0 {
            edges.push(("LWPOLYLINE", [vec![(70, 1.0)], values(path, &[10, 20, 42])?].concat()));
        } else {
            edges.extend(groups(path, 72).map(edge).collect::<Option<Vec<Edge>>>()?);
        }
    }
    // The edges lie in the hatch's own plane.
    let turned_over = plane.contains(&(230, -1.0));
    let is_level = turned_over || plane.iter().all(|&(code, value)| code == 230 || value == 0.0);
    for (kind, codes) in &mut edges {
        let has_a_plane = matches!(*kind, "LWPOLYLINE" | "ARC");
        if turned_over && !has_a_plane {
            codes.iter_mut().filter(|(code, _)| (10..=13).contains(code)).for_each(|(_, x)| *x = -*x);
        }
        if has_a_plane || *kind == "ELLIPSE" {
            codes.extend(&plane);
        }
        if !is_level && !has_a_plane {
            return None;
        }
    }
    Some(edges)
}

/// The stretches that each start with that code.
fn groups<'a, 'b>(pairs: &'a [Pair<'b>], code: u16) -> impl Iterator<Item = &'a [Pair<'b>]> {
    pairs.chunk_by(move |_, next| next.code != code).filter(move |group| group[0].code == code)
}

fn values(pairs: &[Pair<'_>], codes: &[u16]) -> Option<Vec<(u16, f64)>> {
    let wanted = pairs.iter().filter(|pair| codes.contains(&pair.code));
    wanted.map(|pair| Some((pair.code, pair.usable()?))).collect()
}

fn edge(pairs: &[Pair<'_>]) -> Option<Edge> {
    let number = |code: u16| pairs.iter().find(|pair| pair.code == code)?.number();
    let each = |codes: &[u16]| values(pairs, codes).filter(|found| found.len() == codes.len());
    // A clockwise edge has its angles measured clockwise too.
    let angles = || {
        let (from, to) = (number(50)?, number(51)?);
        Some(if number(73) == Some(0.0) { [-to, -from] } else { [from, to] })
    };
    Some(match pairs[0].number()? as i64 {
        1 => ("LINE", each(&[10, 20, 11, 21])?),
        2 => {
            let [from, to] = angles()?;
            ("ARC", [each(&[10, 20, 40])?, vec![(50, from), (51, to)]].concat())
        }
        3 => {
            let ratio = number(40)?;
            let parameter =
                |degrees: f64| degrees.to_radians().sin().atan2(ratio * degrees.to_radians().cos()).rem_euclid(TAU);
            let [from, to] = angles()?.map(parameter);
            ("ELLIPSE", [each(&[10, 20, 11, 21, 40])?, vec![(41, from), (42, to)]].concat())
        }
        4 => {
            let weights = values(pairs, &[42])?.into_iter().map(|(_, weight)| (41, weight));
            let points = values(pairs, &[40, 10, 20])?.into_iter();
            let with_heights =
                points.flat_map(|(code, value)| [Some((code, value)), (code == 20).then_some((30, 0.0))]);
            ("SPLINE", [(71, number(94)?)].into_iter().chain(weights).chain(with_heights.flatten()).collect())
        }
        _ => return None,
    })
}
