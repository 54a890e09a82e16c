//! The tolerances that several modules share, in millimetres unless they say otherwise.

/// Less than any length or figure that matters. It keeps a divisor from zero, and makes a gain a real one.
pub const TINY: f64 = 1e-9;
/// Arithmetic noise in an angle in radians, or in its sine or cosine.
pub const ANGLE_NOISE: f64 = 1e-9;
/// Directions are parallel if the sine of the angle between them is less.
pub const PARALLEL: f64 = 1e-12;
/// Turns of a part that differ by fewer degrees are the same turn.
pub const SAME_TURN: f64 = 1e-6;
/// Lengths or areas that differ by a lesser share are equal.
pub const SAME_SHARE: f64 = 1e-6;
/// An arc with a lesser bulge would lose its centre in rounding.
pub const FLAT_BULGE: f64 = 1e-6;

/// Arithmetic noise: points this close are the same point.
pub const NOISE: f64 = 1e-7;
/// Positions this near a boundary touch it: the noise of a chain of operations.
pub const TOUCH: f64 = 10.0 * NOISE;
/// A shorter segment has no direction to rely on, and nothing to cut.
pub const SPECK: f64 = 1e-4;
/// A loop of fewer square millimetres encloses nothing.
pub const SPECK_AREA: f64 = 1e-6;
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
