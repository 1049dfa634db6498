"""Options and fixtures of the case tests."""
import collections
import itertools

import pytest

from harness import meshes, tools
from harness.case import Case
from harness.coupled import Pair


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="include the long verification")
    parser.addoption("--ranks", type=int, default=1, help="run every case on this many ranks")
    parser.addoption("--folders", action="store_true",
                     help="with --ranks: use decomposePar and reconstructPar, not Scotch")
    parser.addoption("--thinned", action="store_true",
                     help="of a test's sets of parameters, only the first two and then every third")
    parser.addoption("--phase", choices=["single", "crowded"],
                     help="only the tests that run on one rank, or only those that choose more")


def is_crowded(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return bool(item.get_closest_marker("serial")) or parameters.get("ranks", 1) > 1


def pytest_collection_modifyitems(config, items):
    counters = collections.defaultdict(itertools.count)

    def is_left_out(item):
        place = next(counters[item.function])
        # Steps of the golden ratio visit each value of each parameter, however many there are.
        is_passed_over = item.get_closest_marker("sampled") and place * 0.618 % 1 > 0.4
        return (((item.get_closest_marker("full") or is_passed_over) and not config.option.full)
                or config.option.phase == ("single" if is_crowded(item) else "crowded")
                or (item.get_closest_marker("serial") and config.option.ranks > 1)
                or (config.option.thinned and place > 1 and place % 3 != 1))
    verdicts = [(item, is_left_out(item)) for item in items]
    config.hook.pytest_deselected(items=[item for item, is_out in verdicts if is_out])
    items[:] = [item for item, is_out in verdicts if not is_out]


@pytest.fixture(scope="session", autouse=True)
def settings(request, tmp_path_factory):
    meshes.cache = tmp_path_factory.mktemp("meshes")
    tools.default_ranks = request.config.option.ranks
    tools.default_folders = request.config.option.folders


@pytest.fixture
def new_case(tmp_path):
    """Makes a case in a fresh folder; see Case.create for the arguments."""
    numbers = itertools.count()
    return lambda *args, **options: Case(tmp_path / f"case{next(numbers)}").create(*args, **options)


@pytest.fixture
def new_pair(tmp_path):
    """Copies a coupled tutorial into a fresh folder."""
    numbers = itertools.count()
    return lambda *args: Pair(tmp_path / f"pair{next(numbers)}", *args)


@pytest.fixture(params=["blockCoupled", "segregated"])
def model(request):
    return request.param


@pytest.fixture(params=["explicitGodunov", "explicitDisplacement"])
def explicit_model(request):
    return request.param
