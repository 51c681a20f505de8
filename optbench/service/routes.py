"""The routes under /v1."""

import json
from typing import Annotated, Any, Literal, get_args

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from optbench.service.lifecycle import Service
from optbench.service.messages import Command, Job, JobList, Refusal, State, Submission
from optbench.service.store import QueueFull

_MAX_AT_INTAKE = 200
_PICTURES = {"png": "image/png", "svg": "image/svg+xml"}
_TABLES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "tex": "application/x-tex",
    "geojson": "application/geo+json",
}
_UPLOAD = {
    "type": "object",
    "required": ["command"],
    "properties": {
        "command": {"enum": list(get_args(Command))},
        "problem": {"type": "string"},
        "options": {"type": "string", "description": "A JSON object."},
        "file": {"type": "string", "format": "binary", "description": "Any format the CLI reads."},
        "solution": {"type": "string", "format": "binary", "description": "One to certify."},
    },
}
_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/JobRequest"}},
        "multipart/form-data": {"schema": _UPLOAD},
    },
}


def _refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Refusal} for status in statuses}


router = APIRouter(prefix="/v1", responses=_refusals(401, 403, 422, 503))


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]
JobId = Annotated[str, Path(description="The `id` that the job was given when it was submitted.")]
_MOST = 10**12


def _found(service: Service, identifier: str) -> Job:
    job = service.store.job(identifier)
    if job is None:
        raise HTTPException(404, "there is no such job")
    return _live(service, job)


def _live(service: Service, job: Job) -> Job:
    if job.state == "running":
        job.value, job.bound, job.progress = service.dispatcher.progress.get(job.id, (None,) * 3)
    return job


def _result(service: Service, identifier: str) -> bytes:
    job = _found(service, identifier)
    result = service.store.document(job.id, "result")
    if result is None:
        raise HTTPException(409, f"the job is {job.state}, so it has no result")
    return result


async def _submission(request: Request) -> Submission:
    if not request.headers.get("content-type", "").startswith("multipart/form-data"):
        return Submission(await request.body())
    submission = Submission()
    async with request.form(max_files=8, max_fields=8, max_part_size=2**30) as form:
        for field, part in form.multi_items():
            if isinstance(part, str):
                submission.fields[field] = part
            else:
                submission.files[field] = (part.filename or field, await part.read())
    return submission


