import pytest

from tests.support.small_plant import write_plant


@pytest.fixture(scope="session")
def conveyor(tmp_path_factory):
    """The small plant's folder, unedited."""
    return write_plant(tmp_path_factory.mktemp("conveyor"))
