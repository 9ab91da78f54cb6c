"""Builds an interests map from embedding models and word lists. docs/building-a-map.md is the manual."""

import argparse
import hashlib
import json
import logging
import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np

from . import lists, map_file, vocabulary
from .build import Inputs, build
from .errors import BuildError
from .model import Model
from .wordnet import WordNet

MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
ENGLISH = "sentence-transformers/all-mpnet-base-v2"
PACKAGES = ("symspellpy", "pyspellchecker", "better-profanity", "onnxruntime", "numpy")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="build-map", description="Builds an interests map for nsum."
    )
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="the map; FILE.json lists its sources",
    )
    add(
        "--model",
        default=MULTILINGUAL,
        help="the multilingual model: a folder, or NAME[@REVISION] on the hub",
    )
    add(
        "--english-model",
        default=ENGLISH,
        metavar="MODEL",
        help="the model that gives English terms their meaning",
    )
    add(
        "--words",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a word list of your own",
    )
    add(
        "--languages",
        nargs="*",
        default=list(vocabulary.LANGUAGES),
        choices=vocabulary.LANGUAGES,
        metavar="CODE",
        help="the languages whose public word lists are read: %(choices)s",
    )
    add(
        "--share",
        type=share,
        default=1.0,
        help="how much of each public word list to take, from 0.01 to 1",
    )
    add(
        "--threads",
        type=int,
        default=os.cpu_count(),
        metavar="N",
        help="for running the models",
    )
    cache = Path(
        os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "nsum", "interests"
    )
    add(
        "--cache",
        type=Path,
        default=cache,
        metavar="DIR",
        help="keeps the models' vectors for the next build",
    )
    add("--wordnet", type=Path, default="/usr/share/wordnet", metavar="DIR")
    add(
        "--tessdata",
        type=Path,
        default="/usr/share/tesseract-ocr/5/tessdata",
        metavar="DIR",
    )
    add("--cldr", type=Path, default="/usr/share/unicode/cldr/common", metavar="DIR")
    return parser.parse_args()


def share(text: str) -> float:
    if not 0.01 <= float(text) <= 1:
        raise argparse.ArgumentTypeError("it runs from 0.01 to 1")
    return float(text)


def run(arguments: argparse.Namespace) -> None:
    output: Path = arguments.output
    # All that can be checked at once is, since a build takes minutes.
    topics = lists.read_topics(arguments.words)
    if (
        output.is_dir()
        or not output.parent.is_dir()
        or any(output.resolve() == path.resolve() for path in arguments.words)
    ):
        raise BuildError(
            f"{output} cannot be written: it is a folder or a word list, or its folder is missing"
        )
    public = public_files(arguments)
    for path in public:
        if not path.is_file():
            raise BuildError(
                f"{path} is missing: docs/building-a-map.md lists the packages to install"
            )
    multilingual, english = (
        Model(name, arguments.cache, arguments.threads)
        for name in (arguments.model, arguments.english_model)
    )
    wordnet = WordNet(arguments.wordnet)
    inputs = Inputs(
        multilingual,
        english,
        topics,
        arguments.languages,
        arguments.share,
        wordnet,
        arguments.tessdata,
        arguments.cldr,
    )

    random = np.random.default_rng(1)
    contents = build(inputs, random)
    data, identity = map_file.pack(contents, random)
    files = [*arguments.words, *sorted(lists.FOLDER.iterdir()), *public]
    record = {
        "map": identity,
        "bytes": len(data),
        "terms": len(contents.terms.all),
        "keys": len(contents.entries),
        "share": arguments.share,
        "model": {"name": multilingual.name, "revision": multilingual.revision},
        "english_model": {"name": english.name, "revision": english.revision},
        "packages": {name: version(name) for name in PACKAGES},
        "files": [
            {"name": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
            for path in files
        ],
    }
    write_whole(output, data)
    write_whole(
        output.with_name(output.name + ".json"),
        (json.dumps(record, indent=2) + "\n").encode(),
    )
    print(f"{identity}: {len(data)} bytes")


def public_files(arguments: argparse.Namespace) -> list[Path]:
    return [
        *(arguments.wordnet / f"data.{part}" for part in ("noun", "verb", "adj")),
        *(
            arguments.tessdata / f"{language}.traineddata"
            for language in ["eng", *arguments.languages]
        ),
        *(
            arguments.cldr / folder / "en.xml"
            for folder in ("annotations", "annotationsDerived")
        ),
    ]


def write_whole(path: Path, data: bytes) -> None:
    """An older file stays until the new one is complete."""
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        Path(folder, path.name).write_bytes(data)
        Path(folder, path.name).replace(path)


def main() -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger(__package__).setLevel(logging.INFO)
    try:
        run(parse_arguments())
    except (BuildError, OSError) as error:
        sys.exit(f"build-map: {error}")


if __name__ == "__main__":
    main()
