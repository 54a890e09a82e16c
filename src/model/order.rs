//! What is ordered.

use std::sync::Arc;

use serde::Serialize;

use super::by_hand::ByHand;
use super::date::Date;
use super::grade::Grade;
use super::part::Part;
use super::rotations::Rotations;
use crate::text::excerpt;

/// The most parts in one job, counting every copy.
pub const MOST_PARTS: u64 = 100_000;

/// One row of a cut list, or one part of a job file: all that is said of its parts but their shape. It travels whole from
/// the list to the report, and `job/order/line_keys.rs` says how each field is read and written.
#[derive(Clone, Debug, Default)]
pub struct OrderLine {
    /// Of each part in its drawing.
    pub quantity: u64,
    /// What these three leave out is the job's.
    pub rotations: Option<Rotations>,
    pub mirror: Option<bool>,
    pub grade: Grade,
    pub priority: i32,
    /// None is ordered, and as many are cut as there is room for.
    pub fills: bool,
    pub identity: Identity,
    pub by_hand: ByHand,
}

/// Whose a part is, and when it is wanted.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Identity {
    pub customer: Option<String>,
    /// The customer's number for the order.
    pub order: Option<String>,
    pub revision: Option<String>,
    pub due: Option<Date>,
}

impl Identity {
    pub fn or(self, other: &Self) -> Self {
        let Self { customer, order, revision, due } = other.clone();
        Self {
            customer: self.customer.or(customer),
            order: self.order.or(order),
            revision: self.revision.or(revision),
            due: self.due.or(due),
        }
    }

    /// `Acme 4471` or `order 4471`. It is empty if neither the customer nor the order is known.
    pub fn whose(&self) -> String {
        if let (None, Some(order)) = (&self.customer, &self.order) {
            return format!("order {}", excerpt(order));
        }
        [&self.customer, &self.order].into_iter().flatten().map(|own| excerpt(own)).collect::<Vec<_>>().join(" ")
    }

    /// `Acme 4471, rev B, due 2027-01-15`, or as much of that as is known.
    pub fn describe(&self) -> String {
        let revision = self.revision.as_ref().map(|own| format!("rev {}", excerpt(own)));
        let facts =
            [Some(self.whose()).filter(|own| !own.is_empty()), revision, self.due.map(|own| format!("due {own}"))];
        facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// One part of a line, as it is to be nested.
#[derive(Clone, Debug)]
pub struct Item {
    /// What `--order` calls it.
    pub id: u64,
    pub part: Part,
    pub line: Arc<OrderLine>,
    /// In this batch, which may be only some of the order.
    pub quantity: usize,
    /// As the flags, the line and the job have settled them.
    pub rotations: Rotations,
    pub mirror: bool,
}

impl Item {
    pub fn new(id: u64, part: Part, quantity: u64, rotations: Rotations) -> Self {
        let quantity = quantity.min(MOST_PARTS + 1) as usize;
        Self { id, part, quantity, rotations, mirror: false, line: Arc::default() }
    }

    pub fn allows(&self, rotation: f64, mirrored: bool) -> bool {
        self.rotations.allows(rotation) && (self.mirror || !mirrored)
    }
}
