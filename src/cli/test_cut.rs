//! `nestcut test-cut`.

use std::path::PathBuf;

use super::Outcome;
use super::output::{commit, print, tell};
use crate::files::{Outputs, Role};
use crate::formats::Format;
use crate::job::{JobFile, Settings, StockRequest};
use crate::model::{Bare, Code, Feed, Number, Result, refuse};
use crate::plan::{Request, TestCut};
use crate::report::{Picture, TestSheet, finish_test_cut};
use crate::text::printable;

#[derive(clap::Args)]
#[command(after_help = "It also takes the other settings of `nestcut cut`.")]
#[command(mut_args = hidden_unless_it_bears_on_a_test)]
pub struct Arguments {
    /// What is to be found
    #[arg(value_enum)]
    test: Test,
    /// The program
    #[arg(short, long, value_name = "FILE", default_value = "test.nc")]
    output: PathBuf,
    /// The page that says how to read the test, as .pdf, .svg, .png or .html [default: the program's name with .pdf]
    #[arg(long, value_name = "FILE")]
    setup_sheet: Option<PathBuf>,
    /// The feeds to try [default: five round the material's own]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    feeds: Vec<Feed>,
    /// A laser's powers to try, in percent [default: five round the material's own]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    powers: Vec<f64>,
    /// The piece of scrap to cut it from [default: just large enough]
    #[arg(long, value_name = "XxY", value_parser = super::cut::sheet)]
    sheet: Option<StockRequest>,
    /// A machine and material profile
    #[arg(long, value_name = "FILE.toml")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Test {
    /// Strips to measure, which give the kerf
    Kerf,
    /// A grid of feeds, and for a laser of powers
    Material,
}

fn hidden_unless_it_bears_on_a_test(argument: clap::Arg) -> clap::Arg {
    match (argument.get_id().as_str(), argument.get_help_heading()) {
        ("post" | "preset" | "shop_units" | "material" | "thickness" | "chart" | "kerf" | "feed" | "power", _)
        | (_, None) => argument,
        _ => argument.hide(true),
    }
}

impl Arguments {
    fn test(&self) -> Result<TestCut> {
        let (_, unit) = JobFile::read_lone_profile(self.profile.as_deref(), self.settings.output.shop_units)?;
        let feeds: Vec<f64> = self.feeds.iter().map(|feed| feed.taken_in(unit).value()).collect();
        match self.test {
            Test::Material => Ok(TestCut::Material { feeds, powers: self.powers.clone() }),
            Test::Kerf if feeds.is_empty() && self.powers.is_empty() => Ok(TestCut::Kerf),
            Test::Kerf => refuse!(Conflict, "a kerf gauge is cut at one feed and power. Give --feed and --power"),
        }
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (test, program) = (arguments.test()?, &arguments.output);
    let page = arguments.setup_sheet.clone().unwrap_or(program.with_extension("pdf"));
    let picture = Picture::of(&page)?;
    if program.exists() && Format::of(program).is_some_and(Format::is_drawn_or_typed) {
        return Err(
            Code::FileInTheWay.error_in(program, "is no program, and is left as it is. Give -o a name like test.nc")
        );
    }
    let request = Request {
        profile: arguments.profile.clone(),
        settings: arguments.settings.clone(),
        stock: arguments.sheet.iter().cloned().map(|sheet| StockRequest { count: Some(1), ..sheet }).collect(),
        ..Request::default()
    };
    let name = printable(&program.to_string_lossy());
    let (piece, finished) = finish_test_cut(&test, request, &name)?;
    finished.record.warnings.iter().for_each(tell);

    let sheet = TestSheet::new(&test, &piece, &finished, &name);
    let mut outputs = Outputs::new(&finished.prepared.files);
    finished.programs().try_for_each(|text| outputs.named(program, text.as_ref()))?;
    match &arguments.setup_sheet {
        Some(named) => outputs.named(named, &picture.encode(sheet.page())?)?,
        None => outputs.unnamed(Role::SetupSheet, &page, &picture.encode(sheet.page())?, "--setup-sheet")?,
    }
    commit(outputs)?;
    print(&format!("{}\nWrote {name} and {}.\n", sheet.text(), printable(&page.to_string_lossy())))
}
