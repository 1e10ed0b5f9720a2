import pytest

from tests.motion.laws import control


@pytest.mark.parametrize("name", [name for name in dir(control) if name.startswith("law_")])
def test_the_law_holds(name):
    assert [seed for seed in range(8) if getattr(control, name)(seed) is False] == []
