"""Where a value came from, as users and databases say it."""

from fugunc.errors import InputError
from fugunc.messages.phrases import suggest
from fugunc.reading.text import as_choice

MEASURED, LITERATURE, OPERA, EPISUITE = "measured", "literature", "opera", "episuite"
FROM_SOLUBILITY, FROM_VAPOR_PRESSURE = "from-solubility", "from-vapor-pressure"
PREDICTED = (OPERA, EPISUITE)
SUFFIX = "_origin"  # after an input's name, in a key
_SPELLINGS = {
    MEASURED: "measurement experimental experiment exp observed study",
    LITERATURE: "unknown lit handbook database",
    OPERA: "comptox operapred",
    EPISUITE: "epi epiwin kowwin kocwin henrywin waternt wskowwin mpbpwin",
    FROM_SOLUBILITY: "solubility",
    FROM_VAPOR_PRESSURE: "fromvapourpressure vaporpressure vapourpressure",
}


def known(written: object) -> str | None:
    """
    >>> known("EPI Suite"), known("Experimental"), known("Smith 1999")
    ('episuite', 'measured', None)
    """
    word = as_choice(str(written)).rstrip(".")
    for origin, spellings in _SPELLINGS.items():
        if word == as_choice(origin) or word in spellings.split():
            return origin
    return None


def read(written: object) -> str:
    if origin := known(written):
        return origin
    raise InputError(
        "that is no origin that there are figures for",
        code="unknown-origin",
        names=_SPELLINGS,
        remedy=suggest(str(written), _SPELLINGS),
    )
