//! A workbench that a test starts in a scratch folder, and requests to it as its page makes them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::shop::{Shop, text};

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

    fn post(&self, path: &str, body: &[u8]) -> Value {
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
fn without_error(answer: Value) -> Value {
    assert!(answer["error"].is_null(), "{answer}");
    answer
}
