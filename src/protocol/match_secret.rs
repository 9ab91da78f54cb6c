//! How the two sides of an earlier meeting find each other again, under any later keys.

use zeroize::ZeroizeOnDrop;

use super::message::Nonce;
use super::noise::hash;
use crate::circle::PeerKey;
use crate::encoding::{Decode, Encode};

/// What only the two sides of one meeting know.
#[derive(Clone, PartialEq, Eq, Encode, Decode, ZeroizeOnDrop)]
pub(crate) struct MatchSecret(pub(crate) [u8; 16]);

/// Random bytes to anyone who lacks the secret.
pub(crate) type Token = [u8; 8];

/// Ties tokens to one hello, so that they differ on every link and cannot be passed on.
#[derive(Default)]
pub(super) struct TokenContext(Vec<u8>);

impl TokenContext {
    pub(super) fn new(sender: PeerKey, receivers_ephemeral: [u8; 32], nonce: &Nonce) -> Self {
        Self([&sender.to_bytes()[..], &receivers_ephemeral, nonce].concat())
    }

    /// In ascending order, which says nothing of the order of the secrets.
    pub(super) fn tokens(&self, secrets: &[MatchSecret]) -> Vec<Token> {
        let mut tokens: Vec<_> = secrets.iter().map(|secret| self.token(secret)).collect();
        tokens.sort_unstable();
        tokens
    }

    fn token(&self, secret: &MatchSecret) -> Token {
        hash("nsum match token", &[&secret.0, &self.0])
    }
}

/// The tokens in a peer's hello.
#[derive(Default)]
pub(crate) struct ShownTokens {
    context: TokenContext,
    tokens: Vec<Token>,
}

impl ShownTokens {
    pub(super) fn new(context: TokenContext, mut tokens: Vec<Token>) -> Self {
        tokens.sort_unstable();
        Self { context, tokens }
    }

    /// Whether the peer holds this secret, and has accepted its match.
    pub(crate) fn prove(&self, secret: &MatchSecret) -> bool {
        !self.tokens.is_empty()
            && self
                .tokens
                .binary_search(&self.context.token(secret))
                .is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_proves_its_secret_only_in_the_hello_that_it_was_made_for() {
        let context = |[sender, ephemeral, nonce]: [u8; 3]| {
            TokenContext::new(
                PeerKey::from_bytes([sender; 32]),
                [ephemeral; 32],
                &[nonce; 16],
            )
        };
        let secrets = [MatchSecret([1; 16]), MatchSecret([2; 16])];
        let tokens = context([1, 2, 3]).tokens(&secrets);
        let documented = context([1, 2, 3]).token(&secrets[0]);
        assert_eq!(hex::encode(documented), "51f4e8a30b2983a4");
        let shown = |hello| ShownTokens::new(context(hello), tokens.clone());
        assert!(secrets.iter().all(|secret| shown([1, 2, 3]).prove(secret)));
        assert!(!shown([1, 2, 3]).prove(&MatchSecret([3; 16])));
        for other in [[9, 2, 3], [1, 9, 3], [1, 2, 9]] {
            assert!(!shown(other).prove(&secrets[0]));
        }
    }
}
