"""The frozen transformer: a vector for each word, from several of its layers."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache, partial
from itertools import accumulate, chain, groupby, islice
from typing import Any, NamedTuple

import torch
import transformers
from torch import Tensor

from ..errors import DsdmError
from . import DEFAULT_ENCODER, int8

LAYERS = (2, 4, 6, 8)
PIECES_PER_WORD = 12
# A longer sentence is encoded in windows. Attention costs the square of their length.
PIECES_PER_WINDOW = 254
PIECES_PER_BATCH = 768
# The heads fit these very weights, whatever is later published under the name.
REVISIONS = {DEFAULT_ENCODER: "e2da8e2f811d1448a5b465c236feacd80ffbac7b"}
PROBE = "Fingerprints of naïve tokenizers: 1,024."
SAMPLE = (
    'In 1998, Dr. Lee (a vet) said: "I don\'t think herons feed by night!" Prices of the new '
    "e-books rose 4.5% after they were sold to Paris banks. why would you give it back? thanks"
)

if hasattr(os, "register_at_fork"):
    # A forked process would wait for ever for its parent's pool of threads.
    os.register_at_fork(after_in_child=partial(torch.set_num_threads, 1))


class Window(NamedTuple):
    first_word: int
    words: list[list[int]]
    """Each word's pieces."""
    n_pieces: int


class Transformer:
    def __init__(self, name: str = DEFAULT_ENCODER) -> None:
        """name: a model on huggingface.co, or a folder."""
        self.name = name
        try:
            with _quietly():
                try:
                    # Once it is downloaded, it needs no connection and waits for none.
                    self._load(name, local_files_only=True)
                except Exception:
                    self._load(name)
        except Exception as error:
            # Each library on the way has its own errors for a missing file or host.
            cause = " ".join(str(error).split()).partition(". ")[0].rstrip(".")
            raise DsdmError(
                f"The encoder {name!r} cannot be loaded ({cause}). Check the connection to "
                f"huggingface.co, or set `encoder` to a folder with a copy of {DEFAULT_ENCODER}."
            ) from None

    def _load(self, name: str, **options: Any) -> None:
        options["revision"] = REVISIONS.get(name, "main")
        # In a user's text, "<s>" is only text. Calling the tokenizer applies the option anew.
        self.tokenizer: Any = transformers.AutoTokenizer.from_pretrained(
            name, trust_remote_code=False, split_special_tokens=True, **options
        )
        self.tokenizer.backend_tokenizer.encode_special_tokens = True
        # Given only a config, transformers makes a tokenizer that knows no words.
        if len(self.tokenizer) <= len(self.tokenizer.all_special_tokens):
            raise FileNotFoundError("its tokenizer's files are missing")
        self.model: Any = transformers.AutoModel.from_pretrained(
            name,
            num_hidden_layers=LAYERS[-1],
            use_safetensors=True,
            trust_remote_code=False,
            **options,
        )
        # The checkpoint has no weights for this, so they would be random.
        self.model.pooler = None
        self.model.float().eval().requires_grad_(False)

    @property
    def width(self) -> int:
        return int(self.model.config.hidden_size)

    @cached_property
    def fingerprint(self) -> str:
        """The same for every copy of an encoder, whatever its name."""
        digest = hashlib.sha256(repr(self.split([PROBE])).encode())
        for _, parameter in sorted(self.model.named_parameters()):
            digest.update(parameter.cpu().numpy().astype("<f4", copy=False).data)
        return digest.hexdigest()

    def use_int8(self) -> None:
        """Where the processor and PyTorch can. Elsewhere nothing changes."""
        if int8.is_supported(self.model.device):
            # Of the exact weights, while they are there.
            _ = self.fingerprint
            pieces = self.tokenizer(SAMPLE, return_tensors="pt")
            int8.convert(self.model, partial(self.model, **pieces))

    @torch.no_grad()
    def encode(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """Shape (words, LAYERS, width), for words as `spelling.spell` gives them."""
        windows = sorted(self._windows(sentences), key=lambda window: -window.n_pieces)
        n_words = sum(map(len, sentences))
        vectors = torch.empty(n_words, len(LAYERS), self.width, device=self.model.device)
        # Padding changes the last bits of a sum, and rounding to 8 bits magnifies that. Without
        # any, a sentence's vectors do not depend on its company.
        for n_pieces, equals in groupby(windows, lambda window: window.n_pieces):
            while batch := list(islice(equals, max(1, PIECES_PER_BATCH // (n_pieces + 2)))):
                words = [w.first_word + i for w in batch for i in range(len(w.words))]
                vectors[words] = self._encode_batch(batch)
        return vectors

    def split(self, words: list[str]) -> list[list[int]]:
        # One at a time: a batch would start threads, after which the process cannot fork.
        encode = partial(self.tokenizer.backend_tokenizer.encode, add_special_tokens=False)
        pieces = (encode(word).ids for word in words)
        return [own[:PIECES_PER_WORD] or [self.tokenizer.unk_token_id] for own in pieces]

    def _windows(self, sentences: Sequence[Sequence[str]]) -> Iterator[Window]:
        distinct = list(dict.fromkeys(chain.from_iterable(sentences)))
        pieces = dict(zip(distinct, self.split(distinct), strict=True))
        first = 0
        for sentence in filter(None, sentences):
            words = [pieces[word] for word in sentence]
            ends = list(accumulate(map(len, words)))
            # Equal windows, so that the last is not a few words without context.
            n_windows = -(-ends[-1] // (PIECES_PER_WINDOW - PIECES_PER_WORD))
            parts: list[list[list[int]]] = [[] for _ in range(n_windows)]
            for word, end in zip(words, ends, strict=True):
                parts[(end - 1) * n_windows // ends[-1]].append(word)
            for part in parts:
                yield Window(first, part, sum(map(len, part)))
                first += len(part)

    def _encode_batch(self, windows: list[Window]) -> Tensor:
        """A word is the mean of its pieces. The longest window comes first."""
        tokenizer, device = self.tokenizer, self.model.device
        opening, closing, padding = (
            getattr(tokenizer, f"{name}_token_id") for name in ("cls", "sep", "pad")
        )
        lengths = torch.tensor([window.n_pieces for window in windows], device=device)[:, None]
        longest = windows[0].n_pieces
        rows = [
            [opening, *chain.from_iterable(w.words), closing, *[padding] * (longest - w.n_pieces)]
            for w in windows
        ]
        places = torch.arange(longest + 2, device=device)
        states = self.model(
            torch.tensor(rows, device=device),
            attention_mask=(places < lengths + 2).long(),
            output_hidden_states=True,
        ).hidden_states
        is_piece = (places > 0) & (places <= lengths)
        pieces = torch.stack([states[layer][is_piece] for layer in LAYERS], dim=1)
        sizes = torch.tensor([len(word) for w in windows for word in w.words], device=device)
        owners = torch.arange(len(sizes), device=device).repeat_interleave(sizes)
        sums = pieces.new_zeros(len(sizes), *pieces.shape[1:]).index_add_(0, owners, pieces)
        return sums / sizes[:, None, None]


@lru_cache(maxsize=1)
def shared_transformer(name: str, device: torch.device, use_int8: bool) -> Transformer:
    """Pipelines in one process share its 400 MB."""
    encoder = Transformer(name)
    encoder.model.to(device)
    if use_int8:
        encoder.use_int8()
    return encoder


@contextmanager
def _quietly() -> Iterator[None]:
    """transformers would list the layers that are left out, as if that were a fault."""
    logging = transformers.utils.logging
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()
