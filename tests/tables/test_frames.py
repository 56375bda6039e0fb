import dant
import numpy as np
import pandas as pd
import pytest
from samples import CLEAN, EXPECTED, facts, save


def test_a_data_frame_reads_alike():
    frame = pd.read_csv(save("stops.csv", CLEAN))
    assert facts(dant.read(frame, capacity=10)) == EXPECTED
    assert facts(dant.read(frame.set_index("id"), capacity=10)) == EXPECTED
    assert facts(dant.read(frame.to_dict(), capacity=10)) == EXPECTED


def test_a_mapping_takes_numpy_times_and_refuses_single_values():
    columns = {"x": [0, 1], "y": [0, 1], "service": np.array([0, 300 * 10**9], "m8[ns]")}
    columns["until"] = np.array(["NaT", "2030-01-31T14:30"], "M8[ns]")
    instance = dant.read(columns)
    assert (instance.service_times[1], instance.time_windows[1, 1]) == (5, 870)
    with pytest.raises(dant.InputError, match="column 'name': a list is needed"):
        dant.read(columns, fleet={"name": "Van", "capacity": "120"})


def test_a_frames_midnights_are_dates_unless_other_times_are_there():
    stops = pd.DataFrame({"id": ["depot", "a"], "x": 0, "y": [0, 1]})
    stops["due"] = pd.to_datetime([None, "2030-02-01"])
    assert dant.read(stops, start=0).time_windows[1].tolist() == [0, 1440]
    stops["from"] = pd.to_datetime([None, "2030-01-31 18:00"])
    assert dant.read(stops).time_windows[1].tolist() == [1080, 1440]
