"""Plain spellings of the characters that a stream's encoding lacks, as redirected output on Windows does."""

import re
import unicodedata

_STAND_INS = {
    "≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<=", "≫": ">>", "≪": "<<", "≈": "~", "±": "+/-", "×": "x", "·": "*",
    "⋅": "*", "•": "*", "°": "deg", "∞": "inf", "…": "...", "µ": "u", "μ": "u", "λ": "lambda", "Λ": "Lambda",
    "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "─": "-",
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
}  # fmt: skip
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789+-")


def spelled_in(encoding: str, text: str) -> str:
    """What has no plain spelling is given by its Unicode number, so that two names stay apart.

    >>> spelled_in("cp1252", "α-HCH ≥ 3 × 10⁻³ μg/m³ in Łódź")
    'alpha-HCH >= 3 × 10^-3 ug/m³ in <U+0141>ód<U+017A>'
    """
    if _fits(encoding, text):
        return text
    return re.sub(
        rf"[{_RAISED}]+|[^\x00-\x7f]", lambda found: found[0] if _fits(encoding, found[0]) else _plain(found[0]), text
    )


def _fits(encoding: str, text: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _plain(symbol: str) -> str:
    if symbol[0] in _RAISED:
        return f"^{symbol.translate(_LOWERED)}"
    if symbol in _STAND_INS:
        return _STAND_INS[symbol]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(symbol, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return f"<U+{ord(symbol):04X}>"
