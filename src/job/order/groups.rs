//! An order of several materials, taken apart into one order for each.

use super::inputs::Order;
use super::request::PartRequest;
use super::stock_request::{Blank, StockRequest};
use crate::job::settings::given::{Given, NamedByParts};
use crate::model::{
    Code, Diagnostic, Grade, NEARLY_SAME_THICKNESS, Result, SAME_THICKNESS, are_of_one_family, refuse, usual_density,
    warning,
};

impl Order {
    /// In the order in which the materials are first named. The first has the warnings.
    pub fn by_material(mut self) -> Result<Vec<Self>> {
        let of_job = self.measure_grades();
        if self.parts.iter().all(|part| part.line.grade.is_empty()) && self.stock.iter().all(|own| own.grade.is_empty())
        {
            return Ok(vec![self]);
        }
        let sorted = self.sorted_parts(&self.usual_grade(&of_job)?)?;
        let grades: Vec<&Grade> = sorted.iter().map(|group| &group.0).collect();
        self.require_told_apart(&sorted)?;
        self.require_leftovers_usable(&grades)?;
        let doubts = self.doubts(&grades, &of_job);
        self.warnings.extend(doubts);
        let is_alone = sorted.len() == 1;
        let grades: Vec<Grade> = grades.into_iter().cloned().collect();
        let group = |(number, (grade, parts)): (usize, (Grade, Vec<PartRequest>))| {
            let given = match grade.is_same(&of_job) {
                true => self.given.clone(),
                false => self.given.for_parts(NamedByParts {
                    grade: grade.clone(),
                    example: parts[0].path.clone(),
                    is_alone,
                }),
            };
            let warnings = if number == 0 { self.warnings.clone() } else { Vec::new() };
            Ok(Self { parts, stock: self.stock_for(&grade, &grades)?, given, warnings, ..self.clone() })
        };
        sorted.into_iter().enumerate().map(group).collect()
    }

    /// The materials that those parts would be cut from. Whatever is wrong with the order is left for others to say.
    pub fn grades_of(given: Given, parts: Vec<PartRequest>, stock: Vec<StockRequest>) -> Vec<Grade> {
        let mut order = Self { given, parts, stock, ..Self::default() };
        let _ = order.read_stock_lists(order.given.shop_units()).and_then(|()| order.look_in_rack());
        order.substitute_grades();
        let of_job = order.measure_grades();
        let usual = order.usual_grade(&of_job).unwrap_or(of_job);
        let sorted = order.sorted_parts(&usual).ok().filter(|sorted| !sorted.is_empty());
        sorted.map_or(vec![usual], |sorted| sorted.into_iter().map(|group| group.0).collect())
    }

    /// Gives the job's own.
    fn measure_grades(&mut self) -> Grade {
        let material = &self.given.settings().material;
        let mut of_job = material.grade();
        let of_parts = self.parts.iter_mut().map(|part| &mut part.line.grade);
        let grades = of_parts.chain(self.stock.iter_mut().map(|own| &mut own.grade)).chain([&mut of_job]);
        grades.for_each(|grade| material.measure(grade));
        of_job
    }

    /// For the parts that name none: the job's, or the only one that is named at all.
    fn usual_grade(&self, of_job: &Grade) -> Result<Grade> {
        let ordered = || self.parts.iter().filter(|part| !part.line.fills).map(|part| &part.line.grade);
        if ordered().any(|grade| !grade.is_empty()) {
            return Ok(of_job.clone());
        }
        let named = self.stock.iter().map(|own| &own.grade).filter(|grade| !grade.is_empty());
        let mut possible = named.filter(|grade| of_job.suits(&(*grade).clone().or(of_job)));
        let Some(first) = possible.next().map(|first| of_job.clone().or(first)) else { return Ok(of_job.clone()) };
        if let Some(other) = possible.find(|other| !other.suits(&first)) {
            let [first, other] = [&first, other].map(|grade| grade.describe(self.given.shop_units()));
            refuse!(
                UnknownMaterial["material", "thickness"],
                "the stock has {first} and {other}, and the parts name neither. Give --material and --thickness"
            );
        }
        Ok(first)
    }

