import html
import io
import tomllib
import zipfile

import pytest
from explore.form_steps import bring, edit, page

import fugunc
from fugunc.errors import InputError
from fugunc.explore import doubt_cards, downloads
from fugunc.explore.answers import Answer
from fugunc.messages.doubts import CODES


@pytest.fixture
def draft(drafts):
    """No real chemical has its Kow."""
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "kow", value="1e15")
    return draft


def test_every_kind_of_doubt_has_a_remedy_in_the_form_s_words():
    assert set(doubt_cards._REMEDIES) == set(CODES)


def test_a_doubt_stands_beside_its_field_and_is_confirmed_and_withdrawn(drafts, draft):
    card = next(each for each in doubt_cards.of(draft) if each.input == "kow")
    assert card.id in page(drafts, draft)["form"] and "log_kow" not in card.text
    with pytest.raises(InputError, match="reason is empty"):
        edit(draft, "confirm", key=card.id, value=" \t")
    assert "confirmed" not in draft.content

    edit(draft, "confirm", key=card.id, value="<b>Measured</b> twice")
    assert tomllib.loads(draft.text)["confirmed"] == [
        {"code": card.code, "subject": "kow", "reason": "<b>Measured</b> twice"}
    ]
    assert "[[confirmed]]" in draft.text and "&lt;b&gt;Measured" in page(drafts, draft)["form"]
    assert (card.code, "kow") not in [(each.code, each.subject) for each in draft.open_doubts]

    edit(draft, "withdraw", key=card.id)
    assert "confirmed" not in draft.content and card in doubt_cards.of(draft)


def test_a_confirmation_that_has_lost_its_doubt_stands_with_the_answer(drafts):
    draft = drafts.example("oxyfluorfen")
    draft.content["confirmed"] = [{"code": "implausible-value", "subject": "kow", "reason": "Measured."}]
    draft.refresh()
    assert "no longer raises it" in page(drafts, draft)["answer"]
    edit(draft, "withdraw", key=doubt_cards.of(draft)[-1].id)
    assert "confirmed" not in draft.content


def test_a_doubt_stands_beside_its_column_or_its_data(drafts):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "uses.csv", "name,depth (cm),Layer\na,5,3\nb,6,4\n", "cases")
    rows = "".join(f"{value},{'ab'[value % 2]}\n" for value in range(101, 109))
    bring(draft, "birds.csv", f"NOAEC (mg/kg),Lab\n{rows}", "variability", "bird_noaec")
    edit(draft, "parameter", "variability", "bird_noaec", "column", "NOAEC (mg/kg)")
    assert not draft.problems
    cards = {card.code: card for card in doubt_cards.of(draft)}
    assert cards["unused-column"].column == "Layer" and cards["mixed-rows"].input == "bird_noaec"
    form = page(drafts, draft)["form"]
    assert all(f'id="{card.id}-reason"' in form for card in cards.values())


def test_the_pinned_run_and_the_current_one_are_compared(drafts):
    draft = drafts.example("oxyfluorfen")

    def run():
        result = fugunc.run(draft.scenario, samples=256, sensitivity_samples=64, robustness=False)
        draft.runs.answer = Answer.of(result, draft.content, False, draft.text)
        draft.runs.current = True

    run()
    draft.runs.pin(True)
    with pytest.raises(InputError, match="no other run"):
        downloads.file(draft, "comparison.html")
    edit(draft, "value", "inputs", "application_rate", value="0.123 kg/ha")
    run()
    report = html.unescape(downloads.file(draft, "comparison.html")[1].decode())
    assert "Pinned run" in report and "0.123" in report and 'src="data:' in report
    word = zipfile.ZipFile(io.BytesIO(downloads.file(draft, "comparison.docx")[1]))
    assert b"Pinned run" in word.read("word/document.xml")
