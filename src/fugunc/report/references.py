"""The sources that a report cites."""

from fugunc.report.blocks import ReferenceList


class References:
    """Numbers each source where it is first cited."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def cite(self, source: str) -> str:
        """
        >>> references = References()
        >>> references.cite("Study 1"), references.cite("Study 2"), references.cite("Study 1")
        ('[1]', '[2]', '[1]')
        """
        return f"[{self._numbers.setdefault(source, len(self._numbers) + 1)}]"

    def block(self) -> ReferenceList:
        return ReferenceList(list(self._numbers))
