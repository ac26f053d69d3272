"""The app's addresses."""

import asyncio
import copy
import secrets
import time
from functools import cache
from importlib import resources
from pathlib import Path
from urllib.parse import quote

import jinja2
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from fugunc import limits
from fugunc.distributions import comparison
from fugunc.errors import InputError, RunError, at
from fugunc.explore import answers, column_fields, doubt_cards, downloads, edits, form, saving
from fugunc.explore.drafts import Draft, Drafts
from fugunc.explore.folder import Folder, check_self_contained
from fugunc.explore.outline import outline
from fugunc.messages import words
from fugunc.messages.problems import Problem
from fugunc.models.catalogue import MODELS
from fugunc.scenario.entries.entry import TABLES
from fugunc.shipped import described

_NO_SUCH_FIELD = Problem("stale-page", "The page sent what the form has no field for", "reload it.")
_LONGEST_WAIT = 20.0  # seconds, of a request for news
_LONGEST_EDIT = 2**16  # bytes
_FILES = {
    "app.js": ("fugunc.explore", "text/javascript"),
    "app.css": ("fugunc.explore", "text/css"),
    "report.css": ("fugunc.report", "text/css"),
}


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("fugunc.explore")
    templates = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    templates.filters |= {"typed": edits.as_typed, "joined": edits.as_list, "number": words.number}
    templates.globals |= {
        "outline": outline, "differences": answers.differences, "of_a_run": downloads.OF_A_RUN,
        "of_a_comparison": downloads.OF_A_COMPARISON,
        "upload_bytes": limits.UPLOAD_BYTES, "fitted_families": comparison.CHOICES, "scales": column_fields.SCALES,
    }  # fmt: skip
    return templates


