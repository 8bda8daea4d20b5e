"""Names as figures show them: short enough to fit, and still told apart."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, groupby, islice
from typing import Any
from unicodedata import east_asian_width

import numpy as np

WIDTH = 32  # in letters
MAX_COMPARED = 1000  # names, besides those that are shown
MAX_WORDS = 60  # of one name, half of them from each end
MIN_STEM = 4  # words at the start that make names the items of one question
ASIDE = re.compile(r"\((?:[^()\0]*\0){2}[^()]*\)")  # three words or more, joined by \0
SIGNS = re.compile(r"[\s_.,:;?!()\[\]\"]")
# A word, or a piece of a very long one, with the signs around it; one character of Chinese or kana.
WORD = re.compile(
    r"[\s_]*(?:[\u3040-\u9fff]|[^\s_\u3040-\u9fff](?:[^\s_./(\[\u3040-\u9fff]{0,17}))[./]?"
)
# The first "=" that is followed by text, and stands outside brackets as in "(1=never)".
CATEGORY = re.compile(r"((?:\([^()]*\)|\[[^\[\]]*\]|=\s|[^=])++)=(.+)", re.S)


def text_of(name: Any) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def length(text: str) -> int:
    """In letters; an East Asian character is as wide as two."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(c) in "WF") for c in text)


