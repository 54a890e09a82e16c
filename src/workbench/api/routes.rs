//! Which request does what. A job that cannot be done is an ordinary answer, with an `error` in it.

use std::collections::BTreeMap;
use std::path::MAIN_SEPARATOR;
use std::str::FromStr;
use std::sync::Arc;

use hyper::body::Bytes;
use hyper::{Method, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::drawings::{drawing_view, remedies, shape_forms, shape_view};
use super::drops::take_drop;
use super::hand_over::{Dropped, Restart, download, sheet_of};
use super::job_edits::Edit;
use super::job_view::{check, job_view, overview};
use super::layout_view::{layout_view, search_view, trial_view};
use super::views::{DropView, Edited, Failure, JobName, LayoutView, Running, Stopped};
use crate::model::{Code, Diagnostic, Result, refuse};
use crate::plan::{Change, Spot};
use crate::report::{Finished, Message, Picture, texts};
use crate::workbench::http::reply::Reply;
use crate::workbench::page;
use crate::workbench::state::bench::Bench;
use crate::workbench::state::folder::{name_of, plain_name};
use crate::workbench::state::open_layout::OpenLayout;
use crate::workbench::state::work::Work;

pub struct Asked {
    pub method: Method,
    /// After the secret.
    pub path: String,
    pub query: BTreeMap<String, String>,
    pub body: Bytes,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case")]
enum Command {
    NewJob,
    Rename { name: String },
    Edit { edit: Edit },
    Nest { seconds: Option<f64> },
    Stop,
    Try { material: usize, spot: Spot, by: [f64; 2], turn: f64, snap: f64 },
    Change { material: usize, change: Change },
    Undo,
    Redo,
    Resume { restart: Restart },
}

pub fn answer(bench: &Arc<Bench>, asked: &Asked) -> Reply {
    let call = Call { bench, asked };
    let outcome = match (&asked.method, &asked.path[..]) {
        (&Method::GET, "/api/overview") => overview(&bench.folder).map(sent),
        (&Method::GET, "/api/job") => call.work().map(|work| sent(job_view(&work))),
        (&Method::GET, "/api/check") => call.work().and_then(|work| check(&work)).map(sent),
        (&Method::GET, "/api/drawing") => {
            call.work().and_then(|work| drawing_view(&work, call.number("part")?)).map(sent)
        }
        (&Method::GET, "/api/shapes") => call.work().map(|work| sent(shape_forms(&work))),
        (&Method::GET, "/api/shape") => call.work().and_then(|work| shape_view(&work, call.text("text"))).map(sent),
        (&Method::GET, "/api/remedies") => call.work().and_then(|work| remedies(&work, call.number("part")?)).map(sent),
        (&Method::GET, "/api/layout") => call.layout().map(sent),
        (&Method::GET, "/api/nesting") => Ok(sent(Running { is_running: bench.nesting(call.job()).is_some() })),
        (&Method::GET, "/api/verdict") => call.dropped().map(|program| sent(program.verdict())),
        (&Method::POST, "/api/drop") => call.drop().map(sent),
        (&Method::POST, "/api/do") => call.command(),
        (&Method::GET, "/replay") => return call.file(call.replay().map(Reply::replay)),
        (&Method::GET, "/download") => return call.file(call.download()),
        (method, path) => {
            let file = page::file(path).filter(|_| method == Method::GET);
            return file.unwrap_or_else(|| Reply::refusal(StatusCode::NOT_FOUND, "There is no such page."));
        }
    };
    let mut value =
        outcome.unwrap_or_else(|error| sent(Failure { error: error.to_string(), diagnostic: Message::new(&error) }));
    call.shorten_paths(&mut value);
    Reply::json(&value)
}

fn sent(view: impl Serialize) -> Value {
    json!(view)
}

struct Call<'a> {
    bench: &'a Arc<Bench>,
    asked: &'a Asked,
}

impl Call<'_> {
    fn text(&self, key: &str) -> &str {
        self.asked.query.get(key).map_or("", String::as_str)
    }

    fn number<T: FromStr>(&self, key: &str) -> Result<T> {
        self.text(key)
            .parse()
            .map_err(|_| Code::BadRequest.error(format!("the request has no `{key}`. Load the page again")))
    }

    fn job(&self) -> &str {
        self.text("job")
    }

    fn work(&self) -> Result<Work> {
        Work::open(&self.bench.folder, self.job())
    }

    /// The operator knows a job's files by their names.
    fn shorten_paths(&self, value: &mut Value) {
        match value {
            Value::String(text) if text.contains(MAIN_SEPARATOR) => {
                let root = format!("{}{MAIN_SEPARATOR}", self.bench.folder.path().display());
                let job = format!("{root}{}{MAIN_SEPARATOR}", self.job());
                *text = text.replace(&format!("{job}../"), "").replace(&job, "").replace(&root, "");
            }
            Value::Array(values) => values.iter_mut().for_each(|own| self.shorten_paths(own)),
            Value::Object(values) => values.values_mut().for_each(|own| self.shorten_paths(own)),
            _ => {}
        }
    }

    fn file(&self, outcome: Result<Reply>) -> Reply {
        outcome.unwrap_or_else(|error| Reply::refusal(StatusCode::CONFLICT, &error.to_string()))
    }

    fn layout(&self) -> Result<LayoutView> {
        if let Some(nesting) = self.bench.nesting(self.job()) {
            return Ok(search_view(&nesting, self.number("known").ok()));
        }
        let (mut desk, work) = (self.bench.desk(), self.work()?);
        let view = match work.layout_file().exists() {
            true => layout_view(desk.layout(&work)?),
            false => LayoutView { state: "none", ..LayoutView::default() },
        };
        let failure = self.bench.take_failure(self.job());
        Ok(LayoutView { failure: failure.as_ref().map(Diagnostic::to_string), news: Message::all(&failure), ..view })
    }

    fn programs(&self) -> Result<Arc<Vec<Finished>>> {
        self.bench.require_not_nesting(self.job())?;
        self.bench.desk().layout(&self.work()?)?.programs(self.number("revision")?)
    }

    fn dropped(&self) -> Result<Dropped> {
        Dropped::read(&self.bench.folder, self.text("program"), &self.work()?, self.text("machine") == "true")
    }

    fn is_of_dropped(&self) -> bool {
        self.asked.query.contains_key("program")
    }

    fn replay(&self) -> Result<Vec<u8>> {
        if self.is_of_dropped() {
            return self.dropped()?.replay();
        }
        let finished = self.programs()?;
        let (own, sheet) = sheet_of(&finished, self.number("sheet")?)?;
        own.plot(sheet, Picture::Html)
    }

    fn download(&self) -> Result<Reply> {
        let (name, bytes) =
            download(&self.programs()?, self.job(), self.text("what"), self.number("sheet").unwrap_or(0))?;
        Ok(Reply::download(&name, bytes))
    }

    fn drop(&self) -> Result<DropView> {
        let (_desk, mut work) = (self.bench.desk(), self.work()?);
        let outcome = take_drop(&self.bench.folder, &mut work, &self.asked.body)?;
        Ok(DropView {
            job: work.name(),
            notices: texts(&outcome.notices),
            errors: texts(&outcome.errors),
            diagnostics: Message::all(outcome.notices.iter().chain(&outcome.errors)),
            programs: outcome.programs,
            has_layout: outcome.has_layout,
        })
    }

    fn command(&self) -> Result<Value> {
        let command = serde_json::from_slice(&self.asked.body);
        let (bench, folder) = (self.bench, &self.bench.folder);
        match command.map_err(|error| {
            Code::BadRequest.error(format!("the request cannot be read: {error}. Load the page again"))
        })? {
            Command::NewJob => {
                let (_desk, work) = (bench.desk(), Work::begin(folder, "job")?);
                work.save().map(|()| sent(JobName { job: work.name() }))
            }
            Command::Rename { name } => self.rename(&name).map(|job| sent(JobName { job })),
            Command::Edit { edit } => {
                let _desk = bench.desk();
                let notices = self.work()?.edit(folder, edit)?;
                Ok(sent(Edited { notices: texts(&notices), diagnostics: Message::all(&notices) }))
            }
            Command::Nest { seconds } => {
                bench.start_nesting(&self.work()?, seconds).map(|()| sent(Running { is_running: true }))
            }
            Command::Stop => {
                Ok(sent(Stopped { stopped: bench.nesting(self.job()).inspect(|nesting| nesting.stop()).is_some() }))
            }
            Command::Try { material, spot, by, turn, snap } => {
                let desk = bench.desk();
                let Some(open) = desk.open_layout(self.job()) else {
                    refuse!(OutOfDate, "the layout is not open. Load the page again")
                };
                open.require_shown(self.number("revision")?)?;
                trial_view(open.draft(material)?, spot, by, turn, snap).map(sent)
            }
            Command::Change { material, change } => self.by_hand(|open, work| {
                open.require_shown(self.number("revision")?)?;
                open.change(work, material, change)
            }),
            Command::Undo => self.by_hand(|open, work| open.undo(work).map(|()| None)),
            Command::Redo => self.by_hand(|open, work| open.redo(work).map(|()| None)),
            Command::Resume { restart } if self.is_of_dropped() => self.dropped()?.resume(&restart).map(sent),
            Command::Resume { restart } => {
                let finished = self.programs()?;
                let (own, sheet) = sheet_of(&finished, self.number("sheet")?)?;
                restart.of_sheet(own, sheet).map(sent)
            }
        }
    }

    /// Answers with the layout as it then is.
    fn by_hand(&self, step: impl FnOnce(&mut OpenLayout, &mut Work) -> Result<Option<Diagnostic>>) -> Result<Value> {
        self.bench.require_not_nesting(self.job())?;
        let (mut desk, mut work) = (self.bench.desk(), self.work()?);
        let notice = step(desk.layout(&work)?, &mut work)?;
        Ok(sent(LayoutView {
            notices: texts(&notice),
            news: Message::all(&notice),
            ..layout_view(desk.layout(&work)?)
        }))
    }

    fn rename(&self, name: &str) -> Result<String> {
        self.bench.require_not_nesting(self.job())?;
        let (_desk, folder) = (self.bench.desk(), &self.bench.folder);
        let name = name.replace(['/', '\\'], "-");
        if plain_name(&name)? == self.job() {
            return Ok(self.job().into());
        }
        let to = folder.unused_job(&name)?;
        crate::files::rename(&folder.job(self.job())?, &to)?;
        Ok(name_of(&to))
    }
}
