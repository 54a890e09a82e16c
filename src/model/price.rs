//! What stock costs, and what that price is for.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Price {
    Each(f64),
    PerSquareMillimetre(f64),
    PerKilogram(f64),
    /// Of length, as coil is sold.
    PerMillimetre(f64),
}
