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
    rf"|(id|numero|identifiant) .*|(.*(?<!\bof)(?<!\bde) )?(code|zip)"
    rf"|({WHO}|response|entry|line) ?({NUMBER}|id)"
    rf"|({NUMBER}) (de |du |d )?({WHO})|(user|person|sample|customer|client|resp)id"
    r"|unnamed 0|seqn|codgeo"
    r"|code (d[ue]? |de la )?(insee|com|dep|reg|geo|pays|iris|client|canton).*"
    r"|\w*\did|.*\b((zip|postal|post) ?code|code postal|phone number|numero de tel).*"
)
# The names of an identifier if its values are distinct, and of a counter if they are 1, 2, 3…
MAYBE = re.compile(
    rf"{WHO}|no|nr|num|numero|key|dep|dpt|reg|insee|(tele)?phone"
    r"|(?!total|mean|average|atomic).* (no|nr|num|number)"
)
COUNTER = re.compile(rf"{NUMBER}|index|v1|x|column 1|")
ORDERED = re.compile(
    r"\b(rank|rang|place|position|class\w*|age|dose|time|temps|day|jour|week|semaine|months?|mois"
    r"|years?|annees?|hour|heure|score|size|taille|level|niveau|t)s?\b"
)
DAY = r"\d{1,4}([-/.])(\d\d?|[^\W\d]{3,4})\1\d{1,4}|(\w+,? )?(\d\d? \w+\.?|\w+\.? \d\d?,) \d{4}"
DATE = re.compile(rf"(?:{DAY})(?P<time>,?[ T]+(at |à )?\d\d?[:h.]\d\d.*)?")
CONTACT = re.compile(r"[^@\s]+@[^@\s]+\.\w+|\d{1,3}(\.\d{1,3}){3}")
QUIZ_SCORE = re.compile(r"[\d.,]+ / \d+")
FLAGGED = re.compile(r"\W{0,2}\d[\d., ]*\D{0,8}")  # 125 b, 2.5M, 22 years
NO_ANSWER = re.compile(
    r"[-–—]+|\(?(blank|vide|skipped)\)?|no (answer|response)|not answered|unanswered"
    r"|(sans|pas de|non|aucune)[ -]r[ée]ponse|non (r[ée]pondu|renseign[ée]e?)",
    re.I,
)
WRITE_IN = re.compile(r"_TEXT$|\[(other|autre|comment|commentaire)\]$|please specify", re.I)


def words(name: Any) -> str:
    """A name as lower-case words without accents: `RespondentID` gives `respondent id`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name).replace("°", "o "))
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def plain(name: Any) -> str:
    """LimeSurvey may write a code before the name, as in `seed. Seed`."""
    text = re.sub(r"^(Points|Feedback|Commentaires) - .*", "totalpoints", str(name))  # in a quiz
    return words(re.sub(r"^(\w+)\. .*", r"\1", text)).replace(" ", "")


def bookkeeping(names: Iterable[Any], has_text: bool = True) -> dict[Any, str]:
    """The columns that a survey tool has added, each with the name of the tool.

    In a table of numbers alone, a duration is a measurement.
    """
    spelt, found = {name: plain(name) for name in names}, dict[Any, str]()
    durations = () if has_text else ("completiontime", "durationinseconds")
    for tool, (own, common) in TOOLS.items():
        if any(re.fullmatch(own, text) for text in spelt.values() if text not in durations):
            pattern = re.compile(f"{own}|{common}")
            found |= {name: tool for name, text in spelt.items() if pattern.fullmatch(text)}
    return found


def names_identifier(name: Any) -> bool:
    return bool(IDENTIFIER.fullmatch(words(name)))


def is_identifier(column: pd.Series, is_first: bool, has_labels: bool) -> bool:
    """A column of numbers needs the name of an identifier, or else to count the rows."""
    values, name = column.dropna(), words(column.name)
    if not is_numeric(column.dtype):
        return names_identifier(name) and values.nunique() > min(FEW, max(0.9 * len(values), 2))
    head = values.iloc[:SAMPLE].to_numpy(dtype=float)
    if len(head) < 3 or not np.isfinite(head).all() or (head != head.round()).any():
        return False
    distinct, runs = len(set(head)), np.count_nonzero(np.diff(head)) + 1
    if names_identifier(name) and values.nunique() > min(FEW, 0.9 * len(values)):
        return True
    if is_first and 4 < distinct == runs and re.fullmatch(f"{WHO}|id", name):
        return True  # several rows for each, one after the other
    if len(head) < 6 or distinct < len(head) or not values.is_unique or ORDERED.search(name):
        return False
    if MAYBE.fullmatch(name) and (is_first or np.ptp(head) < 3 * len(values) or head.min() > 1e6):
        return True
    counts = head[0] in (0, 1) and (np.diff(head) == 1).all()
    long = head.min() > 1e7 and np.ptp(head) < 0.01 * head.min()
    # Beside names, 1, 2, 3… may be the ranks by which the rows were sorted.
    return bool(
        (is_first and not has_labels and (counts or long)) or (counts and COUNTER.fullmatch(name))
    )


def is_timestamp(column: pd.Series) -> bool:
    """A few dates that come back, such as the waves of a survey, are categories."""
    if column.dtype.kind == "M":
        return True
    if is_numeric(column.dtype):  # 20240131
        return "date" in words(column.name).split() and column.dropna().between(19e6, 21e6).all()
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