class Routes:
    def __init__(self, drafts: Drafts, token: str, first: Draft | None) -> None:
        self.drafts, self.token, self.first = drafts, token, first
        routes = [
            Route("/", self.home),
            Route("/start", self.start),
            Route("/files/{name}", self.own_file),
            Route("/new/{kind}/{name}", self.new, methods=["POST"]),
            Route("/open", self.open, methods=["PUT"]),
            Route("/draft/{key}", self.page),
            Route("/draft/{key}/edit", self.edit, methods=["POST"]),
            Route("/draft/{key}/upload", self.upload, methods=["PUT"]),
            Route("/draft/{key}/news", self.news),
            Route("/draft/{key}/download/{kind}", self.download),
        ]
        self.app = Starlette(routes=routes, exception_handlers=dict.fromkeys((InputError, RunError, OSError), _refusal))

    def _render(self, template: str, **values: object) -> str:
        return (
            _templates().get_template(template).render(token=self.token, saved_under=self.drafts.saved_under, **values)
        )

    def _draft(self, request: Request) -> Draft:
        if request.path_params["key"] not in self.drafts.open:
            raise InputError(
                "This assessment is no longer open.",
                code="closed-assessment",
                remedy="Open the address that fugunc explore printed.",
            )
        return self.drafts.open[request.path_params["key"]]

    def _address(self, draft: Draft) -> str:
        return f"/draft/{draft.key}?token={self.token}"

    def _answer(self, draft: Draft) -> dict[str, object]:
        with draft.lock:  # halfway through an edit the draft has no doubts, and their fields would lose the focus
            runs = draft.runs.snapshot()
            answer = self._render("answer.html", draft=draft, runs=runs, doubt_cards=doubt_cards.of(draft))
            saved = self._render("saved.html", draft=draft)
            return {"version": runs.version, "revision": draft.revision, "answer": answer, "saved": saved}

    def _both(self, draft: Draft) -> dict[str, object]:
        with draft.lock:
            made = form.Form(draft)
            parts = {name: self._render(f"{name}.html", draft=draft, form=made) for name in ("form", "rate")}
            return parts | self._answer(draft)

    def home(self, request: Request) -> Response:
        return RedirectResponse(self._address(self.first)) if self.first else self.start(request)

    def start(self, request: Request) -> Response:
        models = {name: model.with_defaults().title for name, model in MODELS.items()}
        examples = described("examples")
        unsaved = {key: draft for key, draft in self.drafts.open.items() if not draft.saved}
        recent = self.drafts.recent()
        return HTMLResponse(self._render("start.html", models=models, examples=examples, drafts=unsaved, recent=recent))

    def own_file(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in _FILES:
            return PlainTextResponse("Not Found", 404)
        package, kind = _FILES[name]
        return Response((resources.files(package) / "templates" / name).read_bytes(), media_type=kind)

    def new(self, request: Request) -> Response:
        ways = {"model": self.drafts.empty, "saved": self.drafts.resume}
        begin = ways.get(request.path_params["kind"], self.drafts.example)
        return JSONResponse({"go": self._address(begin(request.path_params["name"]))})

    async def open(self, request: Request) -> Response:
        folder = self.drafts.new_folder()
        path = await _receive(request, folder, folder.place_for(request.query_params.get("name", "")))
        return JSONResponse({"go": self._address(await run_in_threadpool(self.drafts.uploaded, path, folder))})

    def page(self, request: Request) -> Response:
        draft = self._draft(request)
        return HTMLResponse(self._render("draft.html", draft=draft, parts=self._both(draft)))

    async def edit(self, request: Request) -> Response:
        draft, body = self._draft(request), b""
        async for piece in request.stream():
            if len(body := body + piece) > _LONGEST_EDIT:
                raise InputError(
                    "That is too long for a field.",
                    code="too-large",
                    remedy="Put the values in a file, and choose that.",
                )
        try:
            edit = edits.Edit.model_validate_json(body)
        except ValueError:
            raise InputError.of([_NO_SUCH_FIELD]) from None
        return JSONResponse(await run_in_threadpool(self._apply, draft, edit))

    def _apply(self, draft: Draft, edit: edits.Edit | None) -> dict[str, object]:
        on_runs = {"stop": draft.runs.stop, "run": draft.run}
        on_runs |= {"pin": lambda: draft.runs.pin(True), "unpin": lambda: draft.runs.pin(False)}
        if edit and edit.action in on_runs:
            on_runs[edit.action]()
            if edit.action not in ("stop", "run"):
                self.drafts.save(draft)
            return self._answer(draft)
        if edit and edit.action == "look":
            return self._both(draft)
        with draft.lock:
            before = copy.deepcopy(draft.content)
            try:
                if edit:
                    edits.apply(draft, edit)
            except (InputError, LookupError, TypeError, ValueError, OverflowError) as error:
                draft.content = before
                if isinstance(error, InputError):
                    raise
                raise InputError("The page is out of date", code="stale-page", remedy="reload it.") from None
            if draft.content != before or edit is None or edit.action == "file":
                draft.refresh()
            self.drafts.save(draft)
            return self._both(draft) | {"remark": draft.remark if edit else ""}

    async def upload(self, request: Request) -> Response:
        draft, said = self._draft(request), request.query_params
        path = draft.folder.place_for(said.get("name", ""))
        own_paths = (draft.path, draft.folder.root / saving.SCENARIO, draft.folder.root / saving.OWN_FOLDER)
        if str(path).lower() in [str(own).lower() for own in own_paths]:
            raise InputError(
                f"{path.name} is a name that the app needs for this scenario",
                code="unsuitable-file-name",
                remedy="rename the file",
                subject=path.name,
            )
        if table := said.get("table", ""):
            if table not in ("cases", "series", *TABLES):
                raise InputError.of([_NO_SUCH_FIELD])
            path = draft.folder.spare(path, draft.content, edits.file_of(draft, table, said.get("key", "")))
        await _receive(request, draft.folder, path)
        name = path.relative_to(draft.folder.root).as_posix()
        use = edits.Edit(action="file", table=table, key=said.get("key", ""), value=name)
        return JSONResponse(await run_in_threadpool(self._apply, draft, use if use.table else None))

    async def news(self, request: Request) -> Response:
        """Answers once there is something that the page has not seen."""
        draft, deadline = self._draft(request), time.monotonic() + _LONGEST_WAIT
        while str(draft.runs.version) == request.query_params.get("since") and time.monotonic() < deadline:
            if self.drafts.closed:
                break
            await asyncio.sleep(0.01)
        return JSONResponse(await run_in_threadpool(self._answer, draft))

    def download(self, request: Request) -> Response:
        name, content = downloads.file(self._draft(request), request.path_params["kind"])
        saving = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
        return Response(content, headers=saving, media_type="application/octet-stream")


def _refusal(request: Request, error: Exception) -> Response:
    return PlainTextResponse(str(error), 400)


async def _receive(request: Request, folder: Folder, path: Path) -> Path:
    """A file of that name stays as it is unless all of the new one arrives."""
    arriving, size = folder.root.with_name(f"arriving-{secrets.token_hex(6)}"), 0
    try:
        with at(path.name), arriving.open("xb") as file:
            async for piece in request.stream():
                if (size := size + file.write(piece)) > limits.UPLOAD_BYTES:
                    raise InputError(
                        f"it is above the limit of {limits.UPLOAD_BYTES // 2**20} MiB",
                        code="too-large",
                        remedy="use fugunc run for it",
                        subject=path.name,
                    )
        with at(path.name):
            check_self_contained(arriving)
        path.parent.mkdir(parents=True, exist_ok=True)
        return arriving.replace(path)
    finally:
        arriving.unlink(missing_ok=True)
