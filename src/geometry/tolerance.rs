//! The named tolerances, in millimetres.

/// Arithmetic noise: points this close are the same point.
pub const NOISE: f64 = 1e-7;
/// Drawn ends this close meet without a reported repair. It covers files saved with three decimals.
pub const WELD: f64 = 0.002;
/// Centre lines this close are one cut. No machine resolves the difference.
pub const SAME_CUT: f64 = 0.005;
/// How far nesting keeps an arc from other parts. If it were tangent, rounding could make its cut graze a freed part.
pub const ARC_CLEARANCE: f64 = 0.008;
/// The width that stands in for a kerf of zero when judging what holds together.
pub const LEAST_KERF: f64 = 0.008;
/// The most by which two parts' centre lines may overlap in a verified layout.
pub const OVERLAP: f64 = 0.01;
/// The default error of arcs fitted to splines and ellipses.
pub const CURVE_FIT: f64 = 0.01;
/// The default widest gap in a drawn outline that is closed.
pub const JOIN: f64 = 0.1;
/// The largest coordinate. Beyond it `f64` no longer resolves the tolerances above.
pub const FARTHEST: f64 = 1e10;
/// The largest part or sheet: a kilometre.
pub const LARGEST: f64 = 1e6;
