//! A session in a URL's fragment. `docs/replay-format.md` describes it.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::Serialize;

use crate::export::replay::Replay;
use crate::tui::Viewpoint;

const PREFIX: &str = "p=";
const MOST_CHARACTERS: usize = 500_000;
const MOST_BYTES: usize = 4 << 20;

#[derive(Serialize)]
struct Linked<'a> {
    #[serde(flatten)]
    replay: &'a Replay,
    #[serde(flatten)]
    viewpoint: Viewpoint,
}

pub fn write(replay: &Replay, viewpoint: Viewpoint) -> Result<String, String> {
    let json = serde_json::to_vec(&Linked { replay, viewpoint }).map_err(|error| error.to_string())?;
    let fragment =
        (json.len() <= MOST_BYTES).then(|| BASE64_URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(&json, 9)));
    match fragment.filter(|it| it.len() <= MOST_CHARACTERS) {
        Some(fragment) => Ok(format!("{PREFIX}{fragment}")),
        None => Err("This program is too large for a link. Download it as a replay.".to_owned()),
    }
}

pub fn read(fragment: &str) -> Result<(Replay, Viewpoint), String> {
    let damaged =
        || "This link is damaged: perhaps a part was lost or changed when it was copied.".to_owned();
    let too_large = || "This link holds more than ozstep allows. Ask for the program as a file.".to_owned();
    let packed = fragment.strip_prefix(PREFIX).ok_or_else(damaged)?;
    // The punctuation of a sentence, or a tracking parameter, may have been copied with the end of the link.
    let is_foreign = |c: char| !(c.is_ascii_alphanumeric() || "-_".contains(c));
    let packed = packed.split_once(is_foreign).map_or(packed, |(own, _)| own);
    if packed.len() > MOST_CHARACTERS {
        return Err(too_large());
    }
    let bytes = BASE64_URL_SAFE_NO_PAD.decode(packed).map_err(|_| damaged())?;
    let json = decompress_to_vec_zlib_with_limit(&bytes, MOST_BYTES)
        .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { too_large() } else { damaged() })?;
    let replay = Replay::read(&json).map_err(|why| format!("This link {why}."))?;
    Ok((replay, serde_json::from_slice(&json).unwrap_or_default()))
}
