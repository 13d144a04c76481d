"""Carries out what a day calls for. Each decision is stored once, in one transaction with its event."""

import logging
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy.orm import Session

import solver
from app.resources.days import timers
from app.resources.days.plan import DatedPlan
from app.resources.days.store import situation_of
from app.resources.days.tables import CheckpointRecord, DayRecord
from app.resources.days.timing import TOO_LATE, Decide, Miss, ReportMissingActuals, Step, Wait, next_step
from app.resources.webhooks.events import CheckpointNotice, DayActualsMissingEvent, DayUpdate, DayUpdateEvent
from app.resources.webhooks.outbox import publish
from app.storage.database import now, reading, writing
from app.storage.documents import pack
from solver.problem import Counts, Decision, SolveError
from solver.problem.decision import Revision
from solver.problem.result import Caution

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Decided:
    decision: Decision
    calls: list[float | None]
    late: bool
    actionable_from: datetime
    actionable_until: datetime


@dataclass(frozen=True)
class Failed:
    reason: str


Outcome = Wait | Decided | ReportMissingActuals | Miss | Failed


def advance(day_id: str) -> None:
    """Take every step that is due. Any number of workers may do so at once."""
    while True:
        with reading() as session:
            day = session.get(DayRecord, day_id)
            if day is None:
                return
            plan = DatedPlan.of(day)
        found = next_step(plan, day, now())
        if found is None:
            return
        checkpoint, step = found
        outcome = _work_out(plan, day, checkpoint, step)  # It may solve, so it holds no lock.
        with writing() as session:
            current = session.get(DayRecord, day_id, with_for_update={"key_share": True})
            if current is None or current.version != day.version:
                continue
            current.version += 1
            checkpoint = session.get_one(CheckpointRecord, checkpoint.id)
            _record(session, current, checkpoint, outcome)
        logger.info("Checkpoint %s: %s", checkpoint.at, checkpoint.status)


def _work_out(plan: DatedPlan, day: DayRecord, checkpoint: CheckpointRecord, step: Step) -> Outcome:
    if not isinstance(step, Decide):
        return step
    calls = day.actuals[: checkpoint.position]
    try:
        if checkpoint is day.checkpoints[0]:
            decision = solver.decide(plan.problem, plan.result, Counts(calls=calls))
        else:
            situation = situation_of(day).model_copy(update={"calls": calls})
            revision = Revision(
                problem=plan.problem, result=plan.result, situation=situation, at=checkpoint.at
            )
            decision = solver.revise(revision)
    except SolveError as error:
        return Failed(error.detail)
    except Exception as error:  # Trying again would fail again, and hold up the checkpoints after it.
        logger.exception("%s could not be decided", checkpoint.id)
        return Failed(f"The solver stopped with {type(error).__name__}. The worker's log has the cause.")
    until = plan.last_change(decision)
    if step.late and step.actionable_from >= until:
        return TOO_LATE
    return Decided(
        _with_warnings(plan, checkpoint, step, calls, decision), calls, step.late, step.actionable_from, until
    )


def _with_warnings(
    plan: DatedPlan, checkpoint: CheckpointRecord, step: Decide, calls: list[float | None], decision: Decision
) -> Decision:
    warnings = list(decision.warnings)
    missing = plan.uncounted(calls, checkpoint.position)
    if missing and not any(each.code == "counts_missing" for each in warnings):
        detail = f"There are no counts for {plan.timeline.spans(missing)}. The decision rests on the others."
        warnings.append(Caution(code="counts_missing", detail=detail))
    if (decision.add or decision.release) and step.actionable_from > plan.planned_change(checkpoint.position):
        clock = f"{step.actionable_from.astimezone(plan.zone):%H:%M}"
        detail = (
            f"No change can begin before {clock}. Make what is left of each, and leave out any that is "
            "then too short. The cost is that of the whole changes."
        )
        warnings.append(Caution(code="starts_late", detail=detail))
    return decision.model_copy(update={"warnings": warnings})


def _record(session: Session, day: DayRecord, checkpoint: CheckpointRecord, outcome: Outcome) -> None:
    checkpoint.waiting_until, checkpoint.settled_at, checkpoint.detail = None, now(), None
    match outcome:
        case Wait(until):
            checkpoint.status, checkpoint.waiting_until, checkpoint.settled_at = "waiting", until, None
            timers.wake_at(session, day.id, until)
        case Miss(reason):
            checkpoint.status, checkpoint.late, checkpoint.detail = "missed", True, reason
        case Failed(reason):
            checkpoint.status, checkpoint.detail = "failed", reason
        case ReportMissingActuals(late):
            checkpoint.status, checkpoint.late = "actuals_missing", late
            checkpoint.detail = "No counts came within the grace period. Send them to get a late update."
            notice = CheckpointNotice(**_about(day, checkpoint))
            checkpoint.event_id = publish(session, DayActualsMissingEvent(data=notice), day.id)
        case Decided(decision, calls, late, actionable_from, actionable_until):
            checkpoint.status, checkpoint.late = "decided", late
            checkpoint.decision, checkpoint.calls = pack(decision), calls
            checkpoint.actionable_from, checkpoint.actionable_until = actionable_from, actionable_until
            update = DayUpdate(
                **dict(decision),
                **_about(day, checkpoint),
                sequence=sum(each.status == "decided" for each in day.checkpoints),
                actionable_from=actionable_from,
                actionable_until=actionable_until,
            )
            checkpoint.event_id = publish(session, DayUpdateEvent(data=update), day.id)


def _about(day: DayRecord, checkpoint: CheckpointRecord) -> dict[str, Any]:
    return {
        "day_id": day.id,
        "run_id": day.run_id,
        "date": day.date,
        "timezone": day.timezone,
        "checkpoint_id": checkpoint.id,
        "at": checkpoint.at,
        "due_at": checkpoint.due_at,
        "late": checkpoint.late,
    }
