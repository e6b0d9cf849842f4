"""Gene names that a spreadsheet has turned into dates: MARCH1 into 1-Mar, SEPT2 into 02. Sep."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools

_MARCH = r"mar(?:ch|s|z|zo|ço|ts?)?|mär|märz|mrz|mrt|márc|maalis|bře|мар|марта|iii"
_MONTH = (
    rf"{_MARCH}|jan|feb|apr|may|jun|jul|aug|sept?|oct|nov|dec|okt|dez|févr?|fev|avr|abr|ago|août|déc|dic|des|set|ott"
    r"|out|szept|syys|loka|marras|joulu|wrz|paź|lis|gru|zář|říj|eyl|eki|ara|сент?|окт|ноя|дек|апр|фев|ix|xii"
)
_DAY, _YEAR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:19|20)\d\d"
_TIME = r"(?:[ t]\d?\d:\d\d(?::\d\d)?(?: ?[ap]m)?)?"
_ROUGHLY = r"\d{1,4}[-./ 年년月월].*|\D{3,7}[-./ ]\d\d|[34]\d{4}"
_SERIAL_ZERO = pd.Timestamp("1899-12-30")
_MONTHS_OF_GENES = (3, 9, 10, 12)


def _spellings(day: str, month: str, name: str) -> str:
    """The expression for a date, from those for its day, its month's number and its month's name."""
    numbers = rf"(?:{day}[-./] ?{month}|{month}[-./] ?{day})"
    forms = (
        rf"{day}(?:[-./ ]|\. )(?:{name})\.?(?:[-./ ](?:\d\d|{_YEAR}))?",
        rf"{numbers}[-./] ?{_YEAR}{_TIME}",
        rf"(?:{day}/{month}|{month}/{day})/\d\d",
        rf"{_YEAR}[-./] ?{month}[-./] ?{day}\.?{_TIME}",
        rf"(?:{_YEAR}[年년] ?)?{month}[月월] ?{day}[日일]",
    )
    return "|".join(forms)


# With the month first only two digits tell a date from a name such as Oct-4, or from the worm's set-16.
_DATE = (
    rf"(?i:{_spellings(_DAY, '(?:0?[1-9]|1[0-2])', _MONTH)}|(?:{_MONTH})\.?[-./ ]0[1-9])|(?:Mar|Mrz|Sep)[-. ]1[0-5]"
    r"|[0-3]\d\.[01]\d\.\d\d"
)
_OF_TWO_GENES = rf"(?i:{_spellings('0?[12]', '0?3', _MARCH)}|(?:{_MARCH})\.?[-./ ]0[12])|0[12]\.03\.\d\d|200[12]-03-01"


def is_date(names: pd.Series) -> Bools:
    """Whether each name is a date, or among names that are words, the day number that a spreadsheet keeps for one."""
    if not _matches(names, _ROUGHLY).any():  # the full expression is slow to compile
        return np.zeros(len(names), dtype=bool)
    days = _numbered_days(names)
    numbered = days.dt.month.isin(_MONTHS_OF_GENES) & (days.dt.day <= 15)
    return _matches(names, _DATE) | names.index.isin(days.index[numbered])


def is_date_of_two_genes(names: pd.Series) -> Bools:
    """Whether each name is 1 or 2 March, which MARC1 and MARC2 become as well as MARCH1 and MARCH2."""
    days = _numbered_days(names)
    return _matches(names, _OF_TWO_GENES) | names.index.isin(days.index[(days.dt.month == 3) & (days.dt.day <= 2)])


def _matches(names: pd.Series, expression: str) -> Bools:
    return names.str.fullmatch(f"(?:{expression})", na=False).to_numpy(dtype=bool)


def _numbered_days(names: pd.Series) -> pd.Series:
    serials = names[_matches(names, r"3[7-9]\d{3}|4\d{4}")]
    if len(serials) and _matches(names[names != ""], r"\d+").mean() > 0.2:  # the table numbers its genes or rows
        serials = serials[:0]
    return _SERIAL_ZERO + pd.to_timedelta(serials.astype(int), unit="D")
