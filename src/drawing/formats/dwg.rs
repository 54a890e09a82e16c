//! A DWG file rewritten as DXF, so that both are read in one way.

use std::io::Cursor;

use acadrust::io::dwg::DwgReadOptions;
use acadrust::io::dwg::crc::{CRC16_SEED, crc16};
use acadrust::io::dwg::dwg_stream_readers::handle_reader::read_handles;
use acadrust::io::read::ReadDiagnostic;
use acadrust::{DwgReader, DxfError, DxfWriter};

use crate::drawing::sketch::{MOST_ENTITIES, too_many};
use crate::guard::guarded;

const LARGEST_MB: usize = 64;
const MOST_UNPACKED_MB: usize = 256;
/// The types of record that hold what is cut or marked.
const NEEDED: [&str; 16] = [
    "LINE",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "LWPOLYLINE",
    "HATCH",
    "POINT",
    "TEXT",
    "MTEXT",
    "INSERT",
    "MINSERT",
    "BLOCK_RECORD",
    "BLOCK_CONTROL",
    "LAYER",
    "LTYPE",
];
const DAMAGED: &str = "is a DWG file that is damaged or cut short. Copy it again, or export it as DXF";

pub fn is_dwg(bytes: &[u8]) -> bool {
    bytes.starts_with(b"AC1") || bytes.starts_with(b"AC2")
}

pub fn as_dxf(bytes: &[u8]) -> Result<Vec<u8>, String> {
    if bytes.len() > LARGEST_MB << 20 {
        return Err(format!("is over the limit of {LARGEST_MB} MB for a DWG file. Export only the parts, as DXF"));
    }
    guarded(DAMAGED, || {
        require_sound_records(bytes)?;
        let options = DwgReadOptions {
            max_decompressed_bytes: Some(MOST_UNPACKED_MB << 20),
            defer_solid_reference_point: true,
            skip_roundtrip_data: true,
            // Meshes are never cut.
            max_mesh_faces: Some(0),
            // Otherwise a fault in something that is not needed, such as a material, would end the reading.
            failsafe: true,
            ..DwgReadOptions::default()
        };
        let mut read =
            DwgReader::from_stream_with_options(Cursor::new(bytes), options).read_with_stats().map_err(worded)?;
        if let Some(loss) = read.stats.diagnostics.iter().find(|own| loses_geometry(own)) {
            return Err(refusal(&loss.message));
        } else if read.stats.output_entities as u64 > MOST_ENTITIES {
            return Err(too_many());
        }
        // They hold no geometry, and some cannot be written.
        read.document.objects.clear();
        DxfWriter::new(&read.document).write_to_vec().map_err(worded)
    })
}

/// Up to AutoCAD 2000 each record has a checksum, which the crate does not test. Later files have one for each page.
fn require_sound_records(bytes: &[u8]) -> Result<(), String> {
    if ![b"AC1012", b"AC1014", b"AC1015"].iter().any(|version| bytes.starts_with(*version)) {
        return Ok(());
    }
    let mut reader = DwgReader::from_stream(Cursor::new(bytes));
    let header = reader.read_file_header().map_err(worded)?;
    let index = reader.get_section_buffer("AcDb:Handles", &header).map_err(worded)?;
    let starts = read_handles(&index).map_err(worded)?;
    // Records do not overlap, so their lengths bound the work.
    let mut left = bytes.len();
    let mut is_sound = |start: i64| {
        let length = sound_record(bytes.get(usize::try_from(start).ok()?..)?)?;
        left = left.checked_sub(length)?;
        Some(())
    };
    let is_whole = is_a_sound_index(&index) && starts.into_values().all(|start| is_sound(start).is_some());
    if is_whole { Ok(()) } else { Err(DAMAGED.into()) }
}

/// The length of the record that starts there, if it agrees with its checksum.
fn sound_record(bytes: &[u8]) -> Option<usize> {
    /// Its size comes first, in one or two words. The first says with this bit that there is another.
    const MORE: usize = 0x8000;
    let word = |at: usize| Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    let length = match usize::from(word(0)?) {
        size @ ..MORE => 2 + size,
        low => 4 + (low - MORE) + MORE * usize::from(word(2)?),
    };
    (word(length)? == crc16(CRC16_SEED, &bytes[..length])).then_some(length)
}

/// The index of the records is in blocks, each with its size before it and its checksum after. The last is empty.
fn is_a_sound_index(mut index: &[u8]) -> bool {
    const EMPTY: usize = 2;
    let word = |bytes: &[u8]| bytes.first_chunk().map(|pair| u16::from_be_bytes(*pair));
    while let Some((block, rest)) = word(index).and_then(|size| index.split_at_checked(size.into())) {
        if block.len() <= EMPTY || word(rest) != Some(crc16(CRC16_SEED, block)) {
            return block.len() == EMPTY;
        }
        index = &rest[2..];
    }
    false
}

/// The crate goes on past damage, and leaves out what it cannot read.
fn loses_geometry(found: &ReadDiagnostic) -> bool {
    let is_a_fault = found.code.ends_with("failed") || found.code == "checksum-mismatch";
    is_a_fault && found.record_type.as_ref().is_none_or(|kind| is_needed(kind))
}

fn is_needed(kind: &str) -> bool {
    NEEDED.contains(&kind) || kind.starts_with("POLYLINE") || kind.starts_with("VERTEX")
}

fn worded(error: DxfError) -> String {
    refusal(&error.to_string())
}

/// From the crate's own words.
fn refusal(why: &str) -> String {
    let why = why.to_lowercase();
    if why.contains("password") || why.contains("decrypt") {
        "is a DWG file that is locked with a password. Save it without one".into()
    } else if why.contains("unsupported cad version") {
        "is a DWG file of a version that cannot be read. Export it as DXF".into()
    } else if why.contains("budget") {
        format!("unpacks to over the limit of {MOST_UNPACKED_MB} MB. Export only the parts, as DXF")
    } else {
        DAMAGED.into()
    }
}
