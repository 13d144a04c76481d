import os

import pytest
from pydantic import ValidationError

from app.resources.rosters import large_teams
from solver.problem import Team
from solver.problem.faults import faults_from, refuse


def team_of(size):
    agents = [{"id": str(number), "contract": "any"} for number in range(size)]
    return Team(contracts=[{"name": "any"}], agents=agents)


@pytest.mark.slow
def test_only_a_large_team_gets_a_process_and_a_refusal_there_keeps_its_pointer():
    small, large = team_of(large_teams.FEW_AGENTS), team_of(large_teams.FEW_AGENTS + 1)
    assert (
        large_teams.call_for(small, "", os.getpid)
        == os.getpid()
        != large_teams.call_for(large, "", os.getpid)
    )
    with pytest.raises(ValidationError) as refused:
        large_teams.call_for(large, "", refuse, "/calls/3", "Too many.")
    [fault] = faults_from(refused.value.errors(), None)
    assert (fault.pointer, fault.detail) == ("/calls/3", "Too many.")
