"""A sentence-embedding model from the Hugging Face hub or a folder, with a cache of its vectors."""

import hashlib
import json
import logging
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from huggingface_hub import hf_hub_download
from safetensors.numpy import load_file
from tokenizers import Tokenizer

from .arrays import Floats, unit
from .encoder import FAMILIES, Encoder
from .errors import BuildError

log = logging.getLogger(__name__)

MAX_TOKENS = 48
BATCH_TOKENS = 512
TEXTS_IN_A_CACHE_FILE = 20_000


class Model:
    def __init__(self, name: str, cache: Path, threads: int) -> None:
        """`name` is a folder, or a name on the hub with an optional `@revision`."""
        self.threads = threads
        if Path(name).is_dir():
            self.folder, self.name = Path(name), Path(name).resolve().name
            with self.file("model.safetensors").open("rb") as weights:
                self.revision = (
                    "sha256:" + hashlib.file_digest(weights, "sha256").hexdigest()
                )
        else:
            self.name, _, revision = name.partition("@")
            self.folder = download(self.name, revision or None)
            self.revision = self.folder.name
        self.config = self.json("config.json")
        if self.config.get("model_type") not in FAMILIES:
            raise BuildError(
                f"{name} is of the type {self.config.get('model_type')}, not one of {FAMILIES}"
            )
        self.cache = cache / self.revision.removeprefix("sha256:")
        self.cache.mkdir(parents=True, exist_ok=True)

    def embed(self, texts: Sequence[str]) -> Floats:
        """A unit vector for each text."""
        known: dict[str, Any] = {}
        wanted = set(texts)
        for path in sorted(self.cache.glob("*.npz")):
            with np.load(path) as saved:
                names = saved["texts"].tobytes().decode().split("\n")
                if not wanted.isdisjoint(names):
                    known.update(
                        (text, row)
                        for text, row in zip(names, saved["vectors"])
                        if text in wanted
                    )
        missing = [text for text in dict.fromkeys(texts) if text not in known]
        for start in range(0, len(missing), TEXTS_IN_A_CACHE_FILE):
            log.info("%s: %d of %d new texts", self.name, start, len(missing))
            part = missing[start : start + TEXTS_IN_A_CACHE_FILE]
            vectors, joined = (
                self.run(part).astype(np.float16),
                "\n".join(part).encode(),
            )
            pending = self.cache / f"{hashlib.sha256(joined).hexdigest()[:16]}.pending"
            with pending.open("wb") as file:
                np.savez(file, texts=np.frombuffer(joined, np.uint8), vectors=vectors)
            pending.rename(pending.with_suffix(".npz"))
            known.update(zip(part, vectors))
        return np.array([known[text] for text in texts], np.float32)

    def run(self, texts: Sequence[str]) -> Floats:
        encoded = [
            encoding.ids for encoding in self.tokenizer.encode_batch(list(texts))
        ]
        by_length = defaultdict(list)
        for index, ids in enumerate(encoded):
            by_length[len(ids)].append(index)
        takes_first = self.json("1_Pooling/config.json").get("pooling_mode_cls_token")
        pooled = np.zeros((len(texts), self.config["hidden_size"]), np.float32)
        for length, indexes in by_length.items():
            step = BATCH_TOKENS // length
            for start in range(0, len(indexes), step):
                batch = indexes[start : start + step]
                hidden = self.encoder(np.array([encoded[index] for index in batch]))
                pooled[batch] = hidden[:, 0] if takes_first else hidden.mean(axis=1)
        for dense in sorted(self.folder.glob("*Dense/model.safetensors")):
            weights = load_file(dense)
            pooled = pooled @ weights["linear.weight"].T + weights.get("linear.bias", 0)
            if self.json(f"{dense.parent.name}/config.json")[
                "activation_function"
            ].endswith("Tanh"):
                pooled = np.tanh(pooled)
        return unit(pooled)

    @cached_property
    def tokenizer(self) -> Any:
        tokenizer = Tokenizer.from_file(str(self.file("tokenizer.json")))
        tokenizer.no_padding()
        tokenizer.enable_truncation(MAX_TOKENS)
        return tokenizer

    @cached_property
    def encoder(self) -> Encoder:
        weights = load_file(self.file("model.safetensors"))
        floats = {
            name: value.astype(np.float32, copy=False)
            for name, value in weights.items()
        }
        return Encoder(self.config, floats, self.threads)

    def json(self, name: str) -> dict[str, Any]:
        return dict(json.loads(self.file(name).read_text(encoding="utf-8")))

    def file(self, name: str) -> Path:
        if not (self.folder / name).is_file():
            raise BuildError(
                f"the model {self.name} has no {name}: it must be saved by sentence-transformers"
            )
        return self.folder / name


def download(name: str, revision: str | None) -> Path:
    """The folder of one revision's files. Its name is that revision."""
    try:
        modules = Path(hf_hub_download(name, "modules.json", revision=revision))
        files = [
            "config.json",
            "tokenizer.json",
            "model.safetensors",
            "1_Pooling/config.json",
        ]
        for module in json.loads(modules.read_text(encoding="utf-8")):
            if module["type"].endswith("Dense"):
                files += [
                    f"{module['path']}/config.json",
                    f"{module['path']}/model.safetensors",
                ]
        for file in files:
            hf_hub_download(name, file, revision=modules.parent.name)
    except (OSError, ValueError) as error:
        raise BuildError(
            f"{name} is no folder, and the hub did not give it: {error}"
        ) from error
    return modules.parent
