//! The keys of an order line, declared once for job files, cut lists, saved layouts and the workbench.

use toml::{Table, Value};

use crate::job::lists::rows::{whole_number, yes_or_no};
use crate::job::settings::form::plain_text;
use crate::model::{MOST_PARTS, Number, OrderLine, Place, Rotations, TabRule, Thickness};
use crate::text::{excerpt, trimmed};

/// Of tabs, starts or pierces on one part.
const MOST_PLACES: usize = 100;

pub struct LineKey {
    /// As a job file's part has it.
    pub name: &'static str,
    /// Of its column in a cut list, the likeliest first. The list reads a material and its thickness together.
    pub headings: &'static [&'static str],
    /// For the workbench's form.
    pub label: &'static str,
    pub hint: &'static str,
    pub choices: &'static [&'static str],
    /// Only a new search can heed a change in it.
    pub bears_on_search: bool,
    /// A saved layout holds it with the part. The others follow from the layout.
    pub is_saved: bool,
    pub read: fn(&mut OrderLine, &str) -> Result<(), String>,
    /// `None` if the line does not say it.
    pub write: fn(&OrderLine) -> Option<Value>,
}

pub const LINE_KEYS: &[LineKey] = &[
    LineKey {
        name: "rotations",
        headings: &["rotations", "rotation", "turns"],
        label: "Allowed turns",
        hint: "0,180 keeps the grain",
        choices: &[],
        bears_on_search: true,
        is_saved: false,
        read: |line, text| text.parse().map(|own| line.rotations = Some(own)),
        write: |line| match line.rotations.as_ref()? {
            Rotations::Listed(turns) => Some(turns.clone().into()),
            free => Some(free.to_string().into()),
        },
    },
    LineKey {
        name: "mirror",
        headings: &["mirror", "mirrored", "mirroring"],
        label: "May be turned over",
        hint: "As the job",
        choices: &["true", "false"],
        bears_on_search: true,
        is_saved: false,
        read: |line, text| {
            let may = yes_or_no(text).ok_or_else(|| format!("mirror is `{}`. Write yes or no", excerpt(text)));
            may.map(|own| line.mirror = Some(own))
        },
        write: |line| line.mirror.map(Value::from),
    },
    LineKey {
        name: "material",
        headings: &[],
        label: "Material",
        hint: "as the job",
        choices: &[],
        bears_on_search: false,
        is_saved: false,
        read: |line, text| {
            line.grade.name = Some(text.into());
            Ok(())
        },
        write: |line| line.grade.name.clone().map(Value::from),
    },
    LineKey {
        name: "thickness",
        headings: &[],
        label: "Thickness",
        hint: "as the job",
        choices: &[],
        bears_on_search: false,
        is_saved: false,
        read: |line, text| text.parse().map(|own| line.grade.thickness = Some(own)),
        write: |line| match line.grade.thickness? {
            Thickness::Measured(length) => Some(format!("{}mm", trimmed(length.value(), 6)).into()),
            Thickness::Gauge(gauge) => Some(format!("{gauge}ga").into()),
        },
    },
    LineKey {
        name: "priority",
        headings: &["priority"],
        label: "Priority",
        hint: "higher is cut first",
        choices: &[],
        bears_on_search: true,
        is_saved: true,
        read: |line, text| text.parse().or_else(|_| whole_number(text)).map(|own| line.priority = own),
        write: |line| (line.priority != 0).then(|| line.priority.into()),
    },
    LineKey {
        name: "customer",
        headings: &["customer", "customername", "client", "kunde", "cliente"],
        label: "Customer",
        hint: "as the job",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| {
            line.identity.customer = filled(text);
            Ok(())
        },
        write: |line| line.identity.customer.clone().map(Value::from),
    },
    LineKey {
        name: "order",
        headings: &[
            "order",
            "orderno",
            "ordernumber",
            "orderid",
            "po",
            "pono",
            "ponumber",
            "purchaseorder",
            "customerpo",
            "salesorder",
            "workorder",
            "job",
            "jobno",
            "jobnumber",
            "auftrag",
            "auftragsnummer",
            "bestellung",
            "commande",
            "pedido",
        ],
        label: "Order",
        hint: "as the job",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| {
            line.identity.order = filled(text);
            Ok(())
        },
        write: |line| line.identity.order.clone().map(Value::from),
    },
    LineKey {
        name: "revision",
        headings: &["revision", "rev", "revno", "revlevel", "drawingrev"],
        label: "Revision",
        hint: "",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| {
            line.identity.revision = filled(text);
            Ok(())
        },
        write: |line| line.identity.revision.clone().map(Value::from),
    },
    LineKey {
        name: "due",
        headings: &[
            "due",
            "duedate",
            "datedue",
            "deliverydate",
            "delivery",
            "requiredby",
            "daterequired",
            "needby",
            "shipdate",
            "deadline",
            "liefertermin",
            "termin",
        ],
        label: "Due",
        hint: "as in 2027-01-31",
        choices: &[],
        bears_on_search: true,
        is_saved: true,
        read: |line, text| text.parse().map(|own| line.identity.due = Some(own)),
        write: |line| line.identity.due.map(|own| own.to_string().into()),
    },
    LineKey {
        name: "tabs",
        headings: &["tabs"],
        label: "Tabs",
        hint: "as the job",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| {
            let said =
                |fault| yes_or_no(text).map(|has_tabs| if has_tabs { TabRule::USUAL as u32 } else { 0 }).ok_or(fault);
            count(text, MOST_PLACES as u32).or_else(said).map(|own| line.by_hand.tabs = Some(own))
        },
        write: |line| line.by_hand.tabs.map(Value::from),
    },
    LineKey {
        name: "tab-at",
        headings: &["tabat"],
        label: "Tabs at",
        hint: "X,Y from its lower-left corner",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| places(text).map(|own| line.by_hand.tab_at = own),
        write: |line| written_places(&line.by_hand.tab_at),
    },
    LineKey {
        name: "start-at",
        headings: &["startat"],
        label: "Start at",
        hint: "X,Y from its lower-left corner",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| places(text).map(|own| line.by_hand.start_at = own),
        write: |line| written_places(&line.by_hand.start_at),
    },
    LineKey {
        name: "pierce-at",
        headings: &["pierceat"],
        label: "Pierce at",
        hint: "X,Y from its lower-left corner",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| places(text).map(|own| line.by_hand.pierce_at = own),
        write: |line| written_places(&line.by_hand.pierce_at),
    },
    LineKey {
        name: "cut-order",
        headings: &["cutorder"],
        label: "Turn in the order",
        hint: "1 is cut first",
        choices: &[],
        bears_on_search: false,
        is_saved: true,
        read: |line, text| count(text, MOST_PARTS as u32).map(|own| line.by_hand.cut_order = Some(own)),
        write: |line| line.by_hand.cut_order.map(Value::from),
    },
];

