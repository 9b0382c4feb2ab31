"""A batch spares some starts that a single fit makes. It must still reach the same heights and verdicts."""

import numpy as np
import pytest

from altcore.inference import starts
from altcore.inference.batch import fit_batch
from altcore.inference.likelihood import Likelihood
from altcore.papers.partial_ramp import PAPER
from altcore.papers.ramp_model import SHARES, ramp_study, times_for
from altcore.simulation.sampling import draw_from

REQUEST = PAPER.request()


def batch_and_singles(study, count):
    model = study.planned_model()
    profile, time, failed, *_ = draw_from(model, study.stop, 1, 0, count)
    batch = fit_batch(Likelihood.of_samples(study.model, model.working.schedule, profile, time, failed))
    singles = [fit_batch(batch.likelihood.take(np.array([row]))) for row in range(count)]
    assert batch.status.tolist() == [single.status[0] for single in singles]
    assert batch.log_likelihood == pytest.approx([single.log_likelihood[0] for single in singles], abs=1e-6)
    return batch, time


def test_with_a_known_shape_a_batch_still_finds_the_higher_maximum():
    batch, _ = batch_and_singles(ramp_study(REQUEST, 0.6, times_for(REQUEST, 0.6, SHARES[0]), known=True), 40)
    assert (batch.searches.value[0] < batch.log_likelihood - 1e-3).any()


@pytest.mark.parametrize("known", [True, False])
def test_only_samples_that_end_on_the_first_ramp_are_spared(known):
    tau, eta = times_for(REQUEST, 1.5, (0.98, 0.999))
    batch, time = batch_and_singles(ramp_study(REQUEST, 1.5, (tau, eta), known=known), 8)
    early = (time <= tau).all(axis=1)
    assert 0 < early.sum() < len(early)
    assert starts.concave_on_first_ramp(batch.likelihood).tolist() == early.tolist() == (~batch.doubtful).tolist()
