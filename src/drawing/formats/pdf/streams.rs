//! Checks that the PDF crate does not make. It reads what it can of a damaged stream, and unpacks any without limit.

use std::io::{Read, sink};

use flate2::bufread::ZlibDecoder;
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::Page;
use rustc_hash::FxHashSet;

use super::{DAMAGED, contains};

const MOST_UNPACKED_MB: u64 = 256;
/// How far from the end of the file its last mark may be, and from a stream the words of its dictionary.
const NEAR: usize = 1024;

fn too_large() -> String {
    format!("unpacks to over the limit of {MOST_UNPACKED_MB} MB. Export only the parts")
}

/// The bytes that may still be unpacked.
struct Allowance(u64);

impl Allowance {
    fn new() -> Self {
        Self(MOST_UNPACKED_MB << 20)
    }

    /// Whether the packed bytes are whole.
    fn unpack(&mut self, packed: &[u8]) -> Result<bool, String> {
        let mut reader = ZlibDecoder::new(packed).take(self.0);
        let is_whole = std::io::copy(&mut reader, &mut sink()).is_ok();
        // A stream of empty blocks gives nothing, and takes time all the same.
        self.0 = reader.limit().saturating_sub(reader.get_ref().total_in());
        if self.0 == 0 { Err(too_large()) } else { Ok(is_whole) }
    }
}

/// Before the crate sees it. Pictures are never unpacked, and do not count.
pub fn require_whole_file(bytes: &[u8]) -> Result<(), String> {
    const START: &[u8] = b"stream";
    let end = bytes.iter().rposition(|&byte| byte != 0 && !byte.is_ascii_whitespace()).map_or(0, |last| last + 1);
    if !contains(&bytes[end.saturating_sub(NEAR)..end], b"%%EOF") {
        return Err(DAMAGED.into());
    }
    let (mut allowance, mut last) = (Allowance::new(), 0);
    for (at, _) in bytes.windows(START.len()).enumerate().filter(|(_, word)| *word == START) {
        let dictionary = &bytes[std::mem::replace(&mut last, at).max(at.saturating_sub(NEAR))..at];
        if contains(dictionary, b"/Fl") && !contains(dictionary, b"/Width") {
            allowance.unpack(bytes[at + START.len()..].trim_ascii_start())?;
        }
    }
    Ok(())
}

/// Every stream that draws those pages must be there, and be whole.
pub fn require_sound(pages: &[Page<'_>]) -> Result<(), String> {
    let (mut allowance, mut seen) = (Allowance::new(), FxHashSet::default());
    for page in pages {
        let contents = match page.raw().get::<Object<'_>>(b"Contents") {
            Some(Object::Stream(stream)) => vec![stream],
            Some(Object::Array(list)) => {
                let streams: Vec<Stream<'_>> = list.iter::<Stream<'_>>().collect();
                (streams.len() == list.raw_iter().count()).then_some(streams).ok_or(DAMAGED)?
            }
            _ if page.raw().contains_key(b"Contents") => return Err(DAMAGED.into()),
            _ => Vec::new(),
        };
        for stream in contents.into_iter().chain(forms(page, &mut seen)?) {
            require_whole(&stream, &mut allowance)?;
        }
    }
    Ok(())
}

/// Those of a page and within one another, but for those that have been `seen`.
fn forms<'a>(page: &Page<'a>, seen: &mut FxHashSet<ObjectIdentifier>) -> Result<Vec<Stream<'a>>, String> {
    let (mut forms, mut waiting) = (Vec::new(), vec![page.resources().x_objects.clone()]);
    while let Some(objects) = waiting.pop() {
        for name in objects.keys() {
            // By its number, since a form may be among its own resources.
            let stream =
                objects.get_ref(&name).and_then(|own| page.xref().get::<Stream<'_>>(own.into())).ok_or(DAMAGED)?;
            let is_form = stream.dict().get::<Name<'_>>(b"Subtype").is_none_or(|kind| &*kind != b"Image");
            if is_form && seen.insert(stream.obj_id()) {
                waiting.extend(
                    stream.dict().get::<Dict<'_>>(b"Resources").and_then(|own| own.get::<Dict<'_>>(b"XObject")),
                );
                forms.push(stream);
            }
        }
    }
    Ok(forms)
}

fn require_whole(stream: &Stream<'_>, allowance: &mut Allowance) -> Result<(), String> {
    /// A stream that is packed in another way cannot be measured first. It grows a few thousand times at most.
    const LARGEST_UNMEASURED: usize = 1 << 20;
    let (filters, raw) = (stream.filters(), stream.raw_data());
    let packings =
        filters.iter().filter(|own| !matches!(own, Filter::Ascii85Decode | Filter::AsciiHexDecode | Filter::Crypt));
    let is_whole = match (&filters[..], packings.count()) {
        _ if raw.trim_ascii().is_empty() => true,
        ([Filter::FlateDecode], _) => allowance.unpack(&raw)?,
        (_, count) if count > 1 || (count == 1 && raw.len() > LARGEST_UNMEASURED) => {
            return Err("is packed in a way that is not read. Print it to a new PDF, or export it as SVG".into());
        }
        _ => stream.decoded_data().is_ok(),
    };
    if is_whole { Ok(()) } else { Err(DAMAGED.into()) }
}
