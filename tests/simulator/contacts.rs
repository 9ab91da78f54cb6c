//! Two address books of 500 people with 50 in common, in every pair of formats.

use std::collections::BTreeSet;
use std::ops::Range;

use nsum::simulator::{self, Model};
use nsum::{Config, KeySet, ListOptions, Map, Matcher, Profile, Report, Scheme, Work};
use nsum_support::address_books::{Export, contacts_of};

use crate::{MINUTE, enter, matches_within};

struct Book {
    map: Map,
    items: Vec<String>,
    profile: Profile,
}

impl Book {
    fn read(export: Export, people: Range<u32>, region: &str) -> Self {
        let map = Map::exact_in_region(region).unwrap();
        let file = export.save(people.clone(), region);
        let items = map.read_list(&file, &ListOptions::default()).unwrap().items;
        let profile = map.items(&items).unwrap();
        assert_eq!(integers(&profile), clean(people), "{export:?} in {region}");
        Self {
            map,
            items,
            profile,
        }
    }

    fn assert_shares_the_fifty(&self, report: &Report, formats: [Export; 2]) {
        let shared = self.map.items(report.shared().map(|element| &element.text));
        assert_eq!(integers(&shared.unwrap()), clean(450..500), "{formats:?}");
    }
}

fn integers(profile: &Profile) -> BTreeSet<u64> {
    profile
        .elements()
        .iter()
        .map(|element| element.integers()[0])
        .collect()
}

fn clean(people: Range<u32>) -> BTreeSet<u64> {
    integers(&Map::exact().items(people.flat_map(contacts_of)).unwrap())
}

/// A Londoner's book in each format, with a New Yorker's in each.
fn for_each_pair(check: impl Fn([&Book; 2], [Export; 2])) {
    let theirs = Export::ALL.map(|export| (export, Book::read(export, 450..950, "US")));
    for export in Export::ALL {
        let ours = Book::read(export, 0..500, "GB");
        for (other, book) in &theirs {
            check([&ours, book], [export, *other]);
        }
    }
}

#[test]
fn key_sets_share_exactly_the_common_people() {
    let work = Work::default();
    for_each_pair(|[ours, theirs], formats| {
        let keys = KeySet::encrypt(&theirs.profile, 1, &work).unwrap();
        let matcher = Matcher::encrypt(ours.profile.clone(), 1, &work).unwrap();
        ours.assert_shares_the_fifty(&matcher.compare(&keys, &work).unwrap(), formats);
    });
}

#[test]
fn phones_under_blind_share_exactly_the_common_people() {
    for_each_pair(|books, formats| {
        // Each meeting reports both ways.
        if formats[0] as u8 > formats[1] as u8 {
            return;
        }
        simulator::run(Model::default(), async |room| {
            let mut phones = Vec::new();
            for book in books {
                let mut config = Config::new("org.example.contacts", Scheme::Blind);
                config.map = book.map.clone();
                let items = Vec::from_iter(book.items.iter().map(String::as_str));
                phones.push(enter(room, config, &items).await?);
            }
            for (book, (_, events)) in books.iter().zip(&mut phones) {
                let met = matches_within(events, MINUTE).await;
                assert_eq!(met.len(), 1, "{formats:?}");
                book.assert_shares_the_fifty(&met[0].report, formats);
            }
            Ok(())
        })
        .unwrap();
    });
}
