"""What a key allows, and what the server says of its certificate."""

from datetime import UTC, datetime, timedelta

import pytest
import trustme

from sheetshop.v1 import run_pb2
from sheetshop_client import Client, InvalidInputError
from sheetshop_service.auth import keys
from tests.servers import Server, eventually, sheetshop
from tests.service.histories import ENDLESS, PROBLEM
from tests.service.runs.test_durable_runs import Code, code_of


def test_a_keys_limits_hold_and_an_admin_lists_and_cancels_any_run(tmp_path):
    flag = ("--api-keys", tmp_path / "keys")
    limited = sheetshop("keys", "add", "erp", "--max-seconds", 900, "--max-running", 1, "--priority", -1, *flag).stdout
    admin, entry = keys.new_key("ops", keys.Rights(admin=True))
    keys.write(flag[1], [*keys.read(flag[1])[0], entry])
    assert keys.read(flag[1])[0][0].rights == keys.Rights(max_seconds=900, max_running=1, priority=-1)
    with Server("--workers", 2, *flag) as server:
        erp, ops = (Client(server.address, api_key=key) for key in (limited, admin))
        with pytest.raises(InvalidInputError, match="your key's limit of 900 s"):
            erp.create_run(PROBLEM, ENDLESS)
        first, second = (erp.create_run(PROBLEM, run_pb2.Options(max_generations=10**6)) for _ in range(2))
        assert first.options.time_limit.seconds == 900
        own = ops.solve(PROBLEM, run_pb2.Options(max_generations=1)).run  # on the worker that `second` may not have
        assert [(one.id, one.caller, one.state) for one in ops.list_runs()] == [
            (own.id, "ops", run_pb2.RUN_STATE_SUCCEEDED),
            (second.id, "erp", run_pb2.RUN_STATE_QUEUED),
            (first.id, "erp", run_pb2.RUN_STATE_RUNNING),
        ]
        eventually(lambda: server.metric("sheetshop_oldest_queued_seconds"))
        assert code_of(erp.get_run, own.id) is Code.NOT_FOUND
        assert code_of(ops.get_problem, first.id) is Code.PERMISSION_DENIED
        assert ops.cancel_run(first.id).state == run_pb2.RUN_STATE_CANCELLED
        assert code_of(ops.delete_run, first.id) is code_of(ops.get_schedule, first.id, "1") is Code.PERMISSION_DENIED
        server.wait_for("run started", run_id=second.id)
        assert server.logs("run cancelled", run_id=first.id, caller="ops")


@pytest.mark.parametrize("words", ["root", "admin=1", "priority=101", "max-running=0", "max-seconds=1_0", "priority"])
def test_a_line_with_rights_that_cannot_be_read_lets_nobody_in(tmp_path, words):
    (tmp_path / "keys").write_text(f"erp sha256:{'0' * 64} {words}")
    entries, faults = keys.read(tmp_path / "keys")
    assert (entries, len(faults)) == ([], 1)


def test_an_expired_certificate_is_logged_and_shows_in_the_metrics(tmp_path):
    issued = trustme.CA().issue_cert("localhost", not_after=datetime.now(UTC) - timedelta(days=2, hours=1))
    issued.private_key_and_cert_chain_pem.write_to_path(pem := tmp_path / "server.pem")
    with Server("--workers", 1, "--tls-cert", pem, "--tls-key", pem, wait=False) as server:
        assert server.wait_for("certificate expired")["days_ago"] == 2
        assert -3 < server.metric("sheetshop_certificate_seconds_left") / 86_400 < -2