    fn sorted_parts(&self, usual: &Grade) -> Result<Vec<(Grade, Vec<PartRequest>)>> {
        let mut groups: Vec<(Grade, Vec<PartRequest>)> = Vec::new();
        for part in &self.parts {
            let grade = match &groups[..] {
                [(only, _)] if part.line.fills && part.line.grade.is_empty() => only.clone(),
                _ => part.line.grade.clone().or(usual),
            };
            grade.millimetres().map_err(|fault| Code::UnknownMaterial.error_in(&part.path, fault))?;
            match groups.iter_mut().find(|group| group.0.is_same(&grade)) {
                Some(group) => group.1.push(part.clone()),
                None => groups.push((grade, vec![part.clone()])),
            }
        }
        Ok(groups)
    }

    /// A part that leaves out what another names may belong with it, or not.
    fn require_told_apart(&self, groups: &[(Grade, Vec<PartRequest>)]) -> Result<()> {
        for (grade, parts) in groups {
            let others = || groups.iter().map(|other| &other.0);
            let lacking = match grade {
                Grade { name: None, .. } if others().any(|other| other.name.is_some()) => "material",
                Grade { thickness: None, .. }
                    if others().any(|own| own.has_name_of(grade) && own.thickness.is_some()) =>
                {
                    "thickness"
                }
                _ => continue,
            };
            let why = format!(
                "names no {lacking}, and other parts do. Fill it in, or give --{lacking} for all that have none"
            );
            return Err(Code::UnknownMaterial.error_in(&parts[0].path, why));
        }
        Ok(())
    }

    fn doubts(&self, grades: &[&Grade], of_job: &Grade) -> Vec<Diagnostic> {
        let (unit, mut doubts) = (self.given.shop_units(), Vec::new());
        for (i, grade) in grades.iter().enumerate() {
            let is_near = |other: &&&Grade| {
                other.has_name_of(grade) && other.difference(grade).is_some_and(|share| share < NEARLY_SAME_THICKNESS)
            };
            doubts.extend(grades[..i].iter().find(is_near).map(|other| {
                let [a, b] = [other, grade].map(|own| own.describe(unit));
                warning!(MaterialsAlike, "{a} and {b} are nested apart. If they are the same plate, write them alike")
            }));
        }
        let mut substitutes = self.given.settings().order.substitute.iter().flatten();
        let is_substituted = of_job.name.as_ref().is_some_and(|name| substitutes.any(|rule| rule.is_for(name)));
        if !self.flags.material.grade().is_empty() && !is_substituted && !grades.iter().any(|grade| of_job.suits(grade))
        {
            doubts.push(warning!(
                NoEffect["material"],
                "no part is cut from {}, since each names its own",
                of_job.describe(unit)
            ));
        }
        // A rack holds much that an order has no use for, but a name that nobody knows may be a slip.
        let is_stray = |own: &&Grade| {
            own.name.as_deref().is_some_and(|name| usual_density(name).is_none())
                && grades.iter().all(|grade| !grade.has_name_of(own))
                && grades.iter().any(|grade| grade.difference(own).is_some_and(|share| share <= SAME_THICKNESS))
        };
        let stray = self.stock.iter().map(|own| &own.grade).find(is_stray);
        doubts.extend(stray.map(|own| {
            warning!(StockNotUsed, "the stock of {} is not used, since no part names it", own.describe(unit))
        }));
        if grades.len() > 1 {
            let is_shared = |own: &StockRequest| grades.iter().filter(|grade| own.grade.suits(grade)).count() > 1;
            if self.stock.iter().any(|own| own.count.is_some() && is_shared(own) && !own.is_strip()) {
                doubts.push(warning!(
                    StockNotUsed,
                    "stock that names no material and thickness is taken to be there for each, in its full count"
                ));
            }
            for own in self.stock.iter().filter(|own| !matches!(own.blank, Blank::Sheet(_)) && is_shared(own)) {
                let kind = if matches!(own.blank, Blank::Rack(..)) { "some of the rack" } else { "a remnant" };
                let name = own.file().map_or(kind.into(), |path| path.display().to_string());
                doubts.push(warning!(
                    StockNotUsed["stock"],
                    "{name} is not used, since its material and thickness are not named. Name them in a --stock list"
                ));
            }
        }
        doubts
    }

