//! Sets the private interests apart from the open ones.

use sha2::{Digest, Sha256};

use super::Config;
use crate::error::{Error, Result};
use crate::map::{Element, MAX_INTEGER, Profile};

/// Each private interest with the one integer that only the same interest has.
pub(super) fn exact_profile(private: &Profile) -> Result<Profile> {
    let (count, limit) = (private.elements().len(), Config::MAX_PRIVATE_INTERESTS);
    Error::check_size("private interests", count as u64, limit as u64)?;
    let exact = |element: &Element| Element::new(element.text(), vec![exact_integer(element)]);
    let elements = private.elements().iter().map(exact);
    let elements = elements.collect::<Result<_>>()?;
    Ok(Profile::new(private.map(), elements, Vec::new()))
}

/// The open profile without the interests that are private too, in whatever wording.
pub(super) fn without_private(open: Profile, exact_profile: &Profile) -> Profile {
    let private = exact_profile.integers();
    if private.is_empty() {
        return open;
    }
    let is_open = |element: &&Element| !private.contains(&exact_integer(element));
    let elements = open.elements().iter().filter(is_open).cloned().collect();
    Profile::new(open.map(), elements, open.ignored().to_vec())
}

fn exact_integer(element: &Element) -> u64 {
    if let Some(place) = element.closeness().and_then(|closeness| closeness.same()) {
        return element.integers()[place];
    }
    let bytes = element
        .integers()
        .iter()
        .map(|integer| integer.to_le_bytes());
    let start = Sha256::new_with_prefix("nsum private interest");
    let digest = bytes.fold(start, Digest::chain_update).finalize();
    u64::from_le_bytes(std::array::from_fn(|i| digest[i])) % MAX_INTEGER
}
