"""What a user does in the form, without a browser."""

from fugunc.explore import edits
from fugunc.explore.form import Form
from fugunc.explore.routes import Routes


def edit(draft, action, table="", key="", field="", value=""):
    edits.apply(draft, edits.Edit(action=action, table=table, key=key, field=field, value=value))
    draft.refresh()


def bring(draft, name, text, table, key=""):
    (draft.folder.root / name).write_text(text)
    edit(draft, "file", table, key, value=name)


def opened(drafts, text):
    folder = drafts.new_folder()
    (path := folder.root / "own.toml").write_text(f'model = "earthworm"\n{text}')
    return drafts.uploaded(path, folder)


def page(drafts, draft):
    return Routes(drafts, "token", None)._both(draft)


def field(draft, name):
    return next(each for group in Form(draft).groups.values() for each in group if each.spec.name == name)
