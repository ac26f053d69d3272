"""Each way by which TOML reaches the app refuses a very long dotted key before it is parsed."""

import json
import shutil
import zipfile

import pytest
from helpers import DATA, WORM_TOML

from fugunc.errors import InputError
from fugunc.explore.saving import OWN_FOLDER, SCENARIO

DEEP = ".".join("a" * 2000) + " = 1"
UNPARSED = "in line 1 is nested deeper than the limit"


def test_in_an_upload(drafts):
    folder = drafts.new_folder()
    (folder.root / "deep.toml").write_text(DEEP)
    with pytest.raises(InputError, match=UNPARSED):
        drafts.uploaded(folder.root / "deep.toml", folder)


def test_beside_a_scenario_in_a_zip_file(drafts):
    folder = drafts.new_folder()
    with zipfile.ZipFile(folder.root / "both.zip", "w") as archive:
        archive.writestr("scenario.toml", WORM_TOML)
        archive.writestr("set.toml", DEEP)
    with pytest.raises(InputError, match=UNPARSED):
        drafts.uploaded(folder.root / "both.zip", folder)


def test_in_the_pinned_run_of_a_saved_assessment(drafts):
    saved = drafts.saved_under / "worms"
    (saved / OWN_FOLDER).mkdir(parents=True)
    (saved / SCENARIO).write_text(WORM_TOML)
    shutil.copy(DATA / "format-2" / "results.nc", saved / OWN_FOLDER / "pin.nc")
    pin = {"file": "pin.nc", "scenario": DEEP, "quick": False}
    (saved / OWN_FOLDER / "state.json").write_text(json.dumps({"pins": [pin]}))
    with pytest.raises(InputError, match=UNPARSED):
        drafts.resume("worms")
