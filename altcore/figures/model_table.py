"""The Model page's table: the chance of failing in each step of each profile."""

import pandas as pd

from altcore.conversion.levels import life_model_of
from altcore.figures import model_curves
from altcore.formatting import heading
from altcore.model.profiles import change_times, describe_step
from altcore.study import Study

MAX_PROFILES = 50


def chances_of_failing(study: Study) -> pd.DataFrame:
    """Without the columns that would say nothing."""
    life, rows = life_model_of(study), []
    for index in model_curves.spread_over(range(len(life.profiles)), MAX_PROFILES):
        own, profile = model_curves.alone(life, index), life.profiles[index]
        end = float(model_curves.stop_times(study, own)[0])
        edges = [time for time in (0.0, *change_times(study.model, profile)) if time < end]
        shares = model_curves.step_shares(study, own)[0]
        for step, (start, stop) in enumerate(zip(edges, [*edges[1:], end], strict=True)):
            rows.append(
                {
                    "Profile": profile.name,
                    "Step": step + 1,
                    "Stress": describe_step(study.model, study.stresses, profile, start),
                    heading("From", study.time_unit): start,
                    heading("To", study.time_unit): stop,
                    "Chance of failing": shares[step],
                    "Still working": max(round(1 - shares[: step + 1].sum(), 12), 0.0),
                    "Expected failures": profile.units and profile.units * shares[step],
                }
            )
    frame = pd.DataFrame(rows)
    needless = {
        "Profile": len(life.profiles) == 1 or frame["Profile"].str.replace(" and ", ", ").equals(frame["Stress"]),
        "Step": frame["Step"].max() == 1,
        "Stress": not study.stresses and study.model.tampered_at is None,
        "Expected failures": frame["Expected failures"].isna().all(),
    }
    return frame.drop(columns=[name for name, drop in needless.items() if drop])
