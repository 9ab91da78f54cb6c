//! The causes that this radio reports.

use std::fmt;

use crate::bluetooth::RadioError;

pub(super) fn other(reason: impl fmt::Display) -> RadioError {
    RadioError::Other {
        reason: without_addresses(&reason.to_string()),
    }
}

pub(super) fn from_btleplug(error: btleplug::Error) -> RadioError {
    match error {
        btleplug::Error::PermissionDenied => RadioError::PermissionDenied,
        btleplug::Error::NoAdapterAvailable => RadioError::Unsupported,
        _ => other(error),
    }
}

/// A cause is logged, and the libraries' messages may name a peer: by its address, by a D-Bus path
/// that holds it, or on macOS by a UUID.
fn without_addresses(text: &str) -> String {
    let is_inside = |one: char| one.is_ascii_alphanumeric() || ":_-".contains(one);
    let mut clean = String::with_capacity(text.len());
    for piece in text.split_inclusive(|one| !is_inside(one)) {
        let word = piece.trim_end_matches(|one| !is_inside(one));
        let groups = word.split([':', '_', '-']);
        let is_hex = |group: &&str| group.len() >= 2 && u64::from_str_radix(group, 16).is_ok();
        let is_address = groups.filter(is_hex).count() >= UUID_GROUPS;
        clean.push_str(if is_address { "(address)" } else { word });
        clean.push_str(&piece[word.len()..]);
    }
    clean
}

/// A MAC address has six.
const UUID_GROUPS: usize = 5;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cause_keeps_its_words_and_loses_its_addresses() {
        for (text, clean) in [
            ("00:AA:01:00:00:23 is gone", "(address) is gone"),
            ("no /hci0/dev_00_AA_01_00_00_23/x", "no /hci0/(address)/x"),
            ("<0F3A5C1E-22B4-4D0A-9C11-7E5D3B2A1F00>", "<(address)>"),
            (
                "le-connection-abort-by-local: é",
                "le-connection-abort-by-local: é",
            ),
        ] {
            assert_eq!(other(text).to_string(), clean);
        }
    }
}
