//! What a request is answered with.

use std::borrow::Cow;

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::{Response, StatusCode};
use serde_json::Value;

/// The page loads nothing but its own files, and no other site may frame it.
const PAGE_POLICY: &str =
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// A replay has its script inside it, and has no way to the workbench but messages to its frame.
const REPLAY_POLICY: &str = "sandbox allow-scripts; frame-ancestors 'self'";

pub struct Reply {
    status: StatusCode,
    kind: &'static str,
    policy: &'static str,
    header: Option<(&'static str, String)>,
    body: Cow<'static, [u8]>,
}

impl Reply {
    pub fn of(kind: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { status: StatusCode::OK, kind, policy: PAGE_POLICY, header: None, body: body.into() }
    }

    pub fn json(value: &Value) -> Self {
        Self::of("application/json", value.to_string().into_bytes())
    }

    pub fn refusal(status: StatusCode, why: &str) -> Self {
        Self { status, ..Self::of("text/plain; charset=utf-8", why.as_bytes().to_vec()) }
    }

    pub fn moved_to(address: String) -> Self {
        Self { header: Some(("location", address)), ..Self::refusal(StatusCode::TEMPORARY_REDIRECT, "") }
    }

    pub fn replay(page: Vec<u8>) -> Self {
        Self { policy: REPLAY_POLICY, ..Self::of("text/html; charset=utf-8", page) }
    }

    pub fn download(name: &str, bytes: Vec<u8>) -> Self {
        let name = form_urlencoded::byte_serialize(name.as_bytes())
            .collect::<String>()
            .replace('+', "%20")
            .replace('*', "%2A");
        let header = Some(("content-disposition", format!("attachment; filename*=UTF-8''{name}")));
        Self { header, ..Self::of("application/octet-stream", bytes) }
    }

    pub fn into_response(self) -> hyper::http::Result<Response<Full<Bytes>>> {
        let headers = [
            ("content-type", self.kind),
            ("content-security-policy", self.policy),
            ("x-content-type-options", "nosniff"),
            ("cache-control", "no-store"),
            // The secret is in the address.
            ("referrer-policy", "same-origin"),
        ];
        let headers = headers.into_iter().chain(self.header.as_ref().map(|(name, value)| (*name, &value[..])));
        let response = headers.fold(Response::builder(), |response, (name, value)| response.header(name, value));
        response.status(self.status).body(Full::from(self.body))
    }
}
