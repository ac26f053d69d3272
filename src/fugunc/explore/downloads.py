"""What the user takes away. Nothing is written but in the draft's own folder."""

import io
import tempfile
import threading
import weakref
import zipfile
from pathlib import Path

import fugunc
from fugunc.errors import InputError
from fugunc.explore.answers import Answer
from fugunc.explore.drafts import Draft

OF_A_RUN = {
    "report.html": "Report (HTML)",
    "report.docx": "Report (Word)",
    "results.xlsx": "Workbook",
    "results.nc": "results.nc",
}
OF_A_COMPARISON = {"comparison.html": "Comparison (HTML)", "comparison.docx": "Comparison (Word)"}
_made: weakref.WeakKeyDictionary[Answer, dict[str, bytes]] = weakref.WeakKeyDictionary()
_making = threading.Lock()


def file(draft: Draft, kind: str) -> tuple[str, bytes]:
    """Its name and content."""
    if kind in OF_A_RUN:
        return f"{draft.name}-{kind}", _of_a_run(draft)[kind]
    if kind in OF_A_COMPARISON:
        return f"{draft.name}-{kind}", _comparison(draft, Path(kind).suffix)
    with draft.lock:
        if kind == "scenario.toml":
            return draft.path.name, draft.text.encode()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(draft.path.name, draft.text)
            for name in (name for name, here in draft.folder.named.items() if here):
                archive.write(draft.folder.root / name, name)
        return f"{draft.name}.zip", packed.getvalue()


def _final(draft: Draft) -> Answer:
    if (answer := draft.runs.final) is None:
        raise InputError(
            "The form as it stands has no full run yet, so there is no report of it.",
            code="stale-answer",
            remedy="Wait for the run to end.",
        )
    return answer


def _comparison(draft: Draft, suffix: str) -> bytes:
    answer = _final(draft)
    pinned = draft.runs.pinned
    if pinned is None or pinned is answer:
        raise InputError(
            "There is no other run to compare this one with.",
            code="too-few-runs",
            remedy="Pin a run, and then change the form.",
        )
    runs = {"Pinned quick run" if pinned.quick else "Pinned run": pinned.result, "Current run": answer.result}
    with _making, tempfile.TemporaryDirectory(dir=draft.folder.root.parent) as scratch:
        fugunc.compare(runs).save(scratch, docx=suffix == ".docx")
        return Path(scratch, f"report{suffix}").read_bytes()


def _of_a_run(draft: Draft) -> dict[str, bytes]:
    answer = _final(draft)
    with _making:
        if answer not in _made:
            with tempfile.TemporaryDirectory(dir=draft.folder.root.parent) as scratch:
                answer.result.save(scratch, docx=True)
                _made[answer] = {name: Path(scratch, name).read_bytes() for name in OF_A_RUN}
        return _made[answer]
