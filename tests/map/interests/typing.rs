use nsum::Relation::{Related, Same, Unrelated};
use nsum::{Error, Map};

use super::{assert_all, judged};
use crate::texts;

#[test]
fn an_interest_is_the_same_in_twelve_languages() {
    let chess = [
        "Schach",
        "échecs",
        "ajedrez",
        "xadrez",
        "scacchi",
        "шахматы",
        "satranç",
        "الشطرنج",
        "शतरंज",
        "チェス",
        "国际象棋",
    ];
    assert_all(Same, &chess.map(|word| ("chess", word)));
    assert_all(
        Same,
        &[
            ("hiking", "Wandern"),
            ("senderismo", "Wandern"),
            ("green tea", "thé vert"),
            ("climbing", "l'escalade"),
        ],
    );
}

#[test]
fn tags_abbreviations_and_emoji_are_read() {
    assert_all(
        Same,
        &[
            ("#RockClimbing", "rock climbing"),
            ("#BoardGames", "board games"),
            ("#streetphotography", "Street Photography"),
            ("AI", "artificial intelligence"),
            ("D&D", "Dungeons and Dragons"),
            ("sci-fi", "science fiction"),
            ("Hiking 🥾", "hiking"),
            ("Football ⚽", "football"),
            ("Yoga 🧘", "yoga"),
            ("🥾", "hiking"),
            ("🧘🏽‍♀️", "yoga"),
            ("🇯🇵", "Japan"),
        ],
    );
    assert_all(
        Related,
        &[
            ("#StreetPhotography", "photography"),
            ("ocr", "optical character recognition"),
            ("zorblax2", "zorblax"),
        ],
    );
}

#[test]
fn slips_and_endings_make_no_difference() {
    assert_all(
        Same,
        &[
            ("photograpy", "photography"),
            ("cookign", "cooking"),
            ("hikking", "hiking"),
            ("chses", "chess"),
            ("bord games", "board games"),
            ("шахмты", "шахматы"),
            ("dog", "dogs"),
            ("hikes", "hiking"),
            ("bake", "baking"),
            ("board game", "board games"),
        ],
    );
}

#[test]
fn the_keyboard_makes_no_difference() {
    assert_all(
        Same,
        &[
            ("Fussball", "Fußball"),
            ("Buecher", "Bücher"),
            ("YUZME", "yüzme"),
            ("елка", "ёлка"),
            ("الافلام", "الأفلام"),
            ("موسیقی", "موسيقى"),
            ("ｱﾆﾒ", "アニメ"),
            ("あにめ", "アニメ"),
            ("फुटबॉल", "फ़ुटबॉल"),
            ("攝影", "摄影"),
            ("ＪＡＺＺ", "jazz"),
        ],
    );
}

#[test]
fn words_that_only_look_alike_do_not_match() {
    assert_all(
        Unrelated,
        &[
            ("dive", "diva"),
            ("singing", "singe"),
            ("iOS", "Io"),
            ("boxing", "box"),
            ("Java", "coffee"),
            ("house music", "house plants"),
            ("ice hockey", "ice cream"),
            ("42", "43"),
        ],
    );
}

#[test]
fn a_script_without_spaces_is_cut_into_its_words() {
    assert!(judged("hiking", "我喜欢爬山").score > 0.0);
    assert!(judged("cats", "ボードゲームと猫").score > 0.0);
    let profile = Map::interests().text("我喜欢爬山和摄影").unwrap();
    assert_eq!(texts(&profile), ["爬山", "摄影"]);
}

#[test]
fn any_text_matches_itself_fully_within_24_integers() {
    let long = "music sport art food travel science xqzt ".repeat(90);
    let unspaced = "音楽と映画と料理と旅行".repeat(15);
    for text in [
        "xqzt",
        ":-)",
        "the",
        "42",
        "\u{200b}",
        "🫎🫎",
        "ᓄᓇᕗᑦ",
        "a b c d",
        "'",
        "x@example.org",
        &long,
        &unspaced,
    ] {
        assert_eq!(judged(text, text).score, 1.0, "{text}");
        assert!(crate::omega_in(&Map::interests(), text).len() <= 24);
    }
    assert_ne!(
        judged(&format!("{long} one"), &format!("{long} two")).relation,
        Same
    );
}

#[test]
fn free_text_gives_its_tags_and_phrases() {
    let map = Map::interests();
    let tags = map.text("#col·leccionisme #ラ〜メン").unwrap();
    assert_eq!(texts(&tags), ["col·leccionisme", "ラ〜メン"]);
    let prose = map
        .text("I love rock climbing, and I'm into #BoardGames and C#.")
        .unwrap();
    assert_eq!(texts(&prose), ["rock climbing", "BoardGames", "C#"]);
    assert!(prose.ignored().contains(&"love".to_owned()));
}

#[test]
fn two_wordings_of_an_interest_count_once() {
    let profile = Map::interests()
        .items(["hiking", "jazz", "Wandern 🥾"])
        .unwrap();
    assert_eq!(texts(&profile), ["hiking", "jazz"]);
}

#[test]
fn an_endless_list_is_refused_with_the_limit() {
    // Signs alone are the quickest to look up.
    let signs = |number: u32| format!("{number:b}").replace('0', "-").replace('1', ":");
    let tiny = super::files::tiny();
    let refused = tiny.items((0..20_001).map(signs)).unwrap_err();
    assert!(
        matches!(refused, Error::TooLarge { limit: 20_000, .. }),
        "{refused}"
    );
}
