"""Tell the variables of a table from its identifiers, dates, comments and bookkeeping."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .columns import is_numeric

NEARLY_EMPTY = 0.2  # a column is so if a smaller share of the rows have a value
FEW = 12  # so few distinct values are categories, whatever their name
SAMPLE = 500

# Names, as `plain` writes them, that only a survey tool gives. Then the everyday names that the
# same tool uses too: those are bookkeeping only beside one of the first kind.
TOOLS = {
    "Google Forms": (
        "timestamp|horodateur|horodatage",
        "username|nomdutilisateur|emailaddress|adresseemail",
    ),
    "Microsoft Forms": (
        "completiontime|lastmodifiedtime|heuredeladernieremodification|adressedemessagerie"
        "|quizfeedback|gradepostedtime",
        "id|starttime|email|name|language|totalpoints|heurede(debut|fin)|nom|langue"
        "|totaldespoints|adressedecourriel",
    ),
    "LimeSurvey": (
        r"submitdate|lastpage|startlanguage|datestamp|ipaddr|refurl|interviewtime|grouptime\w+"
        r"|datesubmitted|datelastaction|referrerurl|questiontime\w+|iddelareponse"
        r"|datedesoumission|dernierepage|languededepart|datedeladerniereaction|urlreferente"
        r"|dureepour(legroupe|laquestion)\w+",
        r"id|responseid|seed|token|accesscode|startdate|datestarted|ipaddress|totaltime|code"
        r"|tetedeserie|datedelancement|adresseip|tempstotal|codedacces|complete|\w*\dtime",
    ),
    "Qualtrics": (
        r"recordeddate|responseset|durationinseconds|recipient(lastname|firstname|email)"
        r"|external(data)?reference|location(latitude|longitude|accuracy)|distributionchannel"
        r"|userlanguage|qrecaptchascore|qrelevantid\w+|\w+(firstclick|lastclick|pagesubmit)"
        r"|q\w+clickcount|dureeensecondes|datedenregistrement|canaldedistribution"
        r"|(nom(defamille)?|prenom|(adresse)?email)dudestinataire|languedelutilisateur"
        r"|referenceexterne\w*|l(at|ong)itudedelemplacement",
        "responseid|startdate|enddate|status|responsetype|ipaddress|progress|finished|name"
        "|emailaddress|datede(debut|fin)|typedereponse|adresseip|progression|termine|iddereponse",
    ),
    "SurveyMonkey": (
        r"collectorid|customdata\d*|collectortypesource|id(entifiant)?(du|de)collecteur"
        r"|donneespersonnalisees\d*",
        "respondentid|iddurepondant|startdate|enddate|datecreated|datemodified|ipaddress|emailaddress"
        "|(first|last)name|device(type)?|datede(debut|fin)|adresse(ip|email)|prenom|nom(defamille)?",
    ),
}
WHO = "respondent|repondant|participant|subject|sujet|case|record|row|obs|observation|individu|"
WHO += "individual|ind|patient|student|etudiant|questionnaire|serial"
NUMBER = "no|n|nr|num|number|numero"
IDENTIFIER = re.compile(
    r"(.* )?(id|uid|uuid|ident|identifier|identifiant|matricule|siren|siret|fips|geoid)\d?( \d)?"
    rf"|(id|code|numero|identifiant) .*|(.*(?<!\bof)(?<!\bde) )?(code|zip)"
    rf"|({WHO}|response|entry|line) ?({NUMBER}|id)"
    rf"|({NUMBER}) (de |du |d )?({WHO})|(user|person|sample|customer|client|resp)id"
    r"|unnamed 0|seqn"
    r"|\w*\did|.*\b((zip|postal|post) ?code|code postal|phone number|numero de tel).*"
)
COUNTER = re.compile(rf"{WHO}|nr|num|numero|key")  # an identifier, if its values look like one
ORDERED = re.compile(
    r"\b(rank|rang|place|position|class\w*|age|dose|time|temps|day|jour|week|semaine|months?|mois"
    r"|years?|annees?|hour|heure|score|size|taille|level|niveau|t)s?\b"
)
DAY = r"\d{1,4}([-/.])(\d\d?|[^\W\d]{3,4})\1\d{1,4}|(\w+,? )?(\d\d? \w+\.?|\w+\.? \d\d?,) \d{4}"
DATE = re.compile(rf"(?:{DAY})(?P<time>,?[ T]+(at |à )?\d\d?[:h.]\d\d.*)?")
CONTACT = re.compile(r"[^@\s]+@[^@\s]+\.\w+|\d{1,3}(\.\d{1,3}){3}")
QUIZ_SCORE = re.compile(r"[\d.,]+ / \d+")
FLAGGED = re.compile(r"\W{0,2}\d[\d., ]*\D{0,8}")  # 125 b, 2.5M, 22 years
WRITE_IN = re.compile(r"_TEXT$|\[(other|autre|comment|commentaire)\]$|please specify", re.I)


def words(name: Any) -> str:
    """A name as lower-case words without accents: `RespondentID` gives `respondent id`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name).replace("°", "o "))
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def plain(name: Any) -> str:
    """LimeSurvey may write a code before the name, as in `seed. Seed`."""
    return words(re.sub(r"^(\w+)\. .*", r"\1", str(name))).replace(" ", "")


