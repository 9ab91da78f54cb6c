//! The Noise handshake and cipher, and the hashes that hang on them.

use curve25519_dalek::MontgomeryPoint;
use sha2::{Digest, Sha256};
use snow::params::{CipherChoice, DHChoice, HashChoice};
use snow::resolvers::{CryptoResolver, DefaultResolver};
use snow::{HandshakeState, TransportState, types};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::Failure;
use crate::circle::{Circle, Identity, PeerKey};
use crate::encoding::{Decode, Encode};

/// What a phone brings to every handshake.
#[derive(Clone)]
pub(crate) struct Credentials {
    /// The app's identity, or an alias.
    pub(crate) key: Identity,
    pub(crate) long_term: bool,
    /// The alias before this one.
    pub(crate) former: Option<Identity>,
    shared_key: Secret,
}

impl Credentials {
    pub(crate) fn new(app: &str, circle: Option<&Circle>, key: Identity, long_term: bool) -> Self {
        let secret = circle.map_or_else(|| Zeroizing::new([0; 32]), Circle::link_secret);
        Self {
            key,
            long_term,
            former: None,
            shared_key: Zeroizing::new(hash("nsum link key", &[&*secret, app.as_bytes()])),
        }
    }

    /// A key for one link, which says nothing of who we are.
    pub(super) fn anonymous(&self, seed: &[u8; 32]) -> Self {
        Self {
            key: self.alias(seed),
            long_term: false,
            former: None,
            shared_key: self.shared_key.clone(),
        }
    }

    /// The alias that a seed stands for. It is another in every app and circle.
    pub(crate) fn alias(&self, seed: &[u8; 32]) -> Identity {
        Identity::from_secret(hash("nsum alias", &[seed, &*self.shared_key]))
    }
}

/// The alias that the sender had before, with proof that it was the sender's.
#[derive(Clone, Copy, Encode, Decode)]
pub(crate) struct FormerAlias {
    key: [u8; 32],
    proof: [u8; 16],
}

pub(crate) struct Handshake {
    state: HandshakeState,
    ephemeral: Secret,
    peer_ephemeral: Option<[u8; 32]>,
}

impl Handshake {
    /// `versions` are the dialler's lowest and highest, as they went over the air.
    pub(crate) fn new(
        dialled: bool,
        credentials: &Credentials,
        versions: [u8; 2],
        ephemeral: Secret,
    ) -> Self {
        let prologue = [&b"nsum"[..], &versions].concat();
        let build = || {
            let resolver = Box::new(Ephemeral(ephemeral.clone()));
            let builder = snow::Builder::with_resolver(PATTERN.parse()?, resolver)
                .prologue(&prologue)?
                .psk(0, &credentials.shared_key)?
                .local_private_key(credentials.key.secret())?;
            match dialled {
                true => builder.build_initiator(),
                false => builder.build_responder(),
            }
        };
        Self {
            state: build().expect("the pattern is fixed, and all that it needs is given"),
            ephemeral,
            peer_ephemeral: None,
        }
    }

    pub(crate) fn write(&mut self, payload: &[u8]) -> Result<Vec<u8>, Failure> {
        let room = payload.len() + MAX_HANDSHAKE_OVERHEAD;
        into_buffer(room, |out| self.state.write_message(payload, out))
    }

    pub(crate) fn read(&mut self, message: &[u8]) -> Result<Vec<u8>, Failure> {
        // Each side's first message starts with its ephemeral key.
        self.peer_ephemeral = self.peer_ephemeral.or(message.first_chunk().copied());
        into_buffer(message.len(), |out| self.state.read_message(message, out))
    }

    pub(crate) fn peer_key(&self) -> Result<PeerKey, Failure> {
        let key = self.state.get_remote_static().and_then(<[u8]>::first_chunk);
        key.copied()
            .map(PeerKey::from_bytes)
            .ok_or(Failure::PeerMisbehaved)
    }

    pub(super) fn peer_ephemeral(&self) -> Result<[u8; 32], Failure> {
        self.peer_ephemeral.ok_or(Failure::PeerMisbehaved)
    }

    pub(super) fn ephemeral_secret(&self) -> &Secret {
        &self.ephemeral
    }

    pub(super) fn own_ephemeral(&self) -> [u8; 32] {
        MontgomeryPoint::mul_base_clamped(*self.ephemeral).to_bytes()
    }

