//! Where a pierce would lie on a part's edge for want of a lead, so that the route can start elsewhere.

use super::leads::Leads;
use super::rapids::Debris;
use super::strokes::{Start, Stroke, cut_strokes};
use crate::geometry::{Point, Segment};
use crate::model::{Machining, SheetGeometry};
use crate::route::Route;

/// The places among the `starts` of cuts that no lead can reach, even on an uncut sheet.
pub fn out_of_reach(sheet: &SheetGeometry, machining: &Machining, starts: &[Segment]) -> Vec<Point> {
    let debris = Debris::new(&[], sheet);
    let leads = Leads::new(machining, sheet, &[], &debris, &[]);
    let mut places: Vec<Point> = starts.iter().filter(|&&own| !leads.reaches(own)).map(|own| own.start).collect();
    places.dedup();
    places
}

/// The leads are the toolpath's own. Its rapids, which take far longer to find, make no difference to them.
pub fn scars_at_junctions(
    sheet: &SheetGeometry,
    route: &Route,
    machining: &Machining,
    cramped: &[Point],
) -> Vec<Point> {
    let debris = Debris::new(&route.freed, sheet);
    let mut leads = Leads::new(machining, sheet, &route.cuts, &debris, cramped);
    let strokes =
        route.cuts.iter().enumerate().flat_map(|(number, cut)| cut_strokes(cut, number, &mut leads, machining));
    let is_scar = |stroke: &Stroke| stroke.start == Start::OnEdge && stroke.meets_kerfs;
    strokes.filter(is_scar).map(|stroke| stroke.pierce()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;
    use crate::geometry::tests::rectangle;
    use crate::job::tests::instance_settings;
    use crate::model::tests::strip_batch;
    use crate::nest::Catalogue;
    use crate::nest::tests::decoded;

    #[test]
    fn a_lead_reaches_a_notch_in_a_block_of_tiles_but_not_its_middle() {
        let batch = strip_batch(20.0, vec![(rectangle(0.0, 0.0, 10.0, 10.0), 5)], &[0.0]);
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let sheet = SheetGeometry::new(&catalogue.layout(&decoded(&catalogue, &[0; 5])).sheets[0], &batch);
        let mut machining = instance_settings().machining;
        machining.process.lead_in = 2.0;
        let (middle, notch) = (point(10.0, 10.0), point(20.0, 10.0));
        let starts = [middle, notch].map(|at| Segment::line(at, at - point(1.0, 0.0)));
        assert_eq!(out_of_reach(&sheet, &machining, &starts), [middle]);
    }
}
