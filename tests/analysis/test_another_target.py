"""A fit that is asked for another percentile keeps some of its work, and must say what a new fit would."""

import pytest

from altcore import analyse, fit, load_example
from altcore.analysis import in_use
from altcore.inference.fitting import with_target


def everything(result):
    analysis = analyse(result)
    parameters = [in_use.parameter(analysis.fit, name, analysis.bounds) for name in result.parameters]
    return result.to_dict(), analysis.to_dict(), parameters


@pytest.mark.parametrize("name", ["light_bulbs", "two_suppliers", "mission_profile", "few_failures"])
def test_it_equals_a_new_fit(name):
    study = load_example(name).replace(probability=0.1)
    first = fit(study)
    before = everything(first)
    assert everything(with_target(first, 0.03)) == everything(fit(study.replace(probability=0.03))) != before
