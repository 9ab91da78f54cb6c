//! Address books of made-up people, saved as phones and mail programs export them.

use std::ops::Range;

/// Who saves a book, and in what form.
#[derive(Clone, Copy, Debug)]
pub enum Export {
    /// vCard 2.1, with names in quoted-printable.
    Android,
    /// vCard 3.0, with grouped and folded lines.
    ICloud,
    /// vCard 4.0, with `tel:` addresses.
    VCard4,
    /// In UTF-16, with several values to a cell.
    OlderGoogle,
    NewerGoogle,
    /// In Windows-1252, with every cell in quotes.
    Outlook,
}

impl Export {
    pub const ALL: [Self; 6] = [
        Self::Android,
        Self::ICloud,
        Self::VCard4,
        Self::OlderGoogle,
        Self::NewerGoogle,
        Self::Outlook,
    ];

    /// The book of someone in `region`, who writes most of that region's numbers without its code.
    pub fn save(self, people: Range<u32>, region: &str) -> Vec<u8> {
        let entries = people.map(|person| self.entry(person, region));
        let text = String::from_iter([self.header().to_owned()].into_iter().chain(entries));
        let text = text.replace('\n', "\r\n");
        match self {
            Self::OlderGoogle => {
                let units = [0xfeff].into_iter().chain(text.encode_utf16());
                units.flat_map(u16::to_le_bytes).collect()
            }
            Self::Outlook => text.chars().map(|latin| latin as u8).collect(),
            _ => text.into(),
        }
    }

    fn header(self) -> &'static str {
        match self {
            Self::OlderGoogle => {
                "Name,Given Name,Notes,Group Membership,E-mail 1 - Type,E-mail 1 - Value,\
                Phone 1 - Type,Phone 1 - Value,Address 1 - Postal Code\n"
            }
            Self::NewerGoogle => {
                "First Name,Phonetic First Name,Birthday,Notes,Labels,E-mail 1 - Label,\
                E-mail 1 - Value,Phone 1 - Label,Phone 1 - Value,Phone 2 - Label,Phone 2 - Value\n"
            }
            Self::Outlook => {
                "\"First Name\",\"Business Phone\",\"Home Phone\",\"Mobile Phone\",\"Anniversary\",\
                \"E-mail Address\",\"E-mail Type\",\"E-mail Display Name\",\"Government ID Number\",\"Notes\"\n"
            }
            _ => "",
        }
    }

    /// Every entry has a note with one help desk's number and address, which are nobody's contact.
    fn entry(self, person: u32, region: &str) -> String {
        const DESK: &str = "+44 20 7946 0999 or desk@example.org";
        let style = person / 3 + self as u32;
        let numbers = Vec::from_iter(numbers(person).map(|number| number.typed(region, style)));
        let (first, second) = (&numbers[0], numbers.get(1).map_or("", String::as_str));
        let mut mail = address(person).unwrap_or_default();
        if style.is_multiple_of(4) {
            mail.make_ascii_uppercase();
        }
        let lines = |name: &str, values: &[String]| {
            let values = values.iter().filter(|value| !value.is_empty());
            String::from_iter(values.map(|value| format!("{name}{value}\n")))
        };
        let card = |version: &str, body: [String; 3]| {
            format!(
                "BEGIN:VCARD\nVERSION:{version}\n{}END:VCARD\n",
                body.concat()
            )
        };
        match self {
            Self::Android => card(
                "2.1",
                [
                    format!(
                        "FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:Ren=C3=A9=\n=20{person}\nNOTE;ENCODING=QUOTED-PRINTABLE:Desk=0A=\nTEL:{DESK}\n"
                    ),
                    lines("TEL;CELL;PREF:", &numbers) + "TEL;X-Voicemail:121\n",
                    lines("EMAIL;HOME:", &[mail])
                        + "PHOTO;ENCODING=BASE64;JPEG:/9j/4AAQ\n SkZJRg==\n\n",
                ],
            ),
            Self::ICloud => card(
                "3.0",
                [
                    format!("N:{person};René;;;\nNOTE:Desk\\n\n TEL:{DESK}\n"),
                    lines("item1.TEL;type=CELL;type=VOICE;type=pref:", &numbers),
                    lines("item2.EMAIL;type=INTERNET:", &[mail.replace('@', "@\n ")])
                        + "item2.X-ABLabel:_$!<Other>!$_\n",
                ],
            ),
            Self::VCard4 => card(
                "4.0",
                [
                    format!("FN:René {person}\nBDAY:19850412\nNOTE:{DESK}\n"),
                    lines("TEL;VALUE=uri;TYPE=\"voice,cell\":tel:", &numbers).replace(' ', "-"),
                    lines("EMAIL;PREF=1:", &[mail]),
                ],
            ),
            Self::OlderGoogle => format!(
                "\"{person}, René\",René,\"Desk:\n{DESK}\",* myContacts ::: Friends,* Home,{mail},Mobile,{},1000001\n",
                numbers.join(" ::: ")
            ),
            Self::NewerGoogle => format!(
                "René {person},,1985-04-12,{DESK},* myContacts,* ,{mail},Mobile,{first},Work,{second}\n"
            ),
            Self::Outlook => format!(
                "\"René {person}\",\"{second}\",,\"{first}\",\"0/0/00\",\"{mail}\",\"SMTP\",\"René ({mail})\",\"123456789\",\"{DESK}\n\"\n"
            ),
        }
    }
}

/// A person's numbers in international form, and their address, as a clean list has them.
pub fn contacts_of(person: u32) -> impl Iterator<Item = String> {
    let numbers =
        numbers(person).map(|number| format!("+{}{}", number.code, number.groups.concat()));
    numbers.chain(address(person))
}

struct Number {
    region: &'static str,
    code: u8,
    groups: [String; 3],
}

impl Number {
    fn typed(&self, home: &str, style: u32) -> String {
        let ([area, middle, last], code) = (&self.groups, self.code);
        match (self.region == home, home, style % 4) {
            (true, "US", 0) => format!("({area}) {middle}-{last}"),
            (true, "US", 1) => format!("{area}{middle}{last}"),
            (true, "US", 2) => format!("1-{area}-{middle}-{last}"),
            (true, _, 0) => format!("0{area} {middle} {last}"),
            (true, _, 1) => format!("0{area}{middle}{last}"),
            (true, _, 2) => format!("(0{area}) {middle}-{last}"),
            (false, "US", 0) => format!("011 {code} {area} {middle} {last}"),
            (false, _, 0) => format!("00{code} {area} {middle} {last}"),
            (_, _, 1) => format!("+{code}{area}{middle}{last}"),
            _ => format!("+{code} {area} {middle} {last}"),
        }
    }
}

/// Everyone has one number, and every fifth person two.
fn numbers(person: u32) -> impl Iterator<Item = Number> {
    (0..1 + u32::from(person.is_multiple_of(5))).map(move |index| {
        let (region, code, area, first_middle) = match (person + index) % 3 {
            0 => ("GB", 44, "7700", 90),
            1 => ("US", 1, "202", 555),
            _ => ("FR", 33, "6", 3998),
        };
        let middle = (first_middle + person / 10_000).to_string();
        let groups = [area.to_owned(), middle, format!("{:04}", person % 10_000)];
        Number {
            region,
            code,
            groups,
        }
    })
}

fn address(person: u32) -> Option<String> {
    person
        .is_multiple_of(2)
        .then(|| format!("person.{person}@example.org"))
}
