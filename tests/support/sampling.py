"""How many random examples a test tries. `pytest --hypothesis-profile=thorough` tries ten times as many."""

from hypothesis import HealthCheck, settings

_USUAL = 30


def register_profiles():
    seeded = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
    settings.register_profile("quick", seeded, max_examples=_USUAL)
    settings.register_profile("thorough", seeded, max_examples=_USUAL * 10)


def scaled(count):
    """For a test that needs another number of examples than the usual one: `count`, in a quick run."""
    return count * settings().max_examples // _USUAL


def is_thorough():
    return settings().max_examples > _USUAL


def thinned(items, step):
    """In a quick run, one in `step` of the items of a list."""
    return items if is_thorough() else items[::step]
