"""Frames are put in the order of the ids, by `Instance` and by `read`."""

import dant
import numpy as np
import pandas as pd
import polars as pl
import pytest

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

IDS = ["yard", "b", "a"]
COSTS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
FRAME = pd.DataFrame(COSTS, IDS, IDS)
SORTED = FRAME.sort_index().sort_index(axis=1)
FORMS = {
    "sorted": SORTED,
    "sorted rows": FRAME.sort_index(),
    "a further place": SORTED.reindex([*SORTED.index, "z"], columns=["z", *SORTED], fill_value=9),
    "ids in a column": SORTED.reset_index(),
    "only columns": SORTED.reset_index(drop=True),
    "polars": pl.DataFrame({"from": list(SORTED.index), **SORTED.to_dict("list")}),
    "polars, only columns": pl.DataFrame(SORTED.to_dict("list")),
    "no labels": pd.DataFrame(COSTS),
    "polars, no labels": pl.DataFrame(np.array(COSTS)),
    "array": np.array(COSTS),
    "lists": COSTS,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_follows_its_labels(form):
    assert dant.Instance(costs=FORMS[form], ids=IDS).costs.tolist() == COSTS
    instance = dant.read({"id": IDS}, depot="yard", costs=FORMS[form], times=FORMS[form])
    assert instance.costs.tolist() == instance.times.tolist() == COSTS


def test_an_array_is_in_the_order_of_the_table_and_stays_the_callers():
    costs = np.array(COSTS, dtype=float) + np.eye(3)
    instance = dant.read({"id": ["a", "depot", "b"]}, costs=costs)
    assert instance.costs.tolist() == [[0, 3, 4], [1, 0, 2], [6, 5, 0]]
    assert costs.flags.writeable and costs[0, 0] == 1


def test_numbers_are_labels_too():
    frame = pd.DataFrame(COSTS, [30, 10, 20], ["30", "10", "20"]).sort_index()
    assert dant.Instance(costs=frame, ids=[30, 10, 20]).costs.tolist() == COSTS
    assert dant.Instance(costs=pd.DataFrame(COSTS)[[2, 0, 1]]).costs.tolist() == COSTS


def test_without_ids_the_first_frame_gives_the_order():
    instance = dant.Instance(costs=FRAME[["a", "b", "yard"]], times=SORTED)
    assert instance.costs.tolist() == instance.times.tolist() == COSTS


def test_labels_that_are_not_the_ids_are_named():
    with pytest.raises(dant.InputError, match="costs has no row for 'c'"):
        dant.Instance(costs=SORTED, ids=["yard", "b", "c"])
    with pytest.warns(dant.InputWarning, match="labels such as 'yard' are not among the ids"):
        assert dant.Instance(costs=FRAME, ids=[7, 8, 9]).costs.tolist() == COSTS
    with pytest.warns(dant.InputWarning, match="only numbers the rows"):
        dant.Instance(costs=pd.DataFrame(COSTS), ids=[2, 0, 1])


def test_rows_and_columns_of_other_frames_follow_their_labels():
    columns = {"lon": [5, 6, 7], "lat": [50, 51, 52], "kg": [0, 1, 2], "m3": [0, 3, 4]}
    stops = pd.DataFrame(columns | {"needs": [None, "ice", None]}, IDS).sort_index()
    instance = dant.Instance(
        stops[["lon", "lat"]],
        stops[["m3", "kg"]],
        metric="great_circle",
        load_names=["kg", "m3"],
        service_times=stops["kg"],
        places=stops["lon"],
        ids=IDS,
    )
    assert instance.coordinates.tolist() == [[50, 5], [51, 6], [52, 7]]
    assert instance.demands.tolist() == [[0, 0], [1, 3], [2, 4]]
    assert (instance.service_times.tolist(), instance.places) == ([0, 1, 2], ("5", "6", "7"))


def test_an_index_that_is_left_over_from_sorting_or_filtering_is_no_label():
    stops = pd.DataFrame({"id": [9, 3, 1, 2], "x": [9, 0, 1, 2], "y": 0})[1:]
    assert dant.Instance(stops[["x", "y"]], ids=stops["id"]).coordinates[:, 0].tolist() == [0, 1, 2]
    backwards = stops.reset_index()[::-1][["x", "y"]]
    assert dant.Instance(backwards, ids=IDS).coordinates[:, 0].tolist() == [2, 1, 0]


def test_rounding_is_not_ignored_in_silence():
    with pytest.warns(dant.InputWarning, match="rounding does not apply to costs"):
        instance = dant.Instance(costs=COSTS, rounding="nearest")
    assert len(instance.reading.warnings) == 1


def test_an_index_that_repeats_or_was_filtered_changes_no_order():
    stops = pd.DataFrame({"id": [9, 1, 3, 2], "x": [9, 0, 1, 2], "y": 0})[1:]
    with pytest.warns(dant.InputWarning, match="only numbers the rows"):
        instances = [dant.Instance(stops[["x", "y"]], ids=[1, 3, 2])]
    for index in [0, 0, 1], ["yard", "shop", "shop"]:
        instances.append(dant.Instance(stops[["x", "y"]].set_axis(index)))
    assert [instance.coordinates[:, 0].tolist() for instance in instances] == [[0, 1, 2]] * 3


def test_a_matrix_with_other_labels_on_one_axis_keeps_its_order_there():
    with pytest.warns(dant.InputWarning, match="columns are taken to be in the order of the rows"):
        assert dant.Instance(costs=SORTED.add_prefix("to "), ids=IDS).costs.tolist() == COSTS
    saved = pd.DataFrame(COSTS, columns=["0", "1", "2"])
    assert dant.Instance(costs=saved, ids=[1, 2, 3]).costs.tolist() == COSTS


@pytest.mark.parametrize(
    "source", [pd.Series([1, 2]), pl.LazyFrame({"x": [1]})], ids=["series", "lazy"]
)
def test_what_is_not_a_frame_is_refused(source):
    with pytest.raises(dant.InputError, match="a path or a data frame is needed"):
        dant.read(source)
