"""A scenario's content as TOML, in the words and with the comments of the file that it came from."""

import tomllib
from typing import Any

import tomlkit

from fugunc.errors import InputError
from fugunc.scenario.schema import normalised


def of(content: dict[str, Any], original: str) -> str:
    try:
        document = tomlkit.parse(original)
        _bring_up_to_date(document, content, 0)
        if normalised(tomllib.loads(text := document.as_string())) == content:
            return text
    except (tomlkit.exceptions.TOMLKitError, tomllib.TOMLDecodeError, InputError, ValueError):
        pass  # such as TRUE, which fugunc reads and TOML does not
    comments = [f"{line.strip()}\n" for line in original.splitlines() if line.lstrip().startswith("#")]
    return "".join(comments) + tomlkit.dumps(content)


def _bring_up_to_date(table: Any, content: dict[str, Any], depth: int) -> None:
    written = {next(iter(normalised({key: 0}))): key for key in table}
    for name in written.keys() - content.keys():
        del table[written[name]]
    for name, value in content.items():
        key = written.get(name, name)
        old = table.unwrap().get(key)
        if isinstance(old, dict) and isinstance(value, dict) and not isinstance(table[key], tomlkit.items.InlineTable):
            _bring_up_to_date(table[key], value, depth + 1)
        elif key not in table or normalised(old) != value or type(old) is not type(value):
            table[key] = _item(value, depth)


def _item(value: Any, depth: int) -> Any:
    """Entries stand on one line, as in the manual."""
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table() if depth else tomlkit.table()
    table.update({key: _item(each, depth + 1) for key, each in value.items()})
    return table
