//! A workbench that a test starts in a scratch folder, and requests to it as its page makes them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::shop::{Shop, list, number, text};

pub struct Served<'a> {
    shop: &'a Shop,
    process: Child,
    pub host: String,
    pub secret: String,
    /// The job that requests are about.
    pub job: String,
}

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl<'a> Served<'a> {
    /// Its folder is `jobs`.
    pub fn start(shop: &'a Shop) -> Self {
        let mut process = shop.command("serve --folder jobs --no-open").stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(process.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let steps: Vec<&str> = line.split('/').collect();
        Self { shop, process, host: steps[2].into(), secret: steps[3].into(), job: "job".into() }
    }

    /// Sends a command, is killed so many microseconds later, and is started again.
    pub fn killed_during(self, path: &str, command: &Value, microseconds: u64) -> Self {
        let (shop, body, mut stream) = (self.shop, command.to_string(), TcpStream::connect(&self.host).unwrap());
        let head = format!("POST /{}/{path}&job={} HTTP/1.1\r\nHost: {}", self.secret, self.job, self.host);
        write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        std::thread::sleep(Duration::from_micros(microseconds));
        drop(self);
        Self::start(shop)
    }

    /// With a job that can be nested.
    pub fn with_parts(shop: &'a Shop, parts: &[&str]) -> Self {
        let served = Self::start(shop);
        served.ok(json!({ "do": "new-job" }));
        served.drop_files(parts);
        served.set("post", "grbl");
        served.edit(json!({ "kind": "add", "list": "stock", "text": "600x400" }));
        served
    }

    /// `head` is the request's first line and its headers.
    pub fn raw(&self, head: &str, body: &[u8]) -> Answer {
        let (mut stream, mut bytes) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        // A refusal may come, and the connection be closed, before all is sent.
        let _ = stream.write_all(&[format!("{head}\r\nConnection: close\r\n\r\n").as_bytes(), body].concat());
        let _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|own| own == b"\r\n\r\n").unwrap();
        let head = text(&bytes[..end]);
        Answer { status: head[9..12].parse().unwrap(), head, body: bytes[end + 4..].into() }
    }

    /// `path` may have a query of its own.
    pub fn request(&self, method: &str, path: &str, body: &[u8]) -> Answer {
        let (path, query) = path.split_once('?').unwrap_or((path, ""));
        let job: String = form_urlencoded::byte_serialize(self.job.as_bytes()).collect();
        let line = format!("{method} /{}/{path}?job={job}&{query} HTTP/1.1", self.secret);
        self.raw(&format!("{line}\r\nHost: {}\r\nContent-Length: {}", self.host, body.len()), body)
    }

    pub fn get(&self, path: &str) -> Value {
        serde_json::from_slice(&self.request("GET", &format!("api/{path}"), b"").body).unwrap()
    }

    pub fn post(&self, path: &str, body: &[u8]) -> Value {
        serde_json::from_slice(&self.request("POST", path, body).body).unwrap()
    }

    pub fn command(&self, command: Value) -> Value {
        self.post("api/do", command.to_string().as_bytes())
    }

    #[track_caller]
    pub fn ok(&self, command: Value) -> Value {
        without_error(self.command(command))
    }

    #[track_caller]
    pub fn edit(&self, edit: Value) {
        self.ok(json!({ "do": "edit", "edit": edit }));
    }

    #[track_caller]
    pub fn set(&self, name: &str, value: &str) {
        self.edit(json!({ "kind": "set", "values": { name: value } }));
    }

    /// Of the part at that place.
    #[track_caller]
    pub fn set_part(&self, place: usize, key: &str, text: &str) {
        self.edit(json!({ "kind": "change", "list": "part", "place": place, "key": key, "text": text }));
    }

    /// Requests are then about that one.
    pub fn new_job(&mut self) {
        self.job = self.ok(json!({ "do": "new-job" }))["job"].as_str().unwrap().into();
    }

    /// What the job's screen shows in that field.
    pub fn value(&self, name: &str) -> Value {
        self.get("job")["values"][name].clone()
    }

    /// Each part's file, or its name, with its quantity.
    pub fn parts(&self) -> Vec<String> {
        let part = |own: &Value| {
            let name = own["name"].as_str().or(own["file"].as_str()).unwrap();
            format!("{name}:{}", own["quantity"].as_str().unwrap_or("1"))
        };
        list(&self.get("job")["parts"]).iter().map(part).collect()
    }

    /// A command about that layout, which may be refused.
    pub fn on_layout(&self, layout: &Value, command: Value) -> Value {
        self.post(&format!("api/do?revision={}", layout["revision"]), command.to_string().as_bytes())
    }

    /// That of the first sheet, as the layout is now.
    #[track_caller]
    pub fn program(&self) -> String {
        let answer = self.download(&self.get("layout"), "program");
        assert_eq!(answer.status, 200, "{}", text(&answer.body));
        text(&answer.body)
    }

    /// Every program must be the one that the command line makes from the saved layout.
    #[track_caller]
    pub fn assert_the_command_line_repeats(&self, layout: &Value) {
        let _ = std::fs::remove_dir_all(self.shop.path("again"));
        std::fs::create_dir(self.shop.path("again")).unwrap();
        self.shop.run(&format!("cut \"jobs/{0}/job.nest\" -o \"again/{0}.nc\"", self.job));
        for (sheet, name) in list(&layout["programs"]).iter().enumerate() {
            let download = self.download(layout, &format!("program&sheet={sheet}"));
            assert_eq!(text(&download.body), self.shop.read(&format!("again/{}", name.as_str().unwrap())));
        }
    }

    pub fn upload(&self, purpose: &str, files: &[(&str, &[u8])]) -> Value {
        let sizes: Vec<_> = files.iter().map(|(name, bytes)| (name, bytes.len())).collect();
        let mut body = format!("{}\n", json!({ "purpose": purpose, "files": sizes })).into_bytes();
        body.extend(files.iter().flat_map(|file| file.1));
        self.post("api/drop", &body)
    }

    /// Files of the scratch folder.
    #[track_caller]
    pub fn drop_files(&self, names: &[&str]) -> Value {
        let bytes: Vec<Vec<u8>> = names.iter().map(|name| std::fs::read(self.shop.path(name)).unwrap()).collect();
        let files: Vec<_> = names.iter().copied().zip(bytes.iter().map(Vec::as_slice)).collect();
        without_error(self.upload("parts", &files))
    }

    /// The layout, once `is_awaited` holds for it.
    pub fn layout_when(&self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        let look = |_| {
            std::thread::sleep(Duration::from_millis(20));
            without_error(self.get("layout"))
        };
        (0..6000).map(look).find(is_awaited).unwrap()
    }

    #[track_caller]
    pub fn nest(&self) -> Value {
        self.ok(json!({ "do": "nest", "seconds": 0.5 }));
        let layout = self.layout_when(|layout| layout["state"] != "searching");
        assert!(layout["failure"].is_null(), "{}", layout["failure"]);
        layout
    }

    /// Gives the layout that comes of it.
    #[track_caller]
    pub fn change(&self, layout: &Value, change: Value) -> Value {
        let command = json!({ "do": "change", "material": 0, "change": change }).to_string();
        without_error(self.post(&format!("api/do?revision={}", layout["revision"]), command.as_bytes()))
    }

    pub fn download(&self, layout: &Value, what: &str) -> Answer {
        self.request("GET", &format!("download?what={what}&revision={}", layout["revision"]), b"")
    }
}

impl Drop for Served<'_> {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[track_caller]
pub fn without_error(answer: Value) -> Value {
    assert!(answer["error"].is_null(), "{answer}");
    answer
}

/// Those of the first sheet.
pub fn placements(layout: &Value) -> &[Value] {
    list(&layout["materials"][0]["sheets"][0]["placements"])
}

/// Puts the corner of that part's box there.
pub fn move_to(layout: &Value, part: usize, x: f64, y: f64) -> Value {
    let frame = &placements(layout)[part]["frame"];
    json!({ "kind": "move", "spot": [0, part], "by": [x - number(&frame[0]), y - number(&frame[1])], "turn": 0, "snap": 0 })
}
