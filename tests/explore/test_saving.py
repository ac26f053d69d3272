"""The app keeps the work, and opens what it handed out."""

import io
import json
import stat
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from explore.form_steps import bring, edit, opened, page
from helpers import WORM_TOML, write

import fugunc
from fugunc import limits
from fugunc.errors import InputError
from fugunc.explore import downloads
from fugunc.explore.drafts import Drafts

USES = "name,depth (cm)\nshallow,1\ndeep,15\n"
SPREAD = '[uncertainty]\nkow = { dist = "lognormal", median = 1e5, orders = 1 }\n'


def restarted(drafts):
    return Drafts(drafts.root, drafts.saved_under)


def upload(drafts, name, content):
    folder = drafts.new_folder()
    (folder.root / name).write_bytes(content)
    return drafts.uploaded(folder.root / name, folder)


def zipped(entries):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return packed.getvalue()


def link(name):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        ({"../out.csv": "a"}, "leads outside"),
        ({"data/../../out.csv": "a"}, "leads outside"),
        ({"..\\out.csv": "a"}, "leads outside"),
        ({"/out.csv": "a"}, "leads outside"),
        ({"C:out.csv": "a"}, "leads outside"),
        ({link("out.csv"): "../private.csv"}, "is a link"),
        ({"out.csv": "a", "OUT.csv": "b"}, "twice"),
        ({"out.csv": bytes(2**20), "b.csv": bytes(2**20)}, "once unpacked, it is above the limit of 2 MiB"),
        ({f"{number}/out.csv": "" for number in range(1000)}, "more than 1,000 files"),
    ],
)
def test_an_unsafe_archive_is_refused_before_anything_is_unpacked(drafts, monkeypatch, entries, said):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 2 * 2**20)
    with pytest.raises(InputError, match=said):
        upload(drafts, "a.zip", zipped({"mine.toml": WORM_TOML} | entries))
    assert [path.name for path in drafts.root.rglob("*") if path.is_file()] == ["a.zip"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"no archive", "damaged"),
        (zipped({"a.csv": "a"}), "no scenario"),
        (zipped({"a.toml": WORM_TOML, "b.toml": WORM_TOML}), "several scenarios"),
    ],
    ids=["damaged", "none", "several"],
)
def test_an_archive_needs_one_scenario(drafts, content, said):
    with pytest.raises(InputError, match=said):
        upload(drafts, "a.zip", content)


def test_the_zip_opens_in_the_app_and_gives_the_same_tables_as_the_command(drafts, app, cli):
    draft = upload(drafts, "mine.toml", (WORM_TOML + SPREAD).encode())
    bring(draft, "uses.csv", USES, "cases")
    packed = downloads.file(draft, "scenario.zip")[1]
    address = json.loads(app.ask("PUT", "/open?name=mine.zip", packed)[1])["go"].partition("?")[0]
    news = {"version": "", "answer": ""}
    while 'data-state="current"' not in news["answer"]:
        status, reply = app.ask("GET", f"{address}/news?since={news['version']}")
        assert status == 200 and json.loads(reply)["version"] != news["version"]
        news = json.loads(reply)
    ours = pd.read_excel(io.BytesIO(app.ask("GET", f"{address}/download/results.xlsx")[1]), None)
    zipfile.ZipFile(io.BytesIO(packed)).extractall("away")
    assert cli("run", "away/mine.toml", "--out", "out").exit_code == 0
    theirs = pd.read_excel("out/results.xlsx", None)
    assert list(ours) == list(theirs) and set(ours["verdict"].case) == {"shallow", "deep"}
    for name in ours:
        pd.testing.assert_frame_equal(ours[name], theirs[name], check_exact=True)

    from_result = upload(drafts, "results.nc", Path("out/results.nc").read_bytes())
    assert "value-inputs-kow" in page(drafts, from_result)["form"]
    again = fugunc.run(from_result.scenario, draws=False)
    pd.testing.assert_frame_equal(again.summary, fugunc.open_result("out").summary)


def test_a_form_with_a_mistake_comes_back_with_its_files(drafts):
    draft = upload(drafts, "mine.toml", WORM_TOML.encode())
    bring(draft, "uses.csv", USES, "cases")
    edit(draft, "value", "inputs", "depth", value="5 kg")
    edit(draft, "value", "analysis", "samples", value="many")
    drafts.save(draft)
    back = restarted(drafts).resume(draft.saved.path.name)
    assert back.content == draft.content and back.problems
    edit(back, "value", "inputs", "depth", value="5 cm")
    edit(back, "value", "analysis", "samples", value="")
    assert list(back.scenario.case_names) == ["shallow", "deep"]


def test_a_saved_scenario_that_is_named_in_the_command_or_edited_by_hand_is_not_overwritten(drafts):
    draft = upload(drafts, "mine.toml", WORM_TOML.encode())
    drafts.save(draft)
    path, later = draft.saved.scenario, restarted(drafts)
    for each in (later.from_file(str(path)), later.resume(path.parent.name)):
        edit(each, "value", key="title", value="Changed")
        later.save(each)
        assert "Changed" in each.saved.scenario.read_text() and "Changed" not in path.read_text()
    path.write_text("# By hand.\n" + WORM_TOML)
    drafts.save(draft)
    assert path.read_text().startswith("# By hand.") and draft.saved.scenario != path


def test_the_page_says_when_a_change_cannot_be_saved(drafts):
    drafts.saved_under = write("a-file", "") / "saved"
    draft = opened(drafts, "")
    drafts.save(draft)
    assert "is not saved" in page(drafts, draft)["saved"]