    /// A leftover that is named by itself is meant to be cut, unlike one of many in a list.
    fn require_leftovers_usable(&self, grades: &[&Grade]) -> Result<()> {
        let is_unusable =
            |own: &&StockRequest| own.is_insisted_on && !grades.iter().any(|grade| own.grade.suits(grade));
        let Some(leftover) = self.stock.iter().find(is_unusable) else { return Ok(()) };
        let [own, wanted] = [&leftover.grade, grades[0]].map(|grade| grade.describe(self.given.shop_units()));
        let why = format!("is a leftover of {own}, and the parts are of {wanted}. Give other stock");
        Err(Code::NoStock.error_in(&leftover.file().unwrap_or_default(), why))
    }

    /// For parts that come from a saved layout, of whose `grades` this is one.
    pub fn stock_for_saved(&self, grade: &Grade, grades: &[Grade]) -> Result<Vec<StockRequest>> {
        self.require_leftovers_usable(&grades.iter().collect::<Vec<_>>())?;
        if grade.is_empty() {
            return self.stock_for(&self.usual_grade(grade)?, grades);
        }
        self.stock_for(grade, grades)
    }

    /// A sheet that has run out is kept for its price.
    fn stock_for(&self, grade: &Grade, all: &[Grade]) -> Result<Vec<StockRequest>> {
        // One real piece cannot be of whatever material is wanted.
        let is_known = |own: &StockRequest| {
            matches!(own.blank, Blank::Sheet(_)) || all.iter().filter(|other| own.grade.suits(other)).count() == 1
        };
        let is_of_use = |own: &StockRequest| own.count != Some(0) || own.price.is_some();
        let suitable = self.stock.iter().filter(|own| own.grade.suits(grade) && is_known(own) && is_of_use(own));
        let stock: Vec<StockRequest> = suitable.cloned().collect();
        if stock.iter().all(|own| own.count == Some(0)) && !self.stock.is_empty() {
            let unit = self.given.shop_units();
            let kin = self.stock.iter().filter(|own| own.grade.has_name_of(grade) && own.count != Some(0));
            let nearest = kin
                .filter_map(|own| Some((own.grade.difference(grade)?, &own.grade)))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let nearest = nearest.map(|own| format!(" The nearest is {}.", own.1.describe(unit))).unwrap_or_default();
            let remedy = match grade {
                Grade { name: None, .. } => "The parts name no material: give --material",
                Grade { thickness: None, .. } => {
                    "The parts name no thickness: give --thickness, or if their list has it, --column \"Heading=thickness\""
                }
                _ => "Add some, or correct the parts",
            };
            let is_like = |own: &&Grade| {
                own.difference(grade).is_some_and(|share| share <= SAME_THICKNESS)
                    && own.name.as_deref().zip(grade.name.as_deref()).is_some_and(|(a, b)| are_of_one_family(a, b))
            };
            let like = self.stock.iter().filter(|own| own.count != Some(0)).map(|own| &own.grade).find(is_like);
            let remedy = match like.and_then(|own| own.name.as_deref().zip(grade.name.as_deref())) {
                Some((used, asked)) => format!("{remedy}. If {used} will do, give --substitute \"{asked}={used}\""),
                None => remedy.into(),
            };
            refuse!(NoStock["stock"], "there is no stock of {}.{nearest} {remedy}", grade.describe(unit));
        }
        Ok(stock)
    }
}
