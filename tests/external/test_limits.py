"""Input past each stated limit is refused within 2 GB. `benches/limits.py` times the same cases."""
import pytest
from limits import CASES, refusal


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused(name, tmp_path):
    done, _ = refusal(name, tmp_path)
    assert done.returncode == 1 and "limit" in done.stderr, done.stderr
