"""The mode column, and the columns of labels."""

import pickle

import pytest

from altcore import Group, LifeData, Mode, Model, ReadOptions, Study, StudyError, fit, read_data
from altcore.files.study_file import study_from_toml, study_to_toml

PLAIN = Study(Model("weibull"))
APART = PLAIN.replace(modes=[Mode("open"), Mode("wear-out")])
TABLE = "Hours,Status,Failure mode\n10,F,Open\n20,F,wear out\n30,F, open\n35,F,\n40,S,open"


def test_modes_take_the_studys_spelling_and_survivors_have_none():
    assert read_data(TABLE, APART).mode.tolist() == ["open", "wear-out", "open", "", ""]
    data = read_data(TABLE, PLAIN)
    assert data.failures_by_mode == {"Open": 2, "wear out": 1, "": 1}
    assert data.warnings == (data.pooling_warning,)
    assert not data.notes


def test_a_status_may_name_the_modes():
    table = "time,status\n10,open\n20,wear-out\n30,censored"
    assert read_data(table, APART).mode.tolist() == ["open", "wear-out", ""]
    assert read_data(table, PLAIN, ReadOptions(failed=("open", "wear-out"))).modes_in == "status"


def test_a_mode_column_that_also_marks_the_survivors_is_not_taken_for_failures():
    table = "time,cause\n10,open\n20,wear-out\n25,open\n30,\n32,"
    with pytest.raises(StudyError, match="whether each unit failed"):
        read_data(table, APART)
    assert read_data(table, APART, ReadOptions(columns={"status": "cause"})).failures == 3


def test_the_mode_column_can_be_named_or_turned_down():
    table = "time,status,FA\n10,F,x\n20,F,y\n25,F,\n30,S,"
    assert read_data(table, PLAIN, ReadOptions(columns={"mode": "FA"})).failures_by_mode == {"x": 1, "y": 1, "": 1}
    assert read_data(TABLE, PLAIN, ReadOptions(columns={"mode": ""})).mode is None


def test_a_readout_with_a_row_for_each_mode_is_not_counted_twice():
    table = "Hours,Failures,Sample size,Mode\n168,2,77,open\n168,1,77,wear-out\n500,3,74,open"
    with pytest.raises(StudyError, match="repeats a readout for another failure mode"):
        read_data(table, APART, ReadOptions(readouts="new"))


def test_modes_and_labels_are_saved_and_tell_data_apart():
    given = {"mode": ['a, "b"', "c", None], "labels": {"Lot, no.": [1, 2, 2]}}
    data = LifeData.of([1, 2, 3], [True, True, False], **given)
    back = study_from_toml(study_to_toml(PLAIN.replace(data=data))).data
    assert back == data == pickle.loads(pickle.dumps(data))
    assert (back.mode.tolist(), back.labels["Lot, no."].tolist()) == (['a, "b"', "c", ""], ["1", "2", "2"])
    assert data != LifeData.of([1, 2, 3], [True, True, False], mode=given["mode"])


def test_a_column_along_which_life_differs_is_kept_for_a_group():
    rows = [f"{time + 100 * (maker == 'B')},F,{maker}" for time in range(1, 12) for maker in "AB"]
    data = read_data("\n".join(["time,status,Supplier", *rows]), PLAIN)
    assert data.labels["Supplier"].tolist() == ["A", "B"] * 11
    assert "Life differs along" in data.differing["Supplier"]
    assert PLAIN.replace(data=data, groups=[Group("Supplier", "A")]).table_warnings == ()


@pytest.mark.parametrize("heading", ["Supplier", "Maker's lot, and column 2"])
@pytest.mark.parametrize(("before", "after"), [((), ()), (("Serial",), ()), (("Serial",), ("Rig", "Remark"))])
def test_a_column_that_is_made_a_group_has_the_notes_of_one_read_as_a_group(heading, before, after):
    header = ",".join(["time", "status", *before, f'"{heading}"', *after])
    rows = [
        ",".join([f"{time + 100 * (maker == 'B')}", "F", *"x" * len(before), maker, *"y" * len(after)])
        for time in range(1, 12)
        for maker in "AB"
    ]
    table, groups = "\n".join([header, *rows]), [Group(heading, "A")]
    pooled = PLAIN.replace(data=read_data(table, PLAIN))
    assert repr(heading) in " ".join(fit(pooled).notes)
    assert fit(pooled.replace(groups=groups)).notes == read_data(table, PLAIN.replace(groups=groups)).notes


def test_a_group_is_read_by_its_name_or_its_labels_and_needs_every_label():
    study = PLAIN.replace(groups=[Group("lot", "New")])
    assert read_data("time,status,Lot\n1,F,new\n2,F,Old\n3,S, old", study).labels["lot"].tolist() == [
        "New",
        "Old",
        "Old",
    ]
    assert read_data("time,status,Kind\n1,F,New\n2,F,Old", study).labels["lot"].tolist() == ["New", "Old"]
    with pytest.raises(StudyError, match="a label is needed"):
        read_data("time,status,Lot\n1,F,New\n2,F,\n3,F,Old", study)


def test_readouts_of_two_labels_are_two_batches():
    table = "Hours,Cumulative failures,Sample size,Maker\n100,1,10,A\n200,2,10,B\n300,3,10,A\n400,5,10,B"
    data = read_data(table, PLAIN.replace(groups=[Group("maker", "A")]))
    assert [data.count @ (data.failed * (data.labels["maker"] == label)) for label in "AB"] == [3, 5]
    assert data.units == 20
