//! An app is updated: the release wrote its store, and the checkout opens it.

use crate::meetings::meet_released;
use crate::scenario::{Folder, SCHEMES, Scheme, Settings};
use crate::wire::{Role, Wire};
use crate::{checkout, released};

#[tokio::test]
async fn a_plain_store_opens_whole() {
    update_the_app(None).await;
}

#[tokio::test]
async fn an_encrypted_store_opens_whole() {
    update_the_app(Some([7; 32])).await;
}

async fn update_the_app(key: Option<[u8; 32]>) {
    let temporary = tempfile::tempdir().unwrap();
    let path = temporary.path().join("store");
    let folder = Folder { path, key };
    let settings = |scheme, peer_identity| {
        let [mut ours, mut theirs] = Settings::pair(scheme);
        (ours.store, theirs.identity) = (Some(folder.clone()), peer_identity);
        [ours, theirs]
    };
    let alone = || Wire::new().end(Role::Listener);
    let [ours, theirs] = settings(Scheme::NSum(2), None);

    released::app::save_profiles(&folder);
    for (scheme, peer_identity) in SCHEMES.into_iter().zip([Some([1; 32]), None]) {
        meet_released(&settings(scheme, peer_identity)).await;
    }
    let (contents, _) = released::app::read_store(&folder);
    let matches = released::app::App::start(alone(), &ours)
        .await
        .close()
        .await;
    assert_eq!((contents.profiles.len(), matches.len()), (4, 2));
    assert!(matches.iter().all(|met| met.accepted && met.card.is_some()));

    let (opened, encryptions) = checkout::app::read_store(&folder);
    assert_eq!((&opened, encryptions), (&contents, 0));
    let remembered = checkout::app::App::start(alone(), &ours)
        .await
        .close()
        .await;
    assert_eq!(remembered, matches);

    // Nothing is lost once the checkout has written to it, either.
    checkout::app::save_profiles(&folder);
    let wire = Wire::new();
    let mut app = checkout::app::App::start(wire.end(Role::Dialler), &ours).await;
    let _peer = released::app::App::start(wire.end(Role::Listener), &theirs).await;
    let new = app.next_card().await;
    app.close().await;
    let remembered = checkout::app::App::start(alone(), &ours)
        .await
        .close()
        .await;
    assert_eq!((remembered[0].id, &remembered[1..]), (new.id, &matches[..]));
    assert_eq!(checkout::app::read_store(&folder), (contents, 0));

    // An app that goes back to the release passes over what is new, and keeps the rest.
    let (after_going_back, _) = released::app::read_store(&folder);
    assert_eq!(after_going_back, opened);
    assert_eq!(
        released::app::App::start(alone(), &ours)
            .await
            .close()
            .await,
        remembered
    );
}
