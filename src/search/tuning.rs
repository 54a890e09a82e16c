//! How the search divides its budget. A share is of what is left when its step begins.

#[derive(Clone, Copy)]
pub struct Tuning {
    /// Of the whole, for parts that fill; and of that, for their programs, whose size is not yet known.
    pub fill: f64,
    pub fillers_route: f64,

    /// What patterns leave is given the time of this many of their sheets, within these shares.
    pub rest_sheets: f64,
    pub rest: [f64; 2],
    /// Of the time for patterns: the first ones, and further ones by Bottom-left.
    pub first_patterns: f64,
    pub pattern_drafts: f64,
    pub pattern_drafts_of_plates: f64,
    /// For the plates of a large job, if it has nothing else; and otherwise, times their share of its area.
    pub all_plates: f64,
    pub plates: f64,
    /// For parts that are too long for a panel, times their share of the area.
    pub long_parts: f64,
    /// The most that one round of panels takes.
    pub panel_round: f64,
    /// Of one sheet of the bulk: its drafts, its plates by their boxes, and its shared edges. Of the last, annealing
    /// comes before compaction.
    pub sheet_drafts: f64,
    pub sheet_boxes: f64,
    pub sheet_sharing: f64,
    pub sheet_annealing: f64,

    /// The BRKGA's first result, and all of it. With several sheets the order decides more than free placement can mend.
    pub first_nest: f64,
    pub brkga: f64,
    pub brkga_on_several_sheets: f64,

    /// The most that rectangles take: for a trial, and then if that has beaten Bottom-left.
    pub rectangles_trial: f64,
    pub rectangles: f64,
    /// Of the time up to tightening, what the large parts have to themselves.
    pub large_parts: f64,

    /// Where edges can be shared, the stages up to tightening get the first number, and the second times the material's
    /// share of the score, but no more than the third.
    pub tightening: [f64; 3],
    /// Tightening seeks shared edges too if material is at least this share of the score.
    pub least_material: f64,
    /// On one sheet it then gets at least this.
    pub least_for_score: f64,
    /// The least and the most that emptying sheets leaves for the last one.
    pub last_sheet: [f64; 2],
    /// Of emptying a sheet: what passes before parts are pressed in, a round of that, and a round of plain exchanges.
    pub before_pressing: f64,
    pub pressing_round: f64,
    pub exchange_round: f64,
    pub smaller_stock: f64,
    pub slivers: f64,
    /// Of tightening: the round between different nests, the warm-up that measures speed, each round of a race, and the
    /// end of a search for the score, which seeks length alone.
    pub rivals: f64,
    pub warm_up: f64,
    pub race_round: f64,
    pub length_alone: f64,
    /// Of the time for shared edges on several sheets, what the tightest nest gets to show that it can become the best.
    pub tightest_first: f64,

    /// What is kept for compaction, and of that for mending slivers.
    pub compaction: f64,
    pub mending: f64,
    pub free_rotation: f64,
}

impl Tuning {
    pub const USUAL: Self = Self {
        fill: 0.35,
        fillers_route: 0.2,
        rest_sheets: 3.0,
        rest: [0.06, 0.5],
        first_patterns: 0.5,
        pattern_drafts: 0.2,
        pattern_drafts_of_plates: 0.85,
        all_plates: 0.9,
        plates: 0.2,
        long_parts: 0.2,
        panel_round: 0.55,
        sheet_drafts: 0.15,
        sheet_boxes: 0.6,
        sheet_sharing: 0.15,
        sheet_annealing: 0.7,
        first_nest: 0.85,
        brkga: 0.04,
        brkga_on_several_sheets: 0.08,
        rectangles_trial: 0.03,
        rectangles: 0.75,
        large_parts: 0.7,
        tightening: [0.1, 0.85, 0.95],
        least_material: 0.2,
        least_for_score: 0.82,
        last_sheet: [0.15, 0.4],
        before_pressing: 0.15,
        pressing_round: 0.15,
        exchange_round: 0.025,
        smaller_stock: 0.3,
        slivers: 0.3,
        rivals: 0.25,
        warm_up: 0.02,
        race_round: 0.6,
        length_alone: 0.1,
        tightest_first: 0.5,
        compaction: 0.04,
        mending: 0.5,
        free_rotation: 0.05,
    };
}