    /// Shows this peer, and nobody to whom it may pass it on, that both aliases are ours.
    pub(crate) fn prove_former(&self, credentials: &Credentials) -> Option<FormerAlias> {
        let former = credentials.former.as_ref()?;
        Some(FormerAlias {
            key: former.public().to_bytes(),
            proof: alias_proof(
                former.secret(),
                self.peer_ephemeral?,
                credentials.key.public(),
            ),
        })
    }

    pub(crate) fn check_former(&self, claim: FormerAlias) -> Result<PeerKey, Failure> {
        let expected = alias_proof(&self.ephemeral, claim.key, self.peer_key()?);
        let holds = bool::from(expected.ct_eq(&claim.proof));
        holds
            .then(|| PeerKey::from_bytes(claim.key))
            .ok_or(Failure::PeerMisbehaved)
    }

    /// The cipher, and the hash of all that was said.
    pub(crate) fn finish(self) -> Result<(Cipher, Vec<u8>), Failure> {
        let transcript = self.state.get_handshake_hash().to_vec();
        let state = self
            .state
            .into_transport_mode()
            .map_err(|_| Failure::PeerMisbehaved)?;
        Ok((Cipher(state), transcript))
    }
}

pub(crate) struct Cipher(TransportState);

impl Cipher {
    pub(crate) fn seal(&mut self, plain: &[u8]) -> Result<Vec<u8>, Failure> {
        into_buffer(plain.len() + TAG_BYTES, |out| {
            self.0.write_message(plain, out)
        })
    }

    pub(crate) fn open(&mut self, sealed: &[u8]) -> Result<Zeroizing<Vec<u8>>, Failure> {
        into_buffer(sealed.len(), |out| self.0.read_message(sealed, out)).map(Zeroizing::new)
    }
}

pub(crate) type Secret = Zeroizing<[u8; 32]>;

/// The first `N` bytes of SHA-256 over the label and the parts.
pub(crate) fn hash<const N: usize>(label: &str, parts: &[&[u8]]) -> [u8; N] {
    let start = Sha256::new_with_prefix(label);
    let digest = parts.iter().fold(start, Digest::chain_update).finalize();
    std::array::from_fn(|i| digest[i])
}

fn alias_proof(secret: &[u8; 32], public: [u8; 32], present: PeerKey) -> [u8; 16] {
    let shared = Zeroizing::new(MontgomeryPoint(public).mul_clamped(*secret).to_bytes());
    hash("nsum former alias", &[&*shared, &present.to_bytes()])
}

fn into_buffer(
    room: usize,
    fill: impl FnOnce(&mut [u8]) -> Result<usize, snow::Error>,
) -> Result<Vec<u8>, Failure> {
    let mut buffer = vec![0; room];
    let length = fill(&mut buffer).map_err(|_| Failure::Corrupted)?;
    buffer.truncate(length);
    Ok(buffer)
}

/// Hands snow the one secret that it draws, so that all randomness comes from the caller.
struct Ephemeral(Secret);

impl types::Random for Ephemeral {
    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), snow::Error> {
        let unused = Zeroizing::new(std::mem::take(&mut *self.0));
        if out.len() != unused.len() || *unused == [0; 32] {
            return Err(snow::Error::Rng);
        }
        out.copy_from_slice(&*unused);
        Ok(())
    }
}

impl CryptoResolver for Ephemeral {
    fn resolve_rng(&self) -> Option<Box<dyn types::Random>> {
        Some(Box::new(Self(self.0.clone())))
    }

    fn resolve_dh(&self, choice: &DHChoice) -> Option<Box<dyn types::Dh>> {
        DefaultResolver.resolve_dh(choice)
    }

    fn resolve_hash(&self, choice: &HashChoice) -> Option<Box<dyn types::Hash>> {
        DefaultResolver.resolve_hash(choice)
    }

    fn resolve_cipher(&self, choice: &CipherChoice) -> Option<Box<dyn types::Cipher>> {
        DefaultResolver.resolve_cipher(choice)
    }
}

/// With the shared key first, an outsider's first message already fails.
const PATTERN: &str = "Noise_XXpsk0_25519_ChaChaPoly_SHA256";
const TAG_BYTES: usize = 16;
/// Two keys and two tags, in the second message.
pub(super) const MAX_HANDSHAKE_OVERHEAD: usize = 2 * (32 + TAG_BYTES);
