"""Service times that differ by vehicle."""

from dant.model.arrays import Floats
from dant.model.instance import Instance


def service_times_of(instance: Instance, type_: int) -> Floats:
    """By node, the service times of a vehicle type."""
    profile = instance.service_profiles.get(instance.fleet[type_].service_profile, {})
    return profile.get("service_times", instance.service_times)
