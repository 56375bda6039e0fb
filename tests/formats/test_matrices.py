import json
import math

import dant
import numpy as np
import pandas as pd
import pytest
from samples import one_stop, read_table, save

STOPS = "id,demand\n007,1\ndepot,0\nb,1\n"


COSTS = [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]]


def test_matrices_are_matched_by_id_or_by_the_files_order():
    save("named.csv", "Road km\n;B;7;gone;Depot\ndepot;2;1,5;9;0\nb;0;6;9;5\n7;;0;9;3\n")
    in_file_order = np.array(COSTS)[[1, 0, 2]][:, [1, 0, 2]]
    np.save("bare.npy", in_file_order)
    np.savetxt("bare.csv", in_file_order, delimiter=",", fmt="%g")
    pd.DataFrame(COSTS, ["depot", "007", "b"], ["depot", "007", "b"]).to_excel("named.xlsx")
    for name in "named.csv", "bare.npy", "bare.csv", "named.xlsx":
        assert read_table(STOPS, costs=name).costs.tolist() == COSTS, name


def test_a_matrix_may_have_headings_above_its_ids_or_the_ids_in_its_last_column():
    save("headed.csv", "From,To,,\nid,depot,007,b\ndepot,0,1.5,2\n007,3,0,\nb,5,6,0\n")
    save("last.csv", "b,007,depot,id\n2,1.5,0,depot\n,0,3,007\n0,6,5,b\n")
    for name in "headed.csv", "last.csv":
        assert read_table(STOPS, costs=name).costs.tolist() == COSTS, name


@pytest.mark.parametrize("layout", ["C", "F"])
@pytest.mark.parametrize("kind", ["<f8", ">f4", "u2"])
def test_an_array_is_read_in_any_layout_and_held_once(kind, layout):
    numbers = np.arange(200 * 200).reshape(200, 200) * (1 - np.eye(200))
    np.save("m.npy", numbers.astype(kind, order=layout))
    stops = "id,demand\n" + "".join("depot,0\n" if k == 150 else f"{k},1\n" for k in range(200))
    instance = read_table(stops, costs="m.npy")
    order = [150, *range(150), *range(151, 200)]
    assert np.array_equal(instance.costs, numbers[np.ix_(order, order)])
    assert dant.Instance(costs=instance.costs).costs is instance.costs


def test_an_array_that_can_still_change_is_copied():
    costs = np.array([[0.0, 1], [2, 0]])
    view = costs.view()
    view.setflags(write=False)
    instances = [dant.Instance(costs=matrix) for matrix in (costs, view)]
    costs[0, 1] = 50
    assert [dant.solve(instance).cost for instance in instances] == [3, 3]


def test_osrm_gives_kilometres_and_minutes():
    table = [[0, 3000, None], [1500, 0, 2000], [6000, 5000, 0]]
    save("osrm.json", json.dumps({"code": "Ok", "distances": table, "durations": table}))
    instance = read_table(STOPS, costs="osrm.json")
    assert (instance.costs.tolist(), instance.times[0, 1]) == (COSTS, 25)


@pytest.mark.filterwarnings("error")
def test_an_osrm_response_in_another_order_draws_a_warning():
    def response(*latitudes):
        sources = [{"location": [5.001, latitude]} for latitude in latitudes]
        return save("osrm.json", json.dumps({"distances": [[0, 1], [1, 0]], "sources": sources}))

    one_stop("note", "", costs=response(52, 52.1))
    with pytest.warns(dant.InputWarning, match="over 1 km from 'depot', 'a'"):
        one_stop("note", "", costs=response(52.1, 52))


def test_labels_are_not_taken_for_a_bare_matrix():
    assert read_table(STOPS, costs=save("m.csv", "-,1,2\n1,-,3\n2,3,-\n")).costs[0].tolist() == [
        0,
        1,
        3,
    ]
    with pytest.raises(dant.InputError, match="do not hold the stops' ids"):
        read_table(STOPS, costs=save("m.csv", ",101,102\n101,0,7\n102,7,0\n"))


def test_a_matrix_of_the_wrong_size_is_refused():
    np.save("small.npy", np.ones((2, 2)))
    with pytest.raises(dant.InputError, match=r"small.npy: the matrix is 2 by 2, but .* 3 by 3"):
        read_table(STOPS, costs="small.npy")
    with pytest.raises(dant.InputError, match=r"small.csv: the matrix has no column for 'b'"):
        read_table(STOPS, costs=save("small.csv", ",depot,007\ndepot,0,1\n007,1,0\n"))


@pytest.mark.parametrize("filler", ["1e6", "-1", "x"])
def test_a_bare_matrix_may_have_any_filler_on_its_diagonal(filler):
    costs = save("m.csv", f"{filler},4,7\n5,{filler},8\n6,9,{filler}\n")
    assert read_table(STOPS, costs=costs).costs.tolist() == [[0, 5, 8], [4, 0, 7], [9, 6, 0]]


def test_osrms_negative_entries_are_zero_and_nan_is_refused():
    save("osrm.json", '{"distances": [[0, -3.5], [2000, 0]]}')
    with pytest.warns(dant.InputWarning, match="negative for 1 leg, such as that from 'depot' to"):
        assert one_stop("note", "", costs="osrm.json").costs.tolist() == [[0, 0], [2, 0]]
    for text in "[[0, null], [NaN, 0]]", '{"durations": [[0, null], ["nan", 0]]}':
        with pytest.raises(dant.InputError, match=r"m\.json, row 2, column 1: NaN is no cost"):
            one_stop("note", "", times=save("m.json", text))
