use super::*;
use crate::geometry::tests::rectangle;
use crate::job::tests::strip_batch;
use crate::job::{Given, Preset, Resolved};

pub fn settings() -> Resolved {
    Given { from_instances: true, ..Given::default() }.resolve(&Preset::named("co2").unwrap()).unwrap()
}

/// Every part of the batch, in rows.
pub fn shelved(catalogue: &Catalogue<'_>) -> Nest {
    let items = catalogue.batch.items().iter().enumerate();
    let parts = items.flat_map(|(number, item)| std::iter::repeat_n(number, item.quantity)).collect();
    shelve(catalogue, Nest { bins: Vec::new(), left: Vec::new() }, parts)
}

#[test]
fn a_nest_of_too_many_different_parts_to_improve_is_kept_with_a_warning() {
    let settings = settings();
    let search = Search {
        model: CostModel::new(&settings),
        machining: &settings.machining,
        method: Method::Full,
        seed: 1,
        generations: Some(1),
        order: None,
        progress: &|_| (),
    };
    let improve = |kinds: u32| {
        let part = |kind: u32| (rectangle(0.0, 0.0, 10.0 + 0.01 * f64::from(kind), 7.0), 1);
        let batch = strip_batch(100.0, (0..kinds).map(part).collect(), &[0.0, 90.0]);
        let catalogue = Catalogue::new(&batch, false).unwrap();
        let (nest, mut warnings) = (shelved(&catalogue), Vec::new());
        let archive = search.improve(&catalogue, nest.clone(), Budget::until(None).with_work(2000), &mut warnings);
        (archive.best().nest == nest, warnings)
    };
    assert_eq!(improve(16).1, [""; 0]);
    assert_eq!(improve(3200), (true, vec!["--improve has moved no part: there are too many different ones".into()]));
}
