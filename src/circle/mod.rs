//! Secrets: a circle's, which keeps outsiders out, and a phone's own identity.

mod envelope;
mod identity;
mod passphrase;
mod secret;

use std::fmt;

use zeroize::Zeroizing;

pub(crate) use envelope::{Envelope, OpenError};
pub use identity::{Identity, PeerKey};
pub(crate) use secret::Secret;

use crate::error::{Error, Format, Result};
use crate::keys::KeySet;
use crate::work::Work;

/// A secret that a group shares. Outsiders finish no handshake with its members and cannot read
/// their sealed files.
///
/// A circle hides nothing from its members: each of them can read the words out of a key set.
///
/// ```
/// use nsum::{Circle, Error, KeySet, Map, Work};
///
/// let work = Work::default();
/// let agenda = Map::exact().items(["budget", "hiring", "merger"])?;
/// let board = Circle::from_secret(b"32 random bytes from the app....")?;
/// let file = board.seal(&KeySet::encrypt(&agenda, 2, &work)?)?;
///
/// assert_eq!(board.open(&file, &work)?.len(), 3);
/// assert!(matches!(KeySet::from_bytes(&file, &work), Err(Error::Sealed)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Circle {
    root: Secret,
}

impl Circle {
    /// The circle of those who hold `secret`: at least 16 random bytes.
    ///
    /// The secret is not stretched. For text that a person chose, use
    /// [`from_passphrase`](Self::from_passphrase).
    pub fn from_secret(secret: &[u8]) -> Result<Self> {
        if secret.len() < MIN_SECRET_BYTES {
            let reason = format!("it needs at least {MIN_SECRET_BYTES} random bytes");
            return Err(Error::invalid("circle secret", reason));
        }
        let root = Secret::extract(b"nsum circle v1", secret);
        Ok(Self { root })
    }

    /// The circle of those who know `passphrase`, the same on every device.
    ///
    /// Case counts. White space at either end does not, nor does the way a keyboard composes
    /// accents. Argon2id makes each guess cost 64 MiB and a fraction of a second, and this call
    /// costs the same, so keep it off the UI thread.
    pub fn from_passphrase(passphrase: &str) -> Result<Self> {
        Self::from_secret(&*passphrase::stretch(passphrase)?)
    }

    /// The key set as a file that only this circle opens. Nothing but their size links two
    /// sealings of one set.
    pub fn seal(&self, key_set: &KeySet) -> Result<Vec<u8>> {
        self.envelope().close(&[], &key_set.to_bytes())
    }

    /// Reads a file that [`seal`](Self::seal) wrote, within the budget of `work`.
    ///
    /// Another circle's file gives [`Error::WrongCircle`]. An unsealed key set, which anyone could
    /// have written, gives [`Error::WrongFormat`].
    pub fn open(&self, file: &[u8], work: &Work) -> Result<KeySet> {
        let contents = self.envelope().open(&[], file);
        let contents = contents.map_err(|error| match error {
            OpenError::WrongKey => Error::WrongCircle,
            other => other.reading(Format::SealedKeySet),
        })?;
        KeySet::from_bytes(&contents, work)
    }

    /// What the handshake mixes in. It says nothing of the key that seals files.
    pub(crate) fn link_secret(&self) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(*self.root.derive(&[b"link"]).bytes())
    }

    fn envelope(&self) -> Envelope {
        Envelope::new(*b"NSUS", Some(self.root.derive(&[b"seal"])))
    }
}

impl fmt::Debug for Circle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Circle").finish_non_exhaustive()
    }
}

/// One sealed file or handshake lets an outsider test guesses offline, so 128 bits are the least.
const MIN_SECRET_BYTES: usize = 16;

#[cfg(test)]
mod tests {
    use super::*;

    /// The values were worked out with libsodium and Python's `hmac`, from `docs/blind.md`.
    #[test]
    fn the_link_secret_is_frozen() {
        let link = |circle: Result<Circle>| hex::encode(*circle.unwrap().link_secret());
        assert_eq!(
            link(Circle::from_secret(b"0123456789abcdef")),
            "73dc0cecbace00855ee9e7d1162521b4de10453ba5385f0a83600deadd2cf9da"
        );
        assert_eq!(
            link(Circle::from_passphrase("correct horse")),
            "c568254329aefe2e4f89c7ae033c836d3004779008c9e44986c24e2354d35127"
        );
    }
}
