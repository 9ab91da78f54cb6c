//! Bytes to text.

use std::borrow::Cow;

use super::{code_page, invalid_text, line_after};
use crate::error::{Error, Result};

/// Reads the bytes of a text file, however it was saved. Every line end becomes `\n`.
///
/// It takes UTF-8, UTF-16 with or without a byte-order mark, UTF-32 with one, and Windows-1252.
///
/// ```
/// assert_eq!(nsum::decode_text(b"caf\xe9\r\njazz")?, "café\njazz");
/// assert_eq!(nsum::decode_text(b"\xff\xfeg\0o\0")?, "go");
/// # Ok::<(), nsum::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidText`] for a binary file, a document, or an encoding that would be a guess.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    if let Some((_, kind)) = DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        let reason = format!("this is {kind}, not plain text: save it as text or CSV");
        return Err(invalid_text(1, reason));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?.into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes)?.into(),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        [0xef, 0xbb, 0xbf, rest @ ..] => unmarked(rest)?,
        _ => unmarked(bytes)?,
    };
    match text.find('\0') {
        Some(at) => Err(binary(&text.as_bytes()[..at])),
        None => Ok(with_plain_line_ends(&without_colours(&text))),
    }
}

/// Text in an unknown code page, of which only the ASCII can be trusted. `None` if it is no text.
pub(super) fn decode_roughly(bytes: &[u8]) -> Option<String> {
    let is_text = !bytes.iter().any(|&byte| is_stray_control(byte))
        && !DOCUMENTS.iter().any(|(magic, _)| bytes.starts_with(magic));
    is_text.then(|| with_plain_line_ends(&String::from_utf8_lossy(bytes)))
}

fn unmarked(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let utf8 = str::from_utf8(bytes);
    let Some(control) = bytes.iter().position(|&byte| is_stray_control(byte)) else {
        return utf8.map(Cow::from).or_else(|_| code_page::decode(bytes));
    };
    if let Some(text) = unmarked_utf16(bytes, utf8.is_ok()) {
        return Ok(text.into());
    }
    let controls = bytes.iter().filter(|&&byte| is_stray_control(byte)).count();
    match utf8 {
        Ok(text) if controls <= bytes.len() / 4 => Ok(text.into()),
        _ => Err(binary(&bytes[..control])),
    }
}

/// Most pairs of bytes are some character, so this asks for signs of real text.
fn unmarked_utf16(bytes: &[u8], is_utf8: bool) -> Option<String> {
    let readings = [u16::from_le_bytes, u16::from_be_bytes].map(|unit| {
        let text = utf16(bytes, unit).ok()?;
        let is_junk = |c: char| u8::try_from(c).is_ok_and(is_stray_control) || c > '\u{f0000}';
        let is_private = |c: char| ('\u{e000}'..'\u{f000}').contains(&c);
        if text.contains(is_junk) || text.contains(is_private) {
            return None;
        }
        let alphabetic = text.chars().filter(|&c| c < END_OF_ALPHABETS).count();
        let mostly_alphabetic = 2 * alphabetic > text.chars().count();
        let has_breaks = !is_utf8 && text.contains(['\n', '\r', ' ', ',']);
        (mostly_alphabetic || has_breaks).then_some((alphabetic, text))
    });
    let best = readings.into_iter().flatten().max_by_key(|(sign, _)| *sign);
    best.map(|(_, text)| text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().map(|&pair| unit(pair)));
    collect_wide("UTF-16", characters.map(|c| c.ok()), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&four| char::from_u32(unit(four)));
    collect_wide("UTF-32", characters, rest)
}

fn collect_wide(
    encoding: &str,
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
) -> Result<String> {
    let mut text = String::new();
    for character in characters.chain(left_over.first().map(|_| None)) {
        let Some(character) = character else {
            let reason = format!("the {encoding} text is damaged or cut short");
            return Err(invalid_text(line_after(text.as_bytes()), reason));
        };
        text.push(character);
    }
    Ok(text)
}

/// Text copied from a terminal has codes like `ESC [ 32 m`, which would join the next word.
fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once(CODE_START) else {
        return text.into();
    };
    let mut plain = start.to_owned();
    for piece in rest.split(CODE_START) {
        let after_numbers = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        match after_numbers.strip_prefix(['m', 'K']) {
            Some(after_code) => plain.push_str(after_code),
            None => plain.extend([CODE_START, piece]),
        }
    }
    plain.into()
}

