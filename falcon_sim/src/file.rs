//! The one place where files are read and their text is decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Error;

/// Reads a whole file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |cause| Error::Unreadable {
        path: path.into(),
        cause,
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Vec::new();
    if size <= limit {
        bytes.reserve_exact(size as usize + 1);
        // A pipe does not tell its size.
        file.take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Err(Error::malformed(path)(format!(
            "the file is larger than the limit of {} MiB",
            limit >> 20
        )));
    }
    Ok(bytes)
}

/// The encoding of text that is in UTF-16, with or without a byte-order mark.
pub(crate) fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The text without its byte-order mark, and with every line ending in a line feed.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (wide_encoding(bytes), str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode(bytes).0,
        (None, Ok(text)) => text.trim_start_matches('\u{feff}').into(),
        // Only comments and names can be outside ASCII, so a wrong guess changes no number.
        (None, Err(_)) => WINDOWS_1252.decode(bytes).0,
    };
    if text.contains('\n') {
        text
    } else {
        text.replace('\r', "\n").into()
    }
}

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The file's name without its extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// Whether this is more likely a misspelt built-in name than a missing file.
pub(crate) fn is_bare_word(path: &Path) -> bool {
    !path.is_file() && path.extension().is_none() && path.components().count() <= 1
}
