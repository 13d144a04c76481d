"""/v1/days"""

from typing import Annotated

from fastapi import Path, Query

import solver
from app.exceptions import NotFoundError
from app.resources import samples
from app.resources.days import store
from app.resources.days.answers import Checkpoint, DayStatus, DaySummary, LiveDay, has_status
from app.resources.days.requests import CheckpointRequest, DayRequest
from app.resources.days.tables import CheckpointRecord, DayRecord
from app.resources.webhooks.schemas import Delivery
from app.resources.webhooks.tables import DeliveryRecord
from app.storage import records
from app.storage.database import reading
from app.web.idempotency.creation import Creating
from app.web.paging import Page, Paging
from app.web.routing import PathId, example, new_router
from solver.problem import Counts
from solver.problem.base import Date
from solver.problem.faults import refuse

SAMPLE = {
    "run_id": "PASTE the id from the answer to POST /v1/runs",
    "date": "2030-03-04",
    "timezone": "Europe/Paris",
    "checkpoints": ["10:30"],
}

CheckpointId = Annotated[str, Path(description="The `id` of the day's update, or of a further checkpoint.")]

router = new_router("/v1/days", tag="Days")


@router.post("", status_code=201)
def create_day(request: Annotated[DayRequest, example(SAMPLE)], creation: Creating) -> LiveDay:
    """Put a run's plan in service on a date. At its update, webhooks get `day.update`.

    To try it, send the example of `POST /v1/runs` and paste the `id` from its answer as `run_id`.
    """
    return read_day(creation.store(DayRecord, lambda: store.new_day(request), then=store.set_timers).id)


@router.get("")
def list_days(
    page: Paging,
    status: Annotated[DayStatus | None, Query(description="List only those with this status.")] = None,
    date: Annotated[Date | None, Query(description="List only those on this date.")] = None,
    run_id: Annotated[
        str | None, Query(pattern=records.ID_PATTERN, description="List only those of this run.")
    ] = None,
) -> Page[DaySummary]:
    """List them, newest first, without their counts, decisions and outlook."""
    filters = [has_status(status)] if status else []
    filters += [DayRecord.date == date] if date else []
    filters += [DayRecord.run_id == run_id] if run_id else []
    return page.of(DayRecord, DaySummary.of, *filters)


@router.get("/{id}")
def read_day(id: PathId) -> LiveDay:
    """Read forecast against actual, the outlook for the rest of the day, and the decisions so far."""
    day, plan = store.load(id)
    update, *further = map(Checkpoint.of, day.checkpoints)
    return LiveDay.of(
        day,
        update=update,
        checkpoints=further,
        interval_minutes=plan.timeline.interval_minutes,
        service_target=plan.problem.service.target if plan.problem.service else None,
        planned_agents_per_interval=plan.result.agents_per_interval,
        actuals=day.actuals,
        outlook=solver.outlook(plan.problem, plan.result, store.situation_of(day)),
    )


@router.put("/{id}/actuals")
def replace_day_actuals(id: PathId, counts: Annotated[Counts, example(samples.COUNTS)]) -> LiveDay:
    """Send all counts so far; they replace those sent before. A decision already made stands."""
    store.replace_actuals(id, counts)
    return read_day(id)


@router.post("/{id}/checkpoints", status_code=201)
def add_day_checkpoint(
    id: PathId, request: Annotated[CheckpointRequest, example({"at": "11:00"})], creation: Creating
) -> Checkpoint:
    """Have what is left of the day optimised again at one more time. One that has passed is decided now."""

    def build() -> CheckpointRecord:
        day, plan = store.load(id)
        checkpoint = store.further_checkpoint(plan, day.id, request.at, "/at")
        if any(each.position == checkpoint.position for each in day.checkpoints):
            refuse("/at", f"The day has a checkpoint at {request.at} already. Choose another time.")
        return checkpoint

    return Checkpoint.of(creation.store(CheckpointRecord, build, then=store.admit_checkpoint))


@router.get("/{id}/checkpoints/{checkpoint_id}")
def read_day_checkpoint(id: PathId, checkpoint_id: CheckpointId) -> Checkpoint:
    """Read one checkpoint, with its decision once it is made."""
    with reading() as session:
        checkpoint = records.find(session, CheckpointRecord, checkpoint_id)
    if checkpoint.day_id != id:
        raise NotFoundError(f"{checkpoint.id} is not of this day. Read it under {checkpoint.day_id}.")
    return Checkpoint.of(checkpoint)


@router.get("/{id}/deliveries")
def list_day_deliveries(id: PathId, page: Paging) -> Page[Delivery]:
    """List the deliveries of its events to every webhook, newest first, each with its log of attempts."""
    return page.of(DeliveryRecord, Delivery.of, DeliveryRecord.subject_id == _day(id).id)


@router.post("/{id}/cancel")
def cancel_day(id: PathId) -> LiveDay:
    """Take it out of service: nothing more is decided or sent, not even a retry. Safe to repeat."""
    store.cancel(id)
    return read_day(id)


@router.delete("/{id}", status_code=204)
def delete_day(id: PathId) -> None:
    """Cancel it, and delete it with its counts and decisions."""
    store.delete(id)


def _day(day_id: str) -> DayRecord:
    with reading() as session:
        return records.find(session, DayRecord, day_id)
