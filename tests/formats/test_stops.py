import dant
import pytest
from samples import CLEAN, read_table


def test_ids_come_from_a_column_that_tells_the_rows_apart():
    rows = "Order,Customer,x,y,demand\n1,Shop,1,1,1\n2,{},2,2,1\n{},Depot,0,0,\n"
    assert read_table(rows.format("Shop", "0")).ids == ("0", "1", "2")
    assert read_table(rows.format("Inn", "")).ids == ("Depot", "Shop", "Inn")
    assert read_table(rows.format("Shop", "")).ids == ("Depot", "1", "2")
    with pytest.raises(dant.InputError, match=r"row 3, column 'Order': the id '1' is repeated"):
        read_table(rows.format("Shop", "0").replace("\n2,", "\n1,"))


def test_the_depot_is_found_by_option_name_type_or_place():
    rows = "id,x,y,demand,type\na,0,0,{},\nb,1,1,1,\n{},2,2,0,{}\n"
    assert read_table(rows.format(1, "c", ""), depot="c").ids[0] == "c"
    assert read_table(rows.format(1, "Depot", "")).ids[0] == "Depot"
    assert read_table(rows.format(1, "c", "DEPOT")).ids[0] == "c"
    with pytest.warns(dant.InputWarning, match=r"row 2 \('a'\): .* taken for the depot.*--depot a"):
        assert read_table(rows.format("", "c", "")).ids[0] == "a"
    with pytest.raises(dant.InputError, match="--depot"):
        read_table(rows.format(1, "c", ""))


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",4.5,", ",,", "row 3, column 'demand': the demand is missing"),
        (",4.5,", ",lots,", "row 3, column 'demand': 'lots' is not a number"),
        (",4.5,", ",-2,", "row 3, column 'demand': -2 is negative"),
        ("Café", "007", "row 4, column 'id': the id '007' is repeated; it is also in row 3"),
        ("47.39", "97.39", "row 3, column 'lat': 97.39 is past 90"),
        ("twice\n", "twice\nTotal,,,10.5,,,,\n", "row 5: 'Total' looks like a totals row"),
        (",5,09:30,15:00,ring twice\n", "", "row 4: .* truncated"),
        ("ring twice\n", '"ring', "row 4: .* truncated"),
        ("47.39", "47,39", "row 3: there are 9 cells"),
        ("12:00", "780", "row 3, column 'window end': '780' is not a time of day"),
        ("12:00", "07:00", "row 3, column 'window end': the window ends before"),
        ("12:00", "12:75", "not a time of day"),
        ("lon", "east", "no column for longitude"),
        ("service", "window end", "could both be the window end; choose, as in --column"),
        ("demand", "stuff", "no column of demands"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(old, new, message):
    with pytest.raises(dant.InputError, match=f"stops.csv.*{message}"):
        read_table(CLEAN.replace(old, new))


def test_an_instance_tells_how_it_was_read():
    text = "id,x,y,demand,Gate opens\na,1,1,2,14:00\ndepot,0,0,0,\n"
    with pytest.warns(dant.InputWarning) as caught:
        reading = read_table(text, speed=2).reading
    assert reading.warnings == tuple(str(warning.message) for warning in caught)
    assert reading.warnings == (
        "the column 'Gate opens' is copied to the outputs, but is not a constraint, though its"
        ' cells look like times. If it bounds the window, add --column "window start=Gate opens"'
        ' or --column "window end=Gate opens"; if not, --column "ignore=Gate opens"',
    )
    assert reading.depot_position == 1
    assert dict(reading.notes) == {
        "columns": "id = 'id', x = 'x', y = 'y', demand = 'demand'",
        "carried": "'Gate opens'",
        "depot": "depot (row 3)",
        "units": "distances in the units of x and y, speed 2 per time unit (--speed)",
    }


def test_a_doubt_that_may_explain_an_error_is_still_shown():
    with (
        pytest.warns(dant.InputWarning, match="was read as cp1252"),
        pytest.raises(dant.InputError, match="is not a number"),
    ):
        read_table(CLEAN.replace("4.5", "zwölf").encode("cp1252"))


def test_a_rows_number_is_no_id_beside_a_column_of_ids():
    with pytest.raises(dant.InputError, match="--depot: no row, or more than one, has the id '1'"):
        read_table("id,x,y,demand\n101,0,0,0\n102,1,1,0\n", depot=1)