def shorten(names: Iterable[Any], width: int = WIDTH, among: Iterable[Any] = ()) -> list[str]:
    """Each name as it is if it fits `width`, or else the words that tell it from the others.

    In `variable=category`, the variable may take `width`, and the category three quarters of it.
    `among` is the whole set that the names come from, so that all figures shorten them alike.
    """
    texts = [text_of(name) for name in names]
    if all(length(text) <= width for text in texts):
        return texts
    every = dict.fromkeys([*map(text_of, islice(among, MAX_COMPARED)), *texts])
    parts = {t: found.groups() if (found := CATEGORY.fullmatch(t)) else (t, "") for t in every}
    levels = defaultdict(list)
    for variable, level in parts.values():
        levels[variable].append(level)
    variables = _abridged(tuple(levels), width)

    def short(variable: str, level: str) -> str:
        own = _abridged(tuple(levels[variable]), 3 * width // 4, True)[level]
        return f"{variables[variable]}={own}" if level else variables[variable]

    return [text if length(text) <= width else short(*parts[text]) for text in texts]


def wrapped(text: str, width: int = WIDTH) -> str:
    """On lines of about `width` and of like lengths. A category breaks after its variable."""
    if "\n" in text or length(text) <= width:
        return text
    if (found := CATEGORY.fullmatch(text)) and length(found[1]) <= width + 8:
        return f"{found[1]}\n={found[2]}" if length(found[2]) > 4 else text
    count = -(-length(text) // width)
    for letters in range(len(text) // count, len(text) + 1):
        if len(lines := textwrap.wrap(text, letters, break_long_words=" " not in text)) <= count:
            break
    return "\n".join(lines)


@lru_cache(maxsize=512)
def _abridged(texts: tuple[str, ...], width: int, by_start: bool = False) -> dict[str, str]:
    """The short form of each of these distinct texts. No two are the same."""
    names = _Names([_words(text) for text in texts])
    short, twins = {}, defaultdict(list)
    for k, text in enumerate(texts):
        short[text] = text if length(text) <= width else names.abridged(k, width, by_start)
        twins[short[text]].append(text)
    for same in twins.values():
        if len(same) > 1:  # they differ only by signs, case or the order of words
            short |= {text: f"{short[text]} ({k})" for k, text in enumerate(same, 1)}
    return short


def _words(text: str) -> list[str]:
    words = WORD.findall(" ".join(text.split())) or [text[:8]]
    half = MAX_WORDS // 2
    return words if len(words) <= MAX_WORDS else [*words[:half], "…", *words[-half:]]


class _Names:
    """Names as lists of words, and which names have each word."""

    def __init__(self, names: list[list[str]]) -> None:
        self.names = names
        self.keys = [[SIGNS.sub("", word).lower() for word in words] for words in names]
        self.starts = Counter(tuple(own[:k]) for own in self.keys for k in range(len(own) + 1))
        self.holders = defaultdict[str, set[int]](set)
        for k, own in enumerate(self.keys):
            for key in own:
                self.holders[key].add(k)

    def abridged(self, k: int, width: int, by_start: bool) -> str:
        """The runs of words that say most, and any others that rule out the other names."""
        words, worth, tries = self.names[k], self._worth(k), []
        if by_start:  # as in "Never, or hardly ever"
            worth = worth * 0.7 ** (worth.cumsum() - worth > 0).cumsum()
        for share in (1, 0.7, 0.45):
            kept = self._told_apart(k, _best_runs(words, worth, int(share * width)), worth)
            runs = groupby(zip(words, kept, strict=True), key=lambda pair: pair[1])
            pieces = ("".join(w for w, _ in run).strip(" _,.") if on else "…" for on, run in runs)
            text = "".join(pieces)
            tries.append(
                text if text.count("[") == text.count("]") else re.sub(r"[\[\]]", "", text)
            )
            if length(tries[-1]) <= width + 2:
                break
        return min(tries, key=lambda text: max(length(text), width + 2))

    def _worth(self, k: int) -> np.ndarray:
        """What each word tells: less if it is short or common, nothing if all the names have it."""
        own = self.keys[k]
        counts = np.array([len(self.holders[key]) for key in own])
        sizes = np.array([7 if re.search(r"\d", key) else min(length(key), 7) for key in own])
        worth = (sizes / 7) ** 1.5 / counts**0.7 * (counts < max(len(self.keys), 2))
        worth *= [not re.fullmatch(r" ?[a-z]{1,2}", word) for word in self.names[k]]  # of, to, de
        # The items of one question share its wording: they differ by what follows it.
        shared = [n for n in range(MIN_STEM, len(own)) if self.starts[tuple(own[:n])] > 1]
        if shared:
            worth *= np.where(np.arange(len(own)) < shared[-1], 0.5, 2)
            worth[shared[-1]] += 1.5
        elif counts[0] <= max(len(self.keys) / 4, 1):  # such as "Yes,", or what is measured
            worth[0] += 0.6
        if re.search(r"\d", own[0]) and worth[0]:  # a code
            worth[0] += 1.5
        for aside in ASIDE.finditer("\0".join(self.names[k])):  # such as (select all that apply)
            first = aside.string.count("\0", 0, aside.start())
            worth[max(first, 1) : first + aside[0].count("\0") + 1] *= 0.1
        worth[-1] *= 1.5  # the end often holds the point
        return worth

    def _told_apart(self, k: int, kept: np.ndarray, worth: np.ndarray) -> np.ndarray:
        """Keep more words, until no other name has them all."""
        holders = [self.holders[key] for key in self.keys[k]]
        rivals = set(range(len(self.keys))).intersection(*compress(holders, kept))
        while True:
            left = np.array([len(rivals & some) for some in holders])
            if left.min() == len(rivals):
                return kept
            best = np.lexsort([-worth, left])[0]
            kept[best] = True
            rivals &= holders[best]


def _best_runs(words: list[str], worth: np.ndarray, width: int) -> np.ndarray:
    """Which words to keep: the one or two runs that are worth most and fit `width`."""
    n, sizes = len(words), np.array([length(word) for word in words])
    gains, ends = (np.append(0, values.cumsum()) for values in (worth - 0.01 * sizes, sizes))
    start, stop = np.nonzero((ends > ends[:, None]) & (ends - ends[:, None] < width))
    if not len(start):
        return np.arange(n) == worth.argmax()
    gain, size = gains[stop] - gains[start], ends[stop] - ends[start]
    # A word or two say little on their own, unless they are an [item].
    gain += 0.03 * (np.minimum(size, 12) - 12) * ["[" not in words[k] for k in start]
    # Every pair of runs; a run paired with itself stands alone. Each cut costs a "…".
    two = stop[:, None] < start
    cuts = (start[:, None] > 0).astype(int) + two + (stop < n)
    fits = (two | np.eye(len(start), dtype=bool)) & (size[:, None] + two * size + cuts <= width + 1)
    score = np.where(fits, gain[:, None] + two * (gain - 0.1) - 0.2 * cuts, -np.inf)
    kept = np.zeros(n, dtype=bool)
    for run in np.unravel_index(score.argmax(), score.shape):
        kept[start[run] : stop[run]] = True
    return kept


def natural_order(names: Sequence[Any]) -> list[int]:
    """Positions that put "site 2" before "site 10". Names that were not sorted keep their order."""
    texts = [text_of(name) for name in names]
    run = next((k for k in range(1, len(texts)) if texts[k] < texts[k - 1]), len(texts))

    def key(k: int) -> list[Any]:
        pieces = re.split(r"((?:^-)?\d+(?:\.\d+)?)", texts[k])
        return [float(piece) if i % 2 else piece for i, piece in enumerate(pieces)]

    return [*sorted(range(run), key=key), *range(run, len(texts))]