/// Also drops the byte-order marks of joined files, and the end-of-file mark of DOS.
fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut after_return = false;
    for character in text.trim_end_matches('\x1a').chars() {
        match character {
            '\n' if after_return => {}
            '\u{feff}' => {}
            '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            other => plain.push(other),
        }
        after_return = character == '\r';
    }
    plain
}

/// Text holds white space, and at times an escape or the end-of-file mark of DOS.
fn is_stray_control(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t'..=b'\r' | 0x1a | 0x1b)
}

fn binary(before: &[u8]) -> Error {
    invalid_text(line_after(before), "this is binary data, not text")
}

const CODE_START: &str = "\x1b[";

/// Below this the high byte of a UTF-16 unit is one that 8-bit text never holds.
const END_OF_ALPHABETS: char = '\u{900}';

/// What people save by mistake when they are asked for text.
const DOCUMENTS: [(&[u8], &str); 4] = [
    (b"{\\rtf", "a rich-text document"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a binary workbook, document or archive"),
    (b"\xd0\xcf\x11\xe0", "a binary workbook or document"),
];

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn refusal(bytes: &[u8]) -> String {
        decode_text(bytes).unwrap_err().to_string()
    }

    #[test]
    fn wide_text_is_read_with_or_without_a_mark() {
        for text in [
            "go",
            "café\njazz 🎷\n",
            "шахматы",
            "围棋\n书法\n",
            "一\n二\n茶道",
        ] {
            for mark in ["", "\u{feff}"] {
                let marked = format!("{mark}{text}");
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
                    assert_eq!(decode_text(&bytes).unwrap(), text);
                }
            }
            for order in [u32::to_le_bytes, u32::to_be_bytes] {
                let units = "\u{feff}".chars().chain(text.chars()).map(u32::from);
                let bytes: Vec<u8> = units.flat_map(order).collect();
                assert_eq!(decode_text(&bytes).unwrap(), text);
            }
        }
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        let text = "\u{feff}a\r\nb\rc\n\u{feff}d\u{2028}e\r\n\x1a";
        assert_eq!(decode_text(text.as_bytes()).unwrap(), "a\nb\nc\nd\ne\n");
    }

    #[test]
    fn colour_codes_are_dropped() {
        let text = decode_text(b"\x1b[01;31m\x1b[Kjazz\x1b[m go\x1b[2J").unwrap();
        assert_eq!(text, "jazz go\x1b[2J");
    }

    #[test]
    fn windows_1252_is_read() {
        for text in [
            "café",
            "• women’s football",
            "„Spaß“",
            "«\u{a0}été\u{a0}»",
            "þýðing",
            "¿Qué? 3 m³, nº 5",
        ] {
            let (bytes, ..) = encoding_rs::WINDOWS_1252.encode(text);
            assert_eq!(decode_text(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn other_code_pages_are_refused_with_their_line() {
        for (encoding, text) in [
            (encoding_rs::WINDOWS_1251, "go\r\nчай"),
            (encoding_rs::GBK, "go\n围棋"),
            (encoding_rs::SHIFT_JIS, "go\rテニス"),
            (encoding_rs::MACINTOSH, "go\rcafé"),
            (encoding_rs::WINDOWS_1250, "go\npiłka"),
            (encoding_rs::WINDOWS_1250, "go\npoľovačka"),
            (encoding_rs::WINDOWS_1250, "go\npodróże"),
        ] {
            let message = refusal(&encoding.encode(text).0);
            assert!(message.starts_with("line 2: ") && message.contains("UTF-8"));
        }
        assert!(refusal(b"caf\xc3\xa9\ncaf\xe9").starts_with("line 2: "));
    }

    #[test]
    fn binary_files_and_documents_are_refused() {
        assert!(refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").contains("binary"));
        assert!(refusal(&[0; 64]).contains("binary"));
        assert!(refusal(b"jazz\nchess\0\ngo").starts_with("line 2: this is binary"));
        assert!(refusal(b"{\\rtf1 jazz}").contains("rich-text"));
        assert!(refusal(b"\xff\xfea\0\n\0b").starts_with("line 2: the UTF-16"));
    }

    proptest! {
        #[test]
        fn any_bytes_give_plain_lines_or_an_error(bytes: Vec<u8>) {
            if let Ok(text) = decode_text(&bytes) {
                prop_assert!(!text.contains(['\r', '\0']));
            }
        }
    }
}
