//! Where a program's coordinates are: work offsets and G92 in the plane, and the head's height.

use crate::geometry::{Point, point};

/// G54 to G59, and G59.1 to G59.3.
const FIXTURES: usize = 9;

/// What a place on the plot is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Datum {
    /// The zero that the controller holds for this work offset, G54 being 0.
    Fixture(u8),
    Machine,
}

/// The G code that selects a work offset.
pub fn fixture_code(fixture: u8) -> String {
    if fixture < 6 { format!("G{}", 54 + fixture) } else { format!("G59.{}", fixture - 5) }
}

#[derive(Clone, Copy)]
struct Fixture {
    datum: Datum,
    origin: Point,
    /// Radians.
    turn: f64,
}

/// A value for X, for Y, or for both.
pub type Axes = [Option<f64>; 2];

fn over([x, y]: Axes, below: Point) -> Point {
    point(x.unwrap_or(below.x), y.unwrap_or(below.y))
}

#[derive(Clone)]
pub struct Coordinates {
    fixtures: [Fixture; FIXTURES],
    pub current: u8,
    /// What G92 adds to X and Y.
    pub shift: Point,
    /// Whether each axis has been sent to a place that does not depend on where the head started.
    placed: [bool; 2],
    /// The line that made the head's starting place the zero, and how far that moved the zero on the plot.
    pub zeroed_at_head: Option<(usize, Point)>,
    /// The last line that moved the zero to a known place by G92, and by G10 L20.
    pub shifted_at: Option<usize>,
    pub rezeroed_at: Option<usize>,
    /// The first line that set a work offset by G10 L2.
    pub offset_at: Option<usize>,
}

impl Default for Coordinates {
    fn default() -> Self {
        let fixture = |i: usize| Fixture { datum: Datum::Fixture(i as u8), origin: Point::ZERO, turn: 0.0 };
        Self {
            fixtures: std::array::from_fn(fixture),
            current: 0,
            shift: Point::ZERO,
            placed: [false; 2],
            zeroed_at_head: None,
            shifted_at: None,
            rezeroed_at: None,
            offset_at: None,
        }
    }
}

impl Coordinates {
    fn fixture(&self) -> &Fixture {
        &self.fixtures[usize::from(self.current)]
    }

    pub fn datum(&self) -> Datum {
        self.fixture().datum
    }

    /// A direction in the program as it is on the plot.
    pub fn turned(&self, by: Point) -> Point {
        if self.fixture().turn == 0.0 { by } else { by.turned(self.fixture().turn) }
    }

    pub fn on_plot(&self, p: Point) -> Point {
        self.fixture().origin + self.turned(p + self.shift)
    }

    pub fn in_program(&self, p: Point) -> Point {
        (p - self.fixture().origin).turned(-self.fixture().turn) - self.shift
    }

    /// Where a move from `here` ends.
    pub fn end(&mut self, here: Point, axes: Axes, relative: bool) -> Point {
        if relative || axes == [None; 2] {
            return here + self.turned(over(axes, Point::ZERO));
        }
        self.placed = [0, 1].map(|axis| self.placed[axis] || axes[axis].is_some());
        let end = self.on_plot(over(axes, self.in_program(here)));
        // An axis that is left out must not drift by the noise of the sums.
        let kept = |axis: usize| (self.fixture().turn == 0.0 && axes[axis].is_none()).then(|| here.pair()[axis]);
        over([kept(0), kept(1)], end)
    }

    /// Whether the place of what follows depends on where the head stood at the start.
    pub fn follows_the_head(&self) -> bool {
        self.zeroed_at_head.is_some() || self.placed != [true; 2]
    }

