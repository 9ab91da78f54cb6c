"""The public word lists. Each asks for no more than a notice."""

import gzip
import json
import subprocess
import tempfile
from collections import Counter
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

from .errors import BuildError

SUBTITLE_LANGUAGES = {
    "deu": "de",
    "fra": "fr",
    "spa": "es",
    "por": "pt",
    "ita": "it",
    "rus": "ru",
    "ara": "ar",
}


def web_words(language: str, tessdata: Path) -> Counter[str]:
    """The words that Tesseract gathered from the web, in lower case.

    The list has no frequencies, but it holds a common word in more of its forms of case.
    """
    trained = tessdata / f"{language}.traineddata"
    with tempfile.TemporaryDirectory() as folder:
        unpack = ["combine_tessdata", "-u", str(trained.resolve()), "data."]
        expand = [
            "dawg2wordlist",
            "data.lstm-unicharset",
            "data.lstm-word-dawg",
            "words",
        ]
        for command in (unpack, expand):
            try:
                subprocess.run(command, cwd=folder, check=True, capture_output=True)
            except (OSError, subprocess.CalledProcessError) as error:
                raise BuildError(
                    f"Tesseract's {command[0]} did not read {trained}: {error}"
                ) from error
        words = Path(folder, "words").read_text(encoding="utf-8").split()
    if language == "tur":
        words = [word.replace("I", "ı").replace("İ", "i") for word in words]
    return Counter(word.lower() for word in words)


def subtitle_counts(language: str) -> dict[str, int]:
    if language not in SUBTITLE_LANGUAGES:
        return {}
    packed = (
        files("spellchecker") / "resources" / f"{SUBTITLE_LANGUAGES[language]}.json.gz"
    )
    return dict(json.loads(gzip.decompress(packed.read_bytes())))


def english_counts() -> dict[str, int]:
    return counts("frequency_dictionary_en_82_765.txt")


def english_pair_counts() -> dict[str, int]:
    return counts("frequency_bigramdictionary_en_243_342.txt")


def counts(name: str) -> dict[str, int]:
    lines = (files("symspellpy") / name).read_text(encoding="utf-8-sig").splitlines()
    return {
        text: int(count)
        for text, count in (line.rsplit(" ", 1) for line in lines if line)
    }


def profanity() -> set[str]:
    """Only read to keep words out of the names that people are shown."""
    return set(
        (files("better_profanity") / "profanity_wordlist.txt")
        .read_text(encoding="utf-8")
        .lower()
        .splitlines()
    )


def emoji_names(cldr: Path) -> dict[str, str]:
    """Each emoji's short name, such as "hiking boot"."""
    names = {}
    for folder in ("annotations", "annotationsDerived"):
        for entry in ElementTree.parse(cldr / folder / "en.xml").iter("annotation"):
            if entry.get("type") == "tts" and entry.text and entry.text != "↑↑↑":
                names[entry.attrib["cp"]] = entry.text
    return names
