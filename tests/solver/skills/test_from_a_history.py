import numpy as np
import pytest
from pydantic import ValidationError

import shiftcast
from solver.problem import Backtest, FitRequest, HistoryByQueue
from tests.support.centres import history_file, two_queues

pytestmark = pytest.mark.filterwarnings("ignore::shiftcast.HistoryWarning")


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.7])
def test_a_fit_finds_how_the_errors_move_together_and_gives_all_the_same_hours(correlation):
    history = shiftcast.read_queues(history_file(100, correlation))
    sales, support = shiftcast.fit_queues(history, FitRequest(date="2026-05-25")).queues
    assert sales.forecast.correlation_with["support"] == pytest.approx(correlation, abs=0.17)
    assert support.forecast.correlation_with == {"sales": sales.forecast.correlation_with["support"]}
    assert sales.forecast.timeline == support.forecast.timeline
    assert np.array([sales.forecast.calls, support.forecast.calls]) == pytest.approx(
        np.array([[40, 60, 50, 0], [0, 40, 60, 50]]), rel=0.2, abs=0.1
    )


def test_an_overridden_total_is_shared_among_the_queues():
    request = FitRequest(date="2026-02-02", days=2, overrides=[{"date": "2026-02-03", "total_calls": 900}])
    fitted = shiftcast.fit_queues(shiftcast.read_queues(history_file(20)), request)
    totals = [each.fit.by_day[1].total_calls for each in fitted.queues]
    assert sum(totals) == pytest.approx(900, abs=0.2)
    assert min(totals) > 350


def test_a_queue_that_cannot_be_fitted_is_named():
    queues = shiftcast.read_queues(history_file(20)).queues
    short = queues["sales"].model_copy(update={"days": queues["sales"].days[-1:]})
    with pytest.raises(ValidationError, match='For the queue "new": The history is too short'):
        shiftcast.fit_queues(HistoryByQueue(queues=queues | {"new": short}), FitRequest(date="2026-02-02"))


@pytest.mark.slow
def test_a_backtest_sets_the_groups_beside_one_pool_and_separate_pools():
    file, request = history_file(20), two_queues()
    by_queue = shiftcast.read_queues(file).queues
    request["queues"] = [
        {"name": each["name"], "service": each["service"], "history": by_queue[each["name"]]}
        for each in request["queues"]
    ]
    result = shiftcast.backtest(
        Backtest(**request, history=shiftcast.read_history(file), first_date="2026-01-30")
    )
    ways = {each.pooling: each for each in result.poolings}
    assert ways["one_pool"].pay <= ways["groups"].pay == result.model.pay < ways["separate_pools"].pay
    came = [sum(each.days[-1].calls) for each in by_queue.values()]
    for way in ways.values():
        assert [each.calls for each in way.queues] == came
        assert way.service_level == pytest.approx(
            np.average([each.service_level for each in way.queues], weights=came)
        )
    assert result.erlang_c == []
    assert "Separate pools paid" in result.summary