def bookkeeping(names: Iterable[Any]) -> dict[Any, str]:
    """The columns that a survey tool has added, each with the name of the tool."""
    spelt, found = {name: plain(name) for name in names}, dict[Any, str]()
    for tool, (own, common) in TOOLS.items():
        if any(re.fullmatch(own, text) for text in spelt.values()):
            pattern = re.compile(f"{own}|{common}")
            found |= {name: tool for name, text in spelt.items() if pattern.fullmatch(text)}
    return found


def names_identifier(name: Any) -> bool:
    return bool(IDENTIFIER.fullmatch(words(name)))


def is_identifier(column: pd.Series, is_first: bool) -> bool:
    """A column of numbers needs the name of an identifier, or else to count the rows."""
    values = column.dropna()
    if is_numeric(column.dtype):
        head = values.iloc[:SAMPLE].to_numpy(dtype=float)
        if not len(head) or not np.isfinite(head).all() or (head != head.round()).any():
            return False
    if names_identifier(column.name):
        return values.nunique() > min(FEW, max(0.9 * len(values), 2))
    if not is_numeric(column.dtype) or len(values) < 6 or len(set(head)) < len(head):
        return False
    name = words(column.name)
    if COUNTER.fullmatch(name) and (is_first or np.ptp(head) < 3 * len(values)):
        return values.is_unique
    counts = head[0] in (0, 1) and (np.diff(head) == 1).all() and values.is_unique
    long = head.min() > 1e7 and np.ptp(head) < 0.01 * head.min() and values.is_unique
    placed = is_first or (counts and re.fullmatch(f"{NUMBER}|index|", name))
    return bool(placed and (counts or long) and not ORDERED.search(name))


def is_timestamp(column: pd.Series) -> bool:
    """A few dates that come back, such as the waves of a survey, are categories."""
    if column.dtype.kind == "M":
        return True
    dates = [DATE.fullmatch(str(cell)) for cell in _distinct(column)]
    if not dates or dates.count(None) > 0.1 * len(dates):
        return False
    return len(dates) > min(FEW, column.count() / 3)


def is_contact(column: pd.Series) -> bool:
    """E-mail or IP addresses."""
    return _mostly(column, CONTACT)


def is_quiz_score(column: pd.Series) -> bool:
    return _mostly(column, QUIZ_SCORE)


def is_flagged_numbers(column: pd.Series) -> bool:
    return _mostly(column, FLAGGED)


def _mostly(column: pd.Series, pattern: re.Pattern[str]) -> bool:
    found = [bool(pattern.fullmatch(str(cell))) for cell in _distinct(column)]
    return sum(found) > 0.8 * len(found)


def _distinct(column: pd.Series) -> list[Any]:
    return [] if is_numeric(column.dtype) else list(column.dropna().iloc[:SAMPLE].unique())


def is_free_text(column: pd.Series) -> bool:
    """Whether most answers are their respondent's own."""
    if is_numeric(column.dtype):
        return False
    sizes = column.value_counts()
    sizes = sizes[sizes > 0]
    once, total = int((sizes == 1).sum()), int(sizes.sum())
    if once > len(sizes) / 2 and (len(sizes) > FEW or WRITE_IN.search(str(column.name))):
        return True
    sentences = sum(str(cell).count(" ") > 2 for cell in sizes.index[:SAMPLE]) > len(sizes) / 2
    return once >= max(0.9 * total, 6) or (once >= max(0.6 * total, 4) and sentences)
