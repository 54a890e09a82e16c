//! An order as it arrives: a zip or a folder that has drawings and their list.

use std::path::{Path, PathBuf};

use super::cut_list::matches::{Matches, matches};
use super::cut_list::{Context, names_drawings, read_cut_list};
use super::drawing_names::DrawingNames;
use crate::archive::zip_of;
use crate::formats::{Format, is_drawing, is_list};
use crate::input::files_under;
use crate::job::order::request::PartRequest;
use crate::job::settings::layers::OrderLayer;
use crate::model::{Code, Diagnostic, Result, Unit, warning};
use crate::text::{extension, listed};

/// The parts of a list, or of the list in a zip or a folder, with the list's path. `None` if there is none.
pub fn listed_parts(
    path: &Path,
    unit: Unit,
    options: &OrderLayer,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<(PathBuf, Vec<PartRequest>)>> {
    with_list(path, unit, options, warnings, |list, context, warnings| {
        Ok((list.to_owned(), read_cut_list(list, context, warnings)?))
    })
}

/// How that same list is understood, even if it cannot be read yet.
pub fn list_matches(path: &Path, unit: Unit, options: &OrderLayer) -> Result<Option<Matches>> {
    with_list(path, unit, options, &mut Vec::new(), |list, context, _| matches(list, context))
}

/// Whether a file could be a cut list at all, and if so whether it names a drawing.
pub fn has_rows_of_parts(path: &Path, unit: Unit, options: &OrderLayer) -> Result<Option<bool>> {
    names_drawings(path, &Context { drawings: &DrawingNames::beside(path), unit, options })
}

fn with_list<T>(
    path: &Path,
    unit: Unit,
    options: &OrderLayer,
    warnings: &mut Vec<Diagnostic>,
    read: impl FnOnce(&Path, &Context<'_>, &mut Vec<Diagnostic>) -> Result<T>,
) -> Result<Option<T>> {
    let is_pack = path.is_dir() || zip_of(path) == Some(path);
    let drawings = if is_pack { DrawingNames::of_pack(path) } else { DrawingNames::beside(path) };
    let context = Context { drawings: &drawings, unit, options };
    let list = if is_pack { list_in(path, &context, warnings)? } else { is_list(path).then(|| path.to_owned()) };
    list.map(|list| read(&list, &context, warnings)).transpose()
}

fn list_in(pack: &Path, context: &Context<'_>, warnings: &mut Vec<Diagnostic>) -> Result<Option<PathBuf>> {
    let files = files_under(pack).or_else(|fault| if pack.is_dir() { Ok(Vec::new()) } else { Err(fault) })?;
    // A folder that has drawings at its top is a heap of parts, unless a list there says otherwise.
    let is_at_top = |file: &&PathBuf| file.parent() == Some(pack);
    let is_heap = pack.is_dir() && files.iter().filter(is_at_top).any(is_drawing);
    let (mut naming, mut others, mut unread) = (Vec::new(), Vec::new(), Vec::new());
    for file in files.iter().filter(|file| is_list(file) && (!is_heap || is_at_top(file))) {
        match names_drawings(file, context) {
            Ok(Some(true)) => naming.push(file),
            Ok(Some(false)) if !is_heap => others.push(file),
            Err(fault) if !is_heap => return Err(fault),
            _ if extension(file) != "txt" && !is_heap => unread.push(file),
            _ => {}
        }
    }
    // One whose heading is not understood is still meant, and reading it says what is wrong.
    let mut lists = [naming, others, unread].into_iter().find(|own| !own.is_empty()).unwrap_or_default();
    let names = |files: &[&PathBuf]| listed(files.iter().map(|file| context.drawings.shown(file)));
    if lists.len() > 1 {
        let example = lists[0].display();
        let why = format!("holds several lists: {}. Name the one that is meant, as in \"{example}\"", names(&lists));
        if !is_heap {
            return Err(Code::BadList.error_in(pack, why));
        }
        warnings.push(warning!(ListNotUsed, "{why}. Without one, each drawing is cut").in_file(pack));
        return Ok(None);
    }
    let is_other =
        |file: &&PathBuf| !is_drawing(file) && !lists.contains(file) && Format::of(file) != Some(Format::Font);
    let unopened: Vec<&PathBuf> = files.iter().filter(|file| !pack.is_dir() && is_other(file)).collect();
    if !unopened.is_empty() {
        warnings.push(
            Code::FilesPassedOver.note(format!("it also holds, for you to read: {}", names(&unopened))).in_file(pack),
        );
    }
    match lists.pop() {
        Some(list) if is_heap => {
            let why = format!("its parts and their quantities are those of {}", context.drawings.shown(list));
            warnings.push(Code::ListMatched.note(why).in_file(pack));
            Ok(Some(list.clone()))
        }
        None if !pack.is_dir() => {
            warnings.push(warning!(ListNotUsed, "it has no list, so one of each drawing is cut").in_file(pack));
            Ok(None)
        }
        list => Ok(list.cloned()),
    }
}