fn count(text: &str, most: u32) -> Result<u32, String> {
    let count = u32::try_from(whole_number(text)?).ok().filter(|&count| count <= most);
    count.ok_or_else(|| format!("`{}` makes no sense there. Give a whole number from 0 to {most}", excerpt(text)))
}

/// `20,15`, or several that are parted by bars or spaces.
fn places(text: &str) -> Result<Vec<Place>, String> {
    let mut places: Vec<Place> = Vec::new();
    for some in text.split(['|', '\n']).map(str::trim).filter(|some| !some.is_empty()) {
        let each = |fault: String| {
            some.split_whitespace().map(str::parse).collect::<Result<Vec<Place>, _>>().map_err(|_| fault)
        };
        places.extend(some.parse().map(|one| vec![one]).or_else(each)?);
    }
    if places.len() <= MOST_PLACES {
        Ok(places)
    } else {
        Err(format!("there are too many places. Give at most {MOST_PLACES}"))
    }
}

fn written_places(places: &[Place]) -> Option<Value> {
    (!places.is_empty()).then(|| places.iter().map(|&own| String::from(own)).collect::<Vec<_>>().into())
}

/// Without the apostrophe that marks a spreadsheet's text. A dash stands for nothing.
fn filled(text: &str) -> Option<String> {
    Some(excerpt(&text.trim().trim_start_matches('\'').split_whitespace().collect::<Vec<_>>().join(" ")))
        .filter(|own| !own.is_empty() && own != "-")
}

impl OrderLine {
    /// Those of its keys that it says.
    pub fn written(&self, is_wanted: impl Fn(&LineKey) -> bool) -> Table {
        let wanted = LINE_KEYS.iter().filter(|key| is_wanted(key));
        wanted.filter_map(|key| Some((key.name.into(), (key.write)(self)?))).collect()
    }

    /// Says whether that is one of its keys.
    pub fn read_key(&mut self, name: &str, value: &Value) -> Result<bool, String> {
        let key = LINE_KEYS.iter().find(|key| key.name == name);
        key.map_or(Ok(false), |key| (key.read)(self, &plain_text(value)).map(|()| true))
    }
}