    /// G92, or with a `fixture` G10 L20: `here` gets these coordinates.
    pub fn zero(&mut self, here: Point, axes: Axes, fixture: Option<u8>, line: usize) {
        let now = self.in_program(here);
        let by = now - over(axes, now);
        match fixture {
            None => self.shift += by,
            Some(number) => {
                let origin = self.fixture().origin + self.turned(by);
                self.fixtures[usize::from(number)] = Fixture { origin, ..*self.fixture() };
            }
        }
        if (0..2).any(|axis| axes[axis].is_some() && !self.placed[axis]) {
            let before = self.zeroed_at_head.map_or(Point::ZERO, |zeroed| zeroed.1);
            self.zeroed_at_head = Some((line, before + by));
            self.placed = [0, 1].map(|axis| self.placed[axis] || axes[axis].is_some());
        } else {
            *if fixture.is_some() { &mut self.rezeroed_at } else { &mut self.shifted_at } = Some(line);
        }
    }

    /// G92.1.
    pub fn clear_shift(&mut self) {
        (self.shift, self.shifted_at) = (Point::ZERO, None);
    }

    /// G10 L2. Values that the controller holds are taken to start from the zero in force, and others from the machine's.
    pub fn set_offset(&mut self, number: u8, axes: Axes, degrees: Option<f64>, is_held: bool, line: usize) {
        let datum = if is_held { self.datum() } else { Datum::Machine };
        let fixture = &mut self.fixtures[usize::from(number)];
        if axes != [None; 2] {
            (fixture.datum, fixture.origin) = (datum, over(axes, fixture.origin));
        }
        fixture.turn = degrees.map_or(fixture.turn, f64::to_radians);
        self.offset_at.get_or_insert(line);
    }

    /// The X, the Y and the turn of a work offset, by LinuxCNC's number for them.
    pub fn parameter(&self, number: usize) -> Option<f64> {
        let (fixture, field) = (self.fixtures.get(number.checked_sub(5221)? / 20)?, (number - 5221) % 20);
        [(0, fixture.origin.x), (1, fixture.origin.y), (9, fixture.turn.to_degrees())]
            .into_iter()
            .find_map(|(place, value)| (place == field).then_some(value))
    }
}

/// A way to take the head up, as the program does it.
#[derive(Clone)]
pub enum Lift {
    To(f64),
    /// A line that does so in machine coordinates.
    Line(String),
}

#[derive(Clone, Default)]
pub struct Height {
    pub z: f64,
    /// Whether that does not depend on where the head started.
    pub is_known: bool,
    /// The head has gone to a height that the program does not state, so `z` is only a token.
    pub is_parked: bool,
    /// The highest rapid so far, or the last in machine coordinates.
    pub lift: Option<Lift>,
    /// The same, before the program moved the operator's Z zero.
    pub first_lift: Option<Lift>,
    /// The last line that zeroed Z, and the last that probed.
    pub zeroed_at: Option<usize>,
    pub probed_at: Option<usize>,
    /// The Z at which a probe would stop.
    trips_at: f64,
}

impl Height {
    pub fn go(&mut self, z: f64, is_absolute: bool, is_rapid: bool) {
        (self.z, self.is_known, self.is_parked) = (z, self.is_known || is_absolute, self.is_parked && !is_absolute);
        let is_highest = self.lift.as_ref().is_none_or(|lift| matches!(lift, Lift::To(top) if z > *top));
        if is_absolute && is_rapid && is_highest {
            self.note(Lift::To(z));
        }
    }

    /// `line` repeats the move, if it can be repeated.
    pub fn park(&mut self, z: f64, line: Option<String>) {
        (self.z, self.is_parked) = (z, true);
        line.into_iter().for_each(|line| self.note(Lift::Line(line)));
    }

    /// A probe stops at the sheet, wherever that is.
    pub fn probe(&mut self, line: usize) {
        (self.z, self.is_known, self.is_parked, self.probed_at) = (0.0, true, false, Some(line));
        self.trips_at = 0.0;
    }

    pub fn above_switch(&self) -> f64 {
        (self.z - self.trips_at).max(0.0)
    }

    fn note(&mut self, lift: Lift) {
        if self.zeroed_at.is_none() {
            self.first_lift = Some(lift.clone());
        }
        self.lift = Some(lift);
    }

    pub fn zero(&mut self, z: f64, line: usize) {
        self.trips_at += z - self.z;
        (self.z, self.zeroed_at) = (z, Some(line));
    }
}
