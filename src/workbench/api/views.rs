//! All that the server sends to the page, whose types in `page/views.d.ts` are generated from these.
//!
//! Shapes are SVG path data in millimetres. A frame is left, bottom, width and height.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::job::{Field, Source};
use crate::report::Message;

/// Values as they are typed, by their keys.
pub type Texts = BTreeMap<String, String>;
/// The `outline`, and the lines of each operation by its key.
pub type PartPicture = BTreeMap<String, String>;

macro_rules! views {
    ($($(#[$about:meta])* pub struct $view:ident $fields:tt)*) => {
        $(
            $(#[$about])*
            #[derive(Serialize)]
            #[cfg_attr(test, derive(ts_rs::TS))]
            #[serde(rename_all = "camelCase")]
            pub struct $view $fields
        )*

        #[cfg(test)]
        fn declarations(config: &ts_rs::Config) -> Vec<String> {
            vec![$(<$view as ts_rs::TS>::decl(config)),*]
        }
    };
}

views! {
    /// A request that cannot be done.
    pub struct Failure {
        pub error: String,
        pub diagnostic: Message,
    }

    pub struct Overview {
        pub folder: String,
        pub jobs: Vec<String>,
        pub machines: Vec<String>,
        pub fields: Vec<&'static Field>,
        pub of_machine: Vec<String>,
        /// The settings that each material has for itself.
        pub of_material: Vec<String>,
        pub has_rack: bool,
        pub posts: Vec<PostView>,
        pub presets: BTreeMap<String, String>,
        /// In megabytes.
        pub upload_limit: usize,
        pub endings: Endings,
        pub line_fields: Vec<LineField>,
        /// What a layer may become.
        pub roles: Vec<&'static str>,
        pub operations: Vec<OperationView>,
    }

    pub struct PostView {
        pub name: String,
        pub about: String,
        pub checked: String,
        pub caution: Option<String>,
        pub presets: Vec<String>,
    }

    /// Of files' names, without their dots.
    pub struct Endings {
        pub drawings: Vec<&'static str>,
        pub lists: Vec<&'static str>,
        /// Of job files, profiles and layouts.
        pub jobs: Vec<&'static str>,
    }

    /// Something that a part may have of its own.
    pub struct LineField {
        pub key: &'static str,
        pub label: &'static str,
        pub hint: &'static str,
        pub choices: Vec<&'static str>,
    }

    pub struct OperationView {
        pub key: &'static str,
        pub colour: &'static str,
        pub width: f64,
    }

    pub struct JobView {
        pub name: String,
        /// An edit names the one that it was made on.
        pub revision: u32,
        pub can_undo: bool,
        /// The date.
        pub booked: Option<String>,
        pub unit: &'static str,
        pub machine: Option<String>,
        pub parts: Vec<PartEntry>,
        /// Those that its parts came from, and one that cannot be read yet.
        pub lists: Vec<String>,
        pub waiting_list: Option<String>,
        /// Those that it is cut from, the one whose values are shown, and whether that can be cut with them.
        pub materials: Vec<String>,
        pub material: usize,
        pub has_row: bool,
        pub stock: Vec<Texts>,
        pub usual_sheets: [&'static str; 4],
        pub pins: usize,
        pub has_layout: bool,
        /// As they were typed, and as the job would be cut.
        pub values: Texts,
        pub usual: Texts,
        /// Where each value comes from.
        pub sources: BTreeMap<String, Source>,
        pub preset: String,
        pub rows: Vec<ChartRow>,
    }

    pub struct PartEntry {
        /// It changes whenever the part's picture may have.
        pub stamp: String,
        #[serde(flatten)]
        pub texts: Texts,
    }

    pub struct ChartRow {
        pub material: String,
        pub thickness: String,
        pub label: String,
        pub is_chosen: bool,
    }

    pub struct CheckView {
        pub parts: usize,
        pub warnings: Vec<String>,
        pub diagnostics: Vec<Message>,
    }

    pub struct DrawingPicture {
        pub frame: Vec<f64>,
        pub drawn: String,
        pub parts: Vec<PartPicture>,
    }

    pub struct NoteView {
        pub is_error: bool,
        pub text: String,
        pub places: Vec<[f64; 2]>,
        pub diagnostic: Message,
    }

    pub struct LayerView {
        pub name: String,
        pub entry: String,
        pub becomes: Vec<&'static str>,
        pub reason: Option<&'static str>,
        /// Its own power, feed and passes.
        pub values: Texts,
    }

    pub struct DrawingView {
        pub picture: DrawingPicture,
        pub sizes: Vec<String>,
        pub notes: Vec<NoteView>,
        pub has_ideas: bool,
        pub layers: Vec<LayerView>,
        pub colours: Vec<LayerView>,
        /// The middle of each.
        pub bridges: Vec<[f64; 2]>,
    }

    pub struct ShapeForms {
        pub forms: Vec<ShapeForm>,
    }

    pub struct ShapeForm {
        pub word: &'static str,
        pub label: &'static str,
        pub fields: Vec<ShapeField>,
    }

    pub struct ShapeField {
        /// It is empty for what follows the shape's word.
        pub key: String,
        pub label: String,
        pub example: String,
        pub choices: Vec<String>,
    }

    pub struct RemedyView {
        pub flags: Vec<String>,
        pub line: String,
        pub label: String,
        pub gives: String,
        pub picture: DrawingPicture,
    }

    pub struct Remedies {
        pub remedies: Vec<RemedyView>,
    }

    pub struct Headline {
        pub utilisation: Option<String>,
        pub sheets: String,
        pub length: String,
        pub time: Option<String>,
        pub cost: Option<String>,
    }

    pub struct PlacementView {
        pub item: usize,
        pub matrix: Vec<f64>,
        pub frame: Vec<f64>,
        pub turn: f64,
        pub is_pinned: bool,
        pub clashes: bool,
    }

    pub struct SheetPicture {
        pub sheet: usize,
        pub repeats: usize,
        pub stock: String,
        pub outline: String,
        pub frame: Vec<f64>,
        pub usable: Vec<f64>,
        pub clamps: Vec<Vec<f64>>,
        pub zero: [f64; 2],
        pub placements: Vec<PlacementView>,
    }

    pub struct UnitView {
        pub name: &'static str,
        pub size: f64,
    }

    pub struct PartView {
        pub name: String,
        pub picture: PartPicture,
    }

    pub struct OfferView {
        pub names: Vec<&'static str>,
        pub figures: Headline,
    }

    pub struct MaterialView {
        pub name: Option<String>,
        pub unit: UnitView,
        pub parts: Vec<PartView>,
        pub sheets: Vec<SheetPicture>,
        pub taken_off: Vec<usize>,
        pub left: Vec<usize>,
        pub figures: Headline,
        /// These two are empty until the layout is ready.
        pub offers: Vec<OfferView>,
        pub details: Vec<(String, String)>,
    }

    /// Its `state` is `none`, `searching` or `ready`.
    #[derive(Default)]
    pub struct LayoutView {
        pub state: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        pub materials: Option<Vec<MaterialView>>,
        /// What is told once: why the last search failed, and what else a change did. `news` has both.
        pub failure: Option<String>,
        pub notices: Vec<String>,
        pub news: Vec<Message>,
        /// While it is searched for.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        pub count: Option<u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        pub elapsed: Option<f64>,
        pub seconds: Option<f64>,
        /// Once it is ready.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        pub revision: Option<u32>,
        pub is_stale: bool,
        pub fault: Option<String>,
        /// Among all of the order's, if the fault is on one.
        pub fault_sheet: Option<usize>,
        pub is_booked: bool,
        pub is_from_rack: bool,
        pub can_undo: bool,
        pub can_redo: bool,
        /// Once it has passed its checks.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        pub programs: Option<Vec<String>>,
        /// For each program, the piece of the rack to fetch and the remnants to keep. It is empty if there is no rack.
        pub rack_notes: Vec<String>,
        pub warnings: Vec<String>,
        pub diagnostics: Vec<Message>,
        pub price_doubts: Vec<String>,
        pub total: Option<Total>,
    }

    /// Of all the materials.
    pub struct Total {
        pub figures: Headline,
        pub price: String,
        /// Whose each order is, if there are several.
        pub orders: Vec<String>,
    }

    /// A place on the edge of the part that has that place on its sheet.
    pub struct HandleView {
        pub part: usize,
        pub at: [f64; 2],
    }

    pub struct ToolpathView {
        pub rapids: String,
        /// All that is cut in the scrap.
        pub leads: String,
        pub starts: Vec<HandleView>,
        pub tabs: Vec<HandleView>,
        /// The parts as they are finished, and those whose toolpath was changed by hand.
        pub order: Vec<usize>,
        pub changed: Vec<usize>,
    }

    pub struct Jobs {
        pub jobs: Vec<JobRow>,
    }

    /// Its `state` is `new`, `nested`, `changed`, `booked` or `damaged`.
    #[derive(Default)]
    pub struct JobRow {
        pub name: String,
        pub customers: Vec<String>,
        pub orders: Vec<String>,
        pub due: Option<String>,
        pub parts: usize,
        pub machine: Option<String>,
        pub state: &'static str,
    }

    pub struct RackView {
        pub revision: i64,
        pub headings: Vec<String>,
        pub pieces: Vec<PieceView>,
        pub unlisted: usize,
    }

    pub struct PieceView {
        pub id: String,
        pub cells: Vec<String>,
    }

    /// How a cut list is understood.
    pub struct ListView {
        pub columns: Vec<ColumnView>,
        /// All that a column may hold.
        pub keys: Vec<&'static str>,
        pub rows: Vec<RowView>,
        pub drawings: Vec<String>,
        /// How many it asks for, or else why it cannot be read.
        pub parts: Option<u64>,
        pub fault: Option<Message>,
    }

    pub struct ColumnView {
        pub heading: String,
        pub example: String,
        pub key: Option<&'static str>,
    }

    pub struct RowView {
        pub name: String,
        pub drawing: Option<String>,
        pub trouble: Option<String>,
    }

    /// A button for the notice whose text it is `about`. Each of its edits is JSON, to be sent back as it is.
    pub struct Offer {
        pub about: String,
        pub label: &'static str,
        pub edits: Vec<String>,
    }

    /// Where a part that is being moved would come to rest.
    pub struct Trial {
        pub matrix: Vec<f64>,
        pub others: Vec<usize>,
        pub trouble: Option<String>,
    }

    /// Of a program that was dropped to be checked.
    pub struct Verdict {
        pub dialect: String,
        pub errors: usize,
        pub warnings: usize,
        pub moves: usize,
    }

    pub struct Resumed {
        pub name: String,
        pub text: String,
        pub warnings: Vec<String>,
        pub diagnostics: Vec<Message>,
    }

    pub struct DropView {
        pub job: String,
        pub notices: Vec<String>,
        pub errors: Vec<String>,
        pub diagnostics: Vec<Message>,
        pub offers: Vec<Offer>,
        pub programs: Vec<String>,
        pub has_layout: bool,
    }

    pub struct Edited {
        pub notices: Vec<String>,
        pub diagnostics: Vec<Message>,
        pub offers: Vec<Offer>,
    }

    pub struct JobName {
        pub job: String,
        pub diagnostics: Vec<Message>,
    }

    pub struct Deleted {
        /// What it can be restored by.
        pub kept_as: String,
    }

    pub struct Running {
        pub is_running: bool,
    }

    pub struct Stopped {
        pub stopped: bool,
    }
}

#[cfg(test)]
mod tests {
    use ts_rs::{Config, TS};

    use super::*;
    use crate::current::assert_current;
    use crate::job::{Measure, Scope, Source};
    use crate::model::{Code, Severity};
    use crate::report::RemedyRecord;

    #[test]
    fn the_pages_types_are_current() {
        let config = Config::new().with_large_int("number");
        let shared = [
            Code::decl,
            Severity::decl,
            RemedyRecord::decl,
            Message::decl,
            Measure::decl,
            Scope::decl,
            Source::decl,
            Field::decl,
        ];
        let all: Vec<String> = shared.iter().map(|own| own(&config)).chain(declarations(&config)).collect();
        let lines: Vec<String> = all.join("\n\n").lines().map(|line| format!("{}\n", line.trim_end())).collect();
        let head = "// Generated from api/views.rs by `UPDATE=1 cargo test`.\n\n";
        assert_current("src/workbench/page/views.d.ts", &(head.to_owned() + &lines.concat()));
    }
}
