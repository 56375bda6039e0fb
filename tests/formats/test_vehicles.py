import dant
import pytest
from samples import CLEAN, one_stop, read_table, save


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("Capacity (kg),count", "capacities are in kg and demands in t"),
        ("Capacity (tonnes),cost per mile", "the cost per mile is not converted"),
    ],
)
def test_a_fleet_in_other_units_draws_a_warning(columns, message):
    with pytest.warns(dant.InputWarning, match=f"fleet.csv: {message}"):
        one_stop("Weight (t)", "3", fleet=save("fleet.csv", f"{columns}\n12,1\n"))


def test_a_fleet_table_gives_vehicle_types():
    table = (
        "Name;Count;Capacity;Max duration;Fixed cost;Cost per km\n"
        "van;2;8;8:00;50;0,4\nlorry;;20;;;\n"
    )
    assert read_table(CLEAN, capacity=None, fleet=save("fleet.csv", table)).fleet == (
        dant.VehicleType(
            8, count=2, max_duration=480, fixed_cost=50, distance_cost=0.4, name="van"
        ),
        dant.VehicleType(20, name="lorry"),
    )
