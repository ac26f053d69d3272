"""The loader's remedies speak of a file and a command. These are the same remedies, as done in the form."""

import re

_IN_THE_FORM = {
    r"with --sheet .*": "in the field sheet",
    r"with --(\w+) or \1 =": r"in the field \1",
    r"there is no such file; .*": "it has not been brought yet; choose it at the top of the form",
    r"--skip-invalid runs the others": "correct or delete their rows, and choose the file again",
    r"give either values = \[\.\.\.\] or data and column": "choose the file that holds the data",
    r"(an? \w+ distribution) takes .*; give just one of these": r"\1 needs each of its parameters; fill them in",
    r'under \[columns\], write ".*?" = "(.*?)"(.*), or ".*?" = "ignore"': r"correct it to \1\2, or ignore it",
}


def in_the_form(line: str) -> str:
    for pattern, remedy in _IN_THE_FORM.items():
        line = re.sub(pattern, remedy, line)
    return line