@router.post(
    "/jobs",
    status_code=202,
    responses=_refusals(400, 413, 429),
    openapi_extra={"requestBody": _BODY},
)
async def submit(request: Request, response: Response, service: TheService) -> Job:
    """Check a request and queue it. If a finished job answers the same one, that is returned."""
    limits = service.settings.limits
    try:
        if service.intake.waiting >= _MAX_AT_INTAKE:
            raise QueueFull
        accepted = await service.intake.ask("accept", await _submission(request), limits)
        job = await run_in_threadpool(service.queue, accepted)
    except QueueFull:
        detail = f"the queue is full ({limits.queued_jobs:,} jobs); try again later"
        raise HTTPException(429, detail, {"retry-after": "5"}) from None
    response.headers["location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("/jobs")
def list_jobs(
    service: TheService,
    state: Annotated[State | None, Query(description="Only the jobs in this state.")] = None,
    search: Annotated[str, Query(max_length=500, description="Words that a job must have.")] = "",
    limit: Annotated[int, Query(ge=1, le=1000, description="The most jobs to list.")] = 100,
    offset: Annotated[int, Query(ge=0, le=_MOST, description="How many jobs to skip.")] = 0,
) -> JobList:
    """The newest jobs first, without their results."""
    found = service.store.jobs(state, search, limit, offset)
    found.jobs = [_live(service, job) for job in found.jobs]
    return found


@router.get("/jobs/{id}", response_model=Job, responses=_refusals(404))
def poll(
    id: JobId,
    service: TheService,
    result: Annotated[bool, Query(description="Whether to include the whole result.")] = True,
) -> Response:
    """A job's state, with live bounds while it runs and its result once it has one."""
    job = _found(service, id)
    # The stored documents are spliced in as they are: parsing a large one would stall the server.
    body = json.dumps(job.model_dump(exclude={"summary", "result"})).encode()[:-1]
    for kind in ("summary", "result")[: 1 + result] if job.headline is not None else ():
        body += b', "%s": %s' % (kind.encode(), service.store.document(id, kind) or b"null")
    return Response(body + b"}", media_type="application/json")


@router.delete("/jobs/{id}", responses=_refusals(404))
def cancel(id: JobId, service: TheService) -> Job:
    """Cancel a job. A running one keeps its best so far, and one that has ended stays as it is."""
    service.dispatcher.cancel(id)
    return _found(service, id)


@router.delete("/jobs/{id}/record", status_code=204, responses=_refusals(404, 409))
def delete(id: JobId, service: TheService) -> None:
    """Delete a job that has ended, with its input and its result."""
    if not service.store.delete(id):
        raise HTTPException(409, f"the job is {_found(service, id).state}; cancel it first")


@router.get("/jobs/{id}/summary", response_model=dict[str, Any], responses=_refusals(404, 409))
async def summary(id: JobId, service: TheService) -> Response:
    """What the page shows. For a job of an earlier release, it is worked out from the result."""
    job = await run_in_threadpool(_found, service, id)
    if job.verdict is not None:
        shown = await run_in_threadpool(service.store.document, id, "summary")
    else:
        result = await run_in_threadpool(_result, service, id)
        shown = json.dumps(await service.renderer.ask("summarise", result)).encode()
    return Response(shown, media_type="application/json")


@router.get(
    "/jobs/{id}/table",
    response_class=Response,
    responses={200: {"content": {kind: {} for kind in _TABLES.values()}}, **_refusals(404, 409)},
)
async def table(
    id: JobId,
    service: TheService,
    format: Annotated[
        Literal["json", "csv", "xlsx", "tex", "geojson"], Query(description="The kind of file.")
    ] = "json",
    part: Annotated[
        Literal["answer", "optimum"],
        Query(description="The whole answer, or only the optimum of certify or hunt."),
    ] = "answer",
    start: Annotated[int, Query(ge=0, le=_MOST, description="The first row, counted from 0.")] = 0,
    stop: Annotated[
        int | None, Query(ge=0, le=_MOST, description="The row after the last one.")
    ] = None,
) -> Response:
    """The answer as a table. `start` and `stop` choose rows of the JSON; a file has all rows."""
    result = await run_in_threadpool(_result, service, id)
    content = await service.renderer.ask("tabulate", result, part, format, start, stop)
    disposition = {"content-disposition": f'attachment; filename="optbench-{id}.{format}"'}
    return Response(content, 200, None if format == "json" else disposition, _TABLES[format])


@router.get("/jobs/{id}/result", response_model=dict[str, Any], responses=_refusals(404, 409))
def download(id: JobId, service: TheService) -> Response:
    """The result as a file, with its certificate and instance."""
    result = _result(service, id)
    disposition = {"content-disposition": f'attachment; filename="optbench-{id}.json"'}
    return Response(result, headers=disposition, media_type="application/json")


@router.get(
    "/jobs/{id}/plot",
    response_class=Response,
    responses={200: {"content": {kind: {} for kind in _PICTURES.values()}}, **_refusals(404, 409)},
)
async def picture(
    id: JobId,
    service: TheService,
    format: Annotated[Literal["png", "svg"], Query(description="The kind of image.")] = "png",
) -> Response:
    """The result, drawn."""
    drawn = await run_in_threadpool(service.store.document, id, format)
    if drawn is None:
        drawn = await service.renderer.ask(
            "draw", await run_in_threadpool(_result, service, id), format
        )
        await run_in_threadpool(service.store.keep, id, format, drawn)
    return Response(drawn, media_type=_PICTURES[format])


@router.get("/problems")
async def problems(request: Request, service: TheService) -> dict[str, Any]:
    """The problems with their options, each command's own, and this service's limits."""
    if not hasattr(request.app.state, "catalogue"):
        request.app.state.catalogue = await service.renderer.ask("catalogue")
    return {**request.app.state.catalogue, "limits": service.settings.limits}


@router.get("/problems/{name}/lps")
async def lps(
    name: Annotated[str, Path(description="The name of a problem.")], service: TheService
) -> dict[str, list[str]]:
    """For each of a problem's examples, the LPs that apply to it."""
    found: dict[str, list[str]] = await service.renderer.ask("fitting_lps", name)
    return found
