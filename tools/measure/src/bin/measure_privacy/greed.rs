//! A stranger that runs the stock library, and lists hundreds of hobbies.

use nsum::{Failure, Refusal, Relation};
use nsum_support::crowd::Result;

use crate::meeting::{Meeting, plain, recommended};
use crate::trial::Trial;

pub fn measure(trial: &mut Trial) -> Result<()> {
    trial.begin("A stock stranger, against an owner of 10 hobbies who gives a card to any match");
    let owned = trial.draw(10);
    let meeting = Meeting::of([(plain(), &trial.pool), (plain(), &owned)], 0)?;
    let read = meeting.match_of(0).map_or(0, |met| {
        let shared = met.report.shared();
        shared
            .filter(|element| element.relation == Relation::Same)
            .count()
    });
    // Without this, a stranger that could not connect at all would pass what follows.
    trial.expect("default policy: hobbies read", read as f64, 10.0..);
    trial.expect("default policy: cards", meeting.has_card(0).into(), 1.0..);

    for count in [100, 200, trial.pool.len()] {
        let (claimed, mut gains, mut refused) = (trial.draw(count), 0, 0);
        for owner in 0..2 {
            let mut phones = [(recommended(Some(0.0)), &owned[..]), (plain(), &claimed)];
            phones.rotate_left(owner);
            let (meeting, stranger) = (Meeting::of(phones, 0)?, 1 - owner);
            gains += u64::from(meeting.match_of(stranger).is_some() || meeting.has_card(stranger));
            gains += meeting
                .failures_of(owner)
                .map(|(_, answered)| answered)
                .sum::<u64>();
            let too_large = Failure::Refused(Refusal::SetTooLarge);
            refused += u8::from(meeting.failures_of(owner).any(|(why, _)| why == too_large));
        }
        let what = format!("recommended, {count} hobbies, dialling and dialled");
        trial.expect(&format!("{what}: refusals"), refused.into(), 2.0..);
        trial.expect(
            &format!("{what}: answers, reports and cards"),
            gains as f64,
            ..=0.0,
        );
    }
    Ok(())
}
