//! An app that uses the released API alone. `sdk` is the release, or the checkout.

use super::sdk::{
    self, Circle, Config, Event, Identity, Introduction, LinkId, Map, Nearby, Power, RadioError,
    RadioEvents, Store, Work,
};
use crate::scenario::{Contents, Folder, Match, Profile, Report, Scheme, Settings, within_limit};
use crate::wire::{self, End, VALUE_SIZE};

pub struct App {
    nearby: Nearby,
    events: sdk::Events,
}

impl App {
    pub async fn start(radio: End, settings: &Settings) -> Self {
        Self::start_with(radio, config(settings), settings.interests).await
    }

    pub async fn start_with(radio: End, config: Config, interests: &[&str]) -> Self {
        let nearby = Nearby::new(radio, config).unwrap();
        let events = nearby.events();
        nearby.set_interests(interests).await.unwrap();
        nearby.start().await.unwrap();
        Self { nearby, events }
    }

    /// The next match, or the next card of one.
    pub async fn next_match(&mut self) -> Match {
        loop {
            match self.next_event().await {
                Event::Met(met) | Event::Introduced(met) => return plain(*met),
                Event::Failed { failure, .. } if failure != sdk::Failure::LinkLost => {
                    panic!("a meeting failed: {failure}")
                }
                _ => {}
            }
        }
    }

    pub async fn next_card(&mut self) -> Match {
        loop {
            let met = self.next_match().await;
            if met.card.is_some() {
                return met;
            }
        }
    }

    /// Why the next meeting was refused, by either side.
    pub async fn next_refusal(&mut self) -> String {
        loop {
            match self.next_event().await {
                Event::Failed { failure, .. } => match failure {
                    sdk::Failure::Refused(why) | sdk::Failure::RefusedByPeer(why) => {
                        return format!("{why:?}");
                    }
                    _ => panic!("a meeting failed: {failure}"),
                },
                Event::Met(_) => panic!("they met"),
                _ => {}
            }
        }
    }

    pub async fn accept(&self, id: u64) {
        self.nearby.accept(id).await.unwrap();
    }

    /// Gives the remembered matches.
    pub async fn close(mut self) -> Vec<Match> {
        let remembered = self.nearby.remembered().await.unwrap();
        self.nearby.close().await;
        while let Some(event) = self.events.next().await {
            assert!(!matches!(event, Event::StoreFailed { .. }), "{event:?}");
        }
        remembered.into_iter().map(plain).collect()
    }

    async fn next_event(&mut self) -> Event {
        let event = within_limit("an event", self.events.next()).await.unwrap();
        assert!(!matches!(event, Event::StoreFailed { .. }), "{event:?}");
        event
    }
}

pub fn config(settings: &Settings) -> Config {
    let scheme = match settings.scheme {
        Scheme::Blind => sdk::Scheme::Blind,
        Scheme::NSum(level) => sdk::Scheme::NSum { level },
    };
    let mut config = Config::new("com.example.conf", scheme);
    let mut introduction = Introduction::new(settings.card);
    introduction.threshold = settings.is_eager.then_some(0.0);
    config.introduction = Some(introduction);
    config.circle = settings
        .circle
        .map(|secret| Circle::from_secret(&secret).unwrap());
    config.identity = settings.identity.map(Identity::from_secret);
    config.store = settings.store.as_ref().map(open);
    config.policy.max_keys = settings.max_keys.unwrap_or(config.policy.max_keys);
    config.power = Power::High;
    config
}

/// Saves a profile under each built-in map of words or ids.
pub fn save_profiles(folder: &Folder) {
    let (store, wordnet) = (open(folder), Map::wordnet());
    for (name, profile) in [
        ("work", wordnet.items(["rock climbing", "Café", "写真"])),
        (
            "../a text ✍",
            wordnet.text("the laser will reheat a cappuccino"),
        ),
        (
            "ids",
            Map::exact().items(["+44 20 7946 0958", "a@example.com", "7"]),
        ),
    ] {
        store.save_profile(name, &profile.unwrap()).unwrap();
    }
}

/// Makes the identity and the caches that are missing, and counts the latter.
pub fn read_store(folder: &Folder) -> (Contents, u64) {
    let store = open(folder);
    let read = |name: String| {
        let profile = store.profile(&name).unwrap();
        let element = |element: &sdk::Element| (element.text().into(), element.integers().into());
        let key_set = store.key_set(&name, 2, &Work::default()).unwrap();
        Profile {
            name,
            map: profile.map().to_string(),
            elements: profile.elements().iter().map(element).collect(),
            ignored: profile.ignored().to_vec(),
            keys: key_set.iter().collect(),
        }
    };
    let contents = Contents {
        identity: store.identity().unwrap().public().to_string(),
        profiles: store
            .profile_names()
            .unwrap()
            .into_iter()
            .map(read)
            .collect(),
    };
    assert_eq!(store.remove_damaged().unwrap(), 0);
    (contents, store.encryptions())
}

fn open(folder: &Folder) -> Store {
    match &folder.key {
        Some(key) => Store::open_encrypted(&folder.path, key).unwrap(),
        None => Store::open(&folder.path).unwrap(),
    }
}

fn plain(met: sdk::Match) -> Match {
    let report = met.report;
    let element = |element: sdk::ElementScore| (element.text, element.raw_score, element.score);
    Match {
        id: met.id,
        report: Report {
            keys: [report.keys, report.peer_keys, report.shared_keys],
            overlap: report.overlap,
            confidence: report.confidence,
            inconclusive: report.inconclusive,
            elements: report.elements.into_iter().map(element).collect(),
        },
        scheme: match met.scheme {
            sdk::Scheme::NSum { level, .. } => Scheme::NSum(level),
            _ => Scheme::Blind,
        },
        card: met.introduction,
        accepted: met.accepted,
        identity: met.identity.map(|key| key.to_string()),
        code: met.code,
        confirmed: met.confirmed,
        met_at: met.met_at,
        address: met.address,
        duration: met.duration,
        bytes_sent: met.bytes_sent,
    }
}

impl sdk::Radio for End {
    fn open(&self, events: RadioEvents) -> Result<(), RadioError> {
        events.available(true);
        self.attach(events);
        Ok(())
    }

    fn close(&self) {
        self.detach();
    }

    fn set_advertising(&self, on: bool) -> Result<(), RadioError> {
        self.advertise(on);
        Ok(())
    }

    fn set_scanning(&self, on: bool) -> Result<(), RadioError> {
        self.scan(on);
        Ok(())
    }

    fn connect(&self, link: LinkId, _: &str) -> Result<(), RadioError> {
        self.dial(link.0);
        Ok(())
    }

    fn send(&self, link: LinkId, value: &[u8]) -> Result<bool, RadioError> {
        self.carry(link.0, value);
        Ok(true)
    }

    fn disconnect(&self, link: LinkId) {
        self.hang_up(link.0);
    }
}

impl wire::Events for RadioEvents {
    fn discovered(&self) {
        self.discovered("the listener", Some(-50));
    }

    fn connected(&self, link: u64) {
        self.connected(LinkId(link), VALUE_SIZE);
    }

    fn accepted(&self) -> u64 {
        self.accepted("the dialler", VALUE_SIZE).0
    }

    fn received(&self, link: u64, value: &[u8]) {
        self.received(LinkId(link), value);
    }

    fn disconnected(&self, link: u64) {
        self.disconnected(LinkId(link));
    }
}
