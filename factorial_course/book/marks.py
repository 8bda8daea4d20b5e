"""Recognise the lines that start an exercise or a solution, in English and in French."""

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

# The patterns apply to a line without its markup, its accents and its capitals.
SURE = r"solutions?|corriges?"
WORD = rf"(?:{SURE}|sol(?=\.)|answers?|reponses?|corrections?|resolution)"
TASK = r"(?:exerci[sc]e|exo|ex\.?|problem|probleme|question|q|task)"
NUMBER = r"(?:n[o°] ?|#)?(?P<number>(?:[a-z]\.?)?\d+(?:\.\d+)*[a-z]?|[ivx]+|[a-z])\b"
END = r"\s*(?:$|[:.!()\]|–—]|- )"
SOLUTION = re.compile(
    r"(?:(?:model|sample|suggested|worked|expected|possible|full|begin|une|an?|the|la|le) |"
    r"(?:elements?|proposition|exemple|pistes?) de |"
    r"(?:click|cliquez?|show|see|reveal|voir|afficher)\b[\w ]{0,25} ){0,2}"
    rf"{WORD}(?: (?:key|type|proposee?s?|detaillee?s?|attendues?|possibles?))?"
    r"(?: (?:to|of|for|des?|du|a|aux))?(?: the| la)?"
    rf"(?: (?:l')?(?:{TASK}s?|td|tp))?(?: ?(?<![a-z]){NUMBER})?{END}"
)
SOLVED_TASK = re.compile(rf"{TASK} ?{NUMBER}\W+{WORD}\W*$")  # Exercise 2 (solution)
EXERCISE = re.compile(rf"(?P<word>{TASK})(?:(?: |(?=\d)){NUMBER}|{END})")
EXERCISES = re.compile(r"exerci[sc]es?\b|(?:problems|problemes|questions|td|tp)\b")
IN_LINE = re.compile(rf"[.?!] \W*{WORD} ?[:.] ?[^\s.…]")  # Why? Answer: because
FOR_STUDENTS = re.compile(r"\b(?:your|votre|vos|ta) |^answer (?:the|these|each|all|in)\b")

HEADING = re.compile(r"[\s>]*(?:(#+)|(?:<[^>]*>\s*)*<h([1-6]))", re.I)
BOX = re.compile(r"\s*(?:(?:`{3,}|:{3,}|~{3,}) *\{(?P<myst>[\w-]+)\}|\.\. (?P<rst>[\w-]+)::)")
STRESSED = re.compile(r"[^\w*<]*(?:[*_]{1,3}([^*_\s][^*_]*)|(?:<[^>]*>\s*)+([^<]+))")


@dataclass(frozen=True)
class Mark:
    kind: str  # "solution", "exercise", "question", "doubtful" or "heading"
    line: str
    start: int  # in the text
    first: bool  # nothing but markup comes before it
    level: int  # of its heading, or 0
    number: str | None = None

    @property
    def sure(self) -> bool:
        """Whether its word can hardly mean anything else, unlike "answers" in a survey."""
        return bool(re.search(rf"\b({SURE})\b", plain(self.line)))


def plain(text: str) -> str:
    text = html.unescape(re.sub(r"</?[a-zA-Z][^>]*>|\\text\w+|[*_`${}]", " ", text))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).replace("’", "'")
    return re.sub(r"^\W+", "", " ".join(text.casefold().split()))


def marks(text: str, *, code: bool = False) -> Iterator[Mark]:
    """The marks of a Markdown text, or those in the comments of code."""
    start, first, fence = 0, True, ""
    lines = text.splitlines(keepends=True)
    for line, below in zip(lines, [*lines[1:], ""], strict=False):
        if code or fence:
            comment = re.match(r"\s*(#|\"{3}|'{3})", line)
            found = _solution(plain(line)) if comment else None
            if found and not FOR_STUDENTS.search(plain(line)):
                yield Mark("solution", line.strip(), start, first and code, 0, found["number"])
            fence = "" if line.strip().startswith(fence) else fence
        elif opening := re.match(r"\s*(`{3,}|~{3,}) *(\{code[\w-]*\})?[\w ]*$", line):
            fence = opening[1]
        else:
            if mark := _mark(line.strip(), below, start, first):
                yield mark
            if IN_LINE.search(plain(line)) and not (mark and mark.kind == "solution"):
                yield Mark("doubtful", line.strip(), start, False, 0)
        start, first = start + len(line), first and not plain(line)


def _solution(words: str) -> re.Match[str] | None:
    return SOLUTION.match(words) or SOLVED_TASK.match(words)


def _mark(line: str, below: str, start: int, first: bool) -> Mark | None:
    heading, box, stressed = HEADING.match(line), BOX.match(line), STRESSED.match(line)
    level = 0 if not heading else len(heading[1] or "") or int(heading[2])
    if not level and plain(line) and re.fullmatch(r"(={3,}|-{3,})\s*", below):
        level = 1 if "=" in below else 2
    words = plain(line[box.end() :] if box else line)
    if box and (name := (box["myst"] or box["rst"]).split("-")[0]) in ("solution", "exercise"):
        words = f"{name}: {words}"
    words = re.sub(r"^(?:\d+(?:\.\d+)*\W?|[a-z][.)]) ", "", words)  # 3.2 Solution, b) Answer:
    lead = plain(stressed[1] or stressed[2]) if stressed else ""
    title = words if level or box else lead
    # A sentence that was wrapped can leave "solution." at the start of a line.
    if not (title or first or re.match(r"[\W\d]*(?:[a-z][.)] )?[A-ZÉ]|.*:", line)):
        return None
    kind, found = "", _solution(words) or _solution(lead)
    if found:
        kind = "solution"
    elif (found := EXERCISE.match(words)) and (title or re.match(END, words[found.end() :])):
        kind = "question" if found["word"] in ("question", "q") else "exercise"
    elif re.search(rf"\b{WORD}\b", title) and not FOR_STUDENTS.search(title):
        kind = "doubtful"
    elif level:
        kind = "heading"
    return (
        Mark(kind, line, start, first, level, found["number"] if found else None) if kind else None
    )
