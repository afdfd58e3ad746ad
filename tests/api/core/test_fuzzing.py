"""A short run. `python -m tests.api.fuzz_at_length` is the long one."""

from tests.api.fuzzing import fuzz


def test_no_request_to_any_operation_is_a_server_error(live_server):
    run = fuzz(live_server.url, examples=2, odd_share=0.03)
    assert not run.problems, "\n".join(run.problems)
    assert run.statuses[400] > len(run.operations) / 2
