"""What comparisons and backtests share when they measure plans against a day taken for certain."""

from solver.problem.models import Cover, ExpectedCost, Model, PricedShortfall, ServiceChance, SingleShift
from solver.problem.result import Caution

NOT_PRICED = Caution(
    code="understaffing_not_priced",
    detail="Understaffing costs nothing here, so a plan that gives worse service looks cheaper, and perfect "
    "information is the cost of meeting every requirement. Read cost beside service, or give "
    "understaffing_cost_per_hour.",
)


def for_a_certain_day(model: Model, price: float | None) -> Model:
    """The least cost of one day at this price of understaffing. Without a price, every requirement is met."""
    if isinstance(model, SingleShift):
        plain = dict.fromkeys(("tail_share", "protection_sds", "overflow"))
        risk = {"understaffing_cost_per_hour": price, "max_share_of_intervals_short": None if price else 0.0}
        return model.model_copy(update={**plain, **risk, "method": "deterministic"})
    if not price:
        return Cover(kind="cover")
    weights = model.interval_weights if isinstance(model, PricedShortfall | ServiceChance) else None
    return ExpectedCost(kind="expected_cost", understaffing_cost_per_hour=price, interval_weights=weights)
