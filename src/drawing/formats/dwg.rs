//! A DWG file rewritten as DXF, so that both are read in one way.

use std::io::Cursor;

use acadrust::io::dwg::dwg_reader::DwgReadOptions;
use acadrust::{DwgReader, DxfError, DxfWriter};

use super::guard::guarded;
use crate::drawing::sketch::{MOST_ENTITIES, too_many};
use crate::text::excerpt;

const LARGEST_MB: usize = 64;
const MOST_UNPACKED_MB: usize = 256;
const DAMAGED: &str = "is a DWG file that is damaged or cut short. Copy it again, or export it as DXF";

pub fn is_dwg(bytes: &[u8]) -> bool {
    bytes.starts_with(b"AC1") || bytes.starts_with(b"AC2")
}

pub fn as_dxf(bytes: &[u8]) -> Result<Vec<u8>, String> {
    if bytes.len() > LARGEST_MB << 20 {
        return Err(format!("is over the limit of {LARGEST_MB} MB for a DWG file. Export only the parts, as DXF"));
    }
    guarded(DAMAGED, || {
        let options = DwgReadOptions {
            max_decompressed_bytes: Some(MOST_UNPACKED_MB << 20),
            defer_solid_reference_point: true,
            skip_roundtrip_data: true,
            // Meshes are never cut.
            max_mesh_faces: Some(0),
            ..DwgReadOptions::default()
        };
        let mut read =
            DwgReader::from_stream_with_options(Cursor::new(bytes), options).read_with_stats().map_err(worded)?;
        // The crate goes on past damage, and would leave out what it could not read.
        if let Some(fault) = read.stats.diagnostics.first() {
            if std::env::var("DBG").is_ok() {
                eprintln!("{:?}", read.stats);
            }
            return Err(format!("{DAMAGED} ({})", excerpt(&fault.code)));
        } else if read.stats.output_entities as u64 > MOST_ENTITIES {
            return Err(too_many());
        }
        // They hold no geometry, and some cannot be written.
        read.document.objects.clear();
        DxfWriter::new(&read.document).write_to_vec().map_err(worded)
    })
}

fn worded(error: DxfError) -> String {
    match error {
        DxfError::UnsupportedVersion(_) => "is a DWG file of a version that cannot be read. Export it as DXF".into(),
        DxfError::Decryption(_) => "is a DWG file that is locked with a password. Save it without one".into(),
        DxfError::InvalidFormat(why) if why.contains("budget") => {
            format!("unpacks to over the limit of {MOST_UNPACKED_MB} MB. Export only the parts, as DXF")
        }
        _ => DAMAGED.into(),
    }
}
