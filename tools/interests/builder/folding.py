"""Text to keys, as src/map/interests/words.rs makes them on the phone.

CI looks a built map's words up through the command, which fails if the two differ.
"""

import re
import unicodedata

PLAIN = str.maketrans(
    {
        "ß": "ss",
        "æ": "ae",
        "œ": "oe",
        "ø": "o",
        "ł": "l",
        "đ": "d",
        "ħ": "h",
        "ı": "i",
        "ς": "σ",
    }
)
KEYBOARD = str.maketrans(
    {
        "أ": "ا",
        "إ": "ا",
        "آ": "ا",
        "ٱ": "ا",
        "ى": "ي",
        "ی": "ي",
        "ک": "ك",
        "ة": "ه",
        "ँ": "ं",
    }
    | {
        chr(mark): None
        for mark in (*range(0x64B, 0x653), 0x670, 0x93C, *range(0x5B0, 0x5BE))
    }
    | {chr(0x660 + digit): str(digit) for digit in range(10)}
    | {chr(0x6F0 + digit): str(digit) for digit in range(10)}
    | {chr(0x966 + digit): str(digit) for digit in range(10)}
)
OPTIONAL_ACCENTS = re.compile(
    "(?<=[\0-\u024f\u0370-\u03ff])[\u0300-\u036f]+|(?<=е)\u0308"
)
INVISIBLE = re.compile("[\u0640\u20e3\u200b-\u200f\ufe00-\ufe0f\U0001f3fb-\U0001f3ff]")
SIGNS = re.compile(r"\+\+|(?<=\b[a-z])[+#]")
EMOJI = re.compile(
    "[\u2300-\u23ff\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff\U000e0020-\U000e007f]"
)
UNSPACED = re.compile("[\u0e00-\u0eff\u3005-\u3007\u3041-\u30ff\u3400-\u9fff]")


def key(text: str) -> str:
    """The letters and digits of a text, without case, spaces or optional accents."""
    decomposed = OPTIONAL_ACCENTS.sub("", unicodedata.normalize("NFKD", text).lower())
    return letters(unicodedata.normalize("NFC", decomposed).translate(PLAIN)).translate(
        KEYBOARD
    )


def spelling(text: str) -> str:
    """The same with its accents, which tell "thé" from "the"."""
    return letters(unicodedata.normalize("NFKC", text).lower().replace("ς", "σ"))


def letters(text: str) -> str:
    text = INVISIBLE.sub("", text)
    if text.isalnum():
        return text
    text = re.sub(r"(?<=\b\w)&(?=\w\w?\b)|(?<=\b\w\w)&(?=\w\w?\b)", "", text).replace(
        "&", "and"
    )
    signs = {at for found in SIGNS.finditer(text) for at in range(*found.span())}
    return "".join(
        c for at, c in enumerate(text) if is_letter(c) or at in signs or EMOJI.match(c)
    )


def is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN"


def is_word(text: str) -> bool:
    return all(unicodedata.category(character)[0] in "LM" for character in text)
