"""Creates days and changes them on request."""

from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.orm import Session

from app.exceptions import ConflictError
from app.jobs.store import load_succeeded
from app.resources.days import timers
from app.resources.days.plan import DatedPlan
from app.resources.days.requests import MAX_CHECKPOINTS, DayRequest
from app.resources.days.tables import OPEN, CheckpointRecord, DayRecord
from app.resources.runs.job import KIND as RUN
from app.resources.webhooks.outbox import withdraw
from app.storage import records
from app.storage.database import now, reading, writing
from app.storage.documents import pack, unpack
from solver.problem import Counts, Decision
from solver.problem.decision import Situation, checkpoint_at
from solver.problem.faults import refuse


def load(day_id: str) -> tuple[DayRecord, DatedPlan]:
    with reading() as session:
        day = records.find(session, DayRecord, day_id)
        return day, DatedPlan.of(day)


def situation_of(day: DayRecord) -> Situation:
    changes = [unpack(Decision, each.decision) for each in day.checkpoints if each.decision]
    return Situation(calls=day.actuals, changes=changes)


def new_day(request: DayRequest) -> DayRecord:
    problem, result = load_succeeded(RUN, request.run_id, "/run_id")
    if problem.update is None or result.update_policy is None:
        refuse("/run_id", f"The run {request.run_id} has no update policy. Submit it again with update.")
    plan = DatedPlan(problem, result, request.date, ZoneInfo(request.timezone))
    day_id = records.new_id("day")
    checkpoints = [_checkpoint(plan, day_id, plan.times.counted.stop)]
    for number, at in enumerate(request.checkpoints):
        pointer = f"/checkpoints/{number}"
        if at in request.checkpoints[:number]:
            refuse(pointer, f"{at} is given twice. Remove one.")
        checkpoints.append(further_checkpoint(plan, day_id, at, pointer))
    return DayRecord(
        id=day_id,
        name=request.name,
        run_id=request.run_id,
        problem=pack(problem),
        result=pack(result),
        date=request.date,
        timezone=request.timezone,
        grace_seconds=request.grace_seconds,
        starts_at=plan.start_of(0),
        ends_at=plan.start_of(plan.timeline.intervals),
        actuals=[],
        checkpoints=sorted(checkpoints, key=lambda each: each.position),
    )


def further_checkpoint(plan: DatedPlan, day_id: str, at: str, pointer: str) -> CheckpointRecord:
    return _checkpoint(plan, day_id, checkpoint_at(at, plan.update, plan.timeline, pointer, later=True))


def _checkpoint(plan: DatedPlan, day_id: str, position: int) -> CheckpointRecord:
    return CheckpointRecord(
        id=records.new_id("checkpoint"),
        day_id=day_id,
        at=plan.timeline.clock(position),
        position=position,
        due_at=plan.start_of(position),
        status="scheduled",
    )


def set_timers(session: Session, day: DayRecord) -> None:
    for checkpoint in day.checkpoints:
        timers.wake_at(session, day.id, checkpoint.due_at)


def admit_checkpoint(session: Session, checkpoint: CheckpointRecord) -> None:
    """Set the timer of a checkpoint that has just been stored, or refuse it."""
    day = _unless_cancelled(_locked(session, checkpoint.day_id))
    if len(day.checkpoints) - 1 > MAX_CHECKPOINTS:
        raise ConflictError(f"The day has {MAX_CHECKPOINTS} further checkpoints, which is the most it takes.")
    for other in reversed(day.checkpoints):
        if other.position > checkpoint.position and other.status != "scheduled":
            refuse(
                "/at",
                f"{checkpoint.at} is before {other.at}, a checkpoint that has passed. Use a later time.",
            )
    day.version += 1
    timers.wake_at(session, day.id, checkpoint.due_at)


def replace_actuals(day_id: str, counts: Counts) -> None:
    timeline = load(day_id)[1].timeline
    if len(counts.calls) > timeline.intervals:
        refuse(
            "/calls",
            f"{len(counts.calls)} counts are too many: the day has {timeline.intervals} intervals of "
            f"{timeline.interval_minutes} minutes from {timeline.clock(0)}. Send at most one for each.",
        )
    with writing() as session:
        day = _unless_cancelled(_locked(session, day_id))
        day.actuals, day.actuals_updated_at = counts.calls, now()
        if any(each.status in ("waiting", "actuals_missing") for each in day.checkpoints):
            timers.wake_at(session, day.id, now())


def cancel(day_id: str) -> None:
    with writing() as session:
        day = _locked(session, day_id)
        if day.cancelled_at:
            return
        day.cancelled_at = now()
        day.version += 1
        for checkpoint in day.checkpoints:
            if checkpoint.status in OPEN:
                checkpoint.status, checkpoint.waiting_until, checkpoint.settled_at = "cancelled", None, now()
        withdraw(session, day.id)


def delete(day_id: str) -> None:
    with writing() as session:
        session.delete(_locked(session, day_id))
        withdraw(session, day_id)


def _locked(session: Session, day_id: str) -> DayRecord:
    """Every change of a day or its checkpoints holds this lock. It lets a new checkpoint's foreign key by."""
    day = records.find(session, DayRecord, day_id)
    lock = sa.select(DayRecord).where(DayRecord.id == day.id).with_for_update(key_share=True)
    if session.scalar(lock.execution_options(populate_existing=True)) is None:
        records.refuse_id(DayRecord.noun, day_id)
    return day


def _unless_cancelled(day: DayRecord) -> DayRecord:
    if day.cancelled_at:
        raise ConflictError(f"The day {day.id} is cancelled. Create a new one.")
    return day
