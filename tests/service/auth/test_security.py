import json
import os
import ssl

import grpc
import pytest
import trustme

from sheetshop_client import Client, InvalidInputError, Tls
from sheetshop_service.auth import keys
from sheetshop_service.auth.callers import Callers
from sheetshop_service.auth.tls import tls_context
from sheetshop_service.settings import Settings, StartError
from tests.servers import Server, sheetshop
from tests.service.histories import ENDLESS, PROBLEM, QUICK
from tests.service.runs.test_durable_runs import code_of
from tests.service.transport.test_http import post

Code = grpc.StatusCode


@pytest.fixture(scope="module")
def pems(tmp_path_factory):
    folder, ours, theirs = tmp_path_factory.mktemp("pems"), trustme.CA(), trustme.CA()
    ours.cert_pem.write_to_path(folder / "ca.pem")
    for name, certificate in {
        "server": ours.issue_cert("127.0.0.1"),
        "north": ours.issue_cert("north.example", common_name="north"),
        "south": ours.issue_cert("south.example", common_name="south"),
        "nameless": ours.issue_cert("nameless.example"),
        "forged": theirs.issue_cert("north.example", common_name="north"),
    }.items():
        certificate.private_key_and_cert_chain_pem.write_to_path(folder / f"{name}.pem")
    return folder


def tls_flags(pems):
    return "--tls-cert", pems / "server.pem", "--tls-key", pems / "server.pem", "--http-port", 0, "--workers", 1


def add_key(path, name):
    return sheetshop("keys", "add", name, "--api-keys", path).stdout.strip()


@pytest.fixture(scope="module")
def keyed(pems):
    path = pems / "keys"
    north, south = add_key(path, "north"), add_key(path, "south")
    with Server(*tls_flags(pems), env={"SHEETSHOP_API_KEYS": str(path), "SHEETSHOP_CALLER_QUEUE_SIZE": "2"}) as server:
        server.keys, server.north, server.south = path, north, south
        server.client = lambda key: Client(server.address, api_key=key, tls=Tls(ca=pems / "ca.pem"), retry_seconds=0)
        yield server
        assert not any(key in "".join(server.lines) + path.read_text() for key in (north, south))


def test_a_call_needs_tls_and_a_known_key(keyed, pems):
    assert code_of(Client(keyed.address, api_key=keyed.north, retry_seconds=0).list_runs) is Code.UNAVAILABLE
    for key in (None, "wrong", keys.digest_of(keyed.north)):
        assert code_of(keyed.client(key).validate, PROBLEM) is Code.UNAUTHENTICATED
        assert code_of(keyed.client(key).watch_run, "any") is Code.UNAUTHENTICATED
    tls = ssl.create_default_context(cafile=pems / "ca.pem")
    assert post(keyed, "ListRuns", {}, tls=tls)[0] == 401
    assert post(keyed, "ListRuns", {}, {"Authorization": f"Bearer {keyed.north}"}, tls)[0] == 200


def test_a_caller_sees_only_its_own_runs(keyed, pems):
    north, south = keyed.client(keyed.north), keyed.client(keyed.south)
    run = north.solve(PROBLEM, QUICK, request_id="shared").run
    for call in (south.get_run, south.watch_run, south.cancel_run, south.get_problem, south.delete_run):
        assert code_of(call, run.id) is Code.NOT_FOUND
    assert code_of(south.get_schedule, run.id, "1") is Code.NOT_FOUND
    tls = ssl.create_default_context(cafile=pems / "ca.pem")
    assert post(keyed, "DeleteRun", {"runId": run.id}, {"Authorization": f"Bearer {keyed.south}"}, tls)[0] == 404
    assert south.list_runs(request_id="shared") == []
    assert south.solve(PROBLEM, QUICK, request_id="shared").run.id != run.id


def test_a_caller_cannot_fill_the_queue(keyed):
    north, south = keyed.client(keyed.north), keyed.client(keyed.south)
    made = [north.create_run(PROBLEM, ENDLESS)]
    keyed.wait_for("run started", run_id=made[0].id)
    made += [north.create_run(PROBLEM, ENDLESS) for _ in range(2)]
    assert code_of(north.create_run, PROBLEM, QUICK) is Code.RESOURCE_EXHAUSTED
    other = south.create_run(PROBLEM, QUICK)
    for run in made:
        north.cancel_run(run.id)
    assert south.watch_run(other.id).front


def test_a_key_is_rotated_without_a_restart(keyed, pems):
    old = add_key(keyed.keys, "east")
    run = keyed.client(old).solve(PROBLEM, QUICK).run
    new, old_id = add_key(keyed.keys, "east"), keys.digest_of(old)[:8]
    assert f"east {old_id}\n" in sheetshop("keys", "list", "--api-keys", keyed.keys).stdout
    assert sheetshop("keys", "revoke", "east", "--id", old_id, "--api-keys", keyed.keys).returncode == 0
    assert code_of(keyed.client(old).get_run, run.id) is Code.UNAUTHENTICATED
    flags = ("--server", keyed.address, "--server-ca", pems / "ca.pem")
    assert run.id in sheetshop("runs", "list", *flags, env=os.environ | {"SHEETSHOP_API_KEY": new}).stdout


def test_a_missing_file_of_keys_lets_nobody_in(keyed):
    away = keyed.keys.rename(keyed.keys.with_name("away"))
    assert code_of(keyed.client(keyed.north).list_runs) is Code.UNAUTHENTICATED
    away.rename(keyed.keys)
    assert keyed.client(keyed.north).validate(PROBLEM).error_count == 0


def test_with_mutual_tls_the_certificate_names_the_caller(pems):
    def client(name):
        own = name and pems / f"{name}.pem"
        return Client(server.address, tls=Tls(ca=pems / "ca.pem", cert=own, key=own), retry_seconds=0)

    def http_status(name):
        tls = ssl.create_default_context(cafile=pems / "ca.pem")
        if name:
            tls.load_cert_chain(pems / f"{name}.pem")
        try:
            return post(server, "GetRun", {"runId": run.id}, tls=tls)[0]
        except OSError:
            return "refused"

    with Server(*tls_flags(pems), "--tls-client-ca", pems / "ca.pem") as server:
        run = client("north").solve(PROBLEM, QUICK).run
        others = ("south", "nameless", "forged", None)
        codes = [Code.NOT_FOUND, Code.UNAUTHENTICATED, Code.UNAVAILABLE, Code.UNAVAILABLE]
        assert [code_of(client(name).get_run, run.id) for name in others] == codes
        assert [http_status(name) for name in ("north", *others)] == [200, 404, 401, "refused", "refused"]


def test_listening_beyond_loopback_needs_authentication_or_a_flag(tmp_path):
    """Only the settings are checked, so that nothing ever listens there."""
    with pytest.raises(StartError, match="--allow-unauthenticated"):
        Settings(host="0.0.0.0").check()
    with pytest.raises(StartError, match="--allow-unauthenticated"):
        Settings(host="::", tls_cert=tmp_path, tls_key=tmp_path).check()
    for allowed in ({"allow_unauthenticated": True}, {"api_keys": tmp_path}):
        Settings(host="0.0.0.0", **allowed).check()


def test_bad_files_are_named_and_never_quoted(pems, tmp_path):
    (path := tmp_path / "keys").write_text("\nnorth sheetshop_secret\n")
    with pytest.raises(StartError, match="line 2") as caught:
        Callers(Settings(api_keys=path))
    assert "secret" not in str(caught.value)
    with pytest.raises(StartError, match="key values mismatch"):
        tls_context(Settings(tls_cert=pems / "server.pem", tls_key=pems / "north.pem"))
    with pytest.raises(InvalidInputError, match="is not a PEM file"):
        Client(tls=Tls(ca=path))
    with pytest.raises(InvalidInputError, match="characters that no key has"):
        Client(api_key="secret\nx-header: 1")


def test_a_bad_setting_is_named_wherever_it_comes_from():
    done = sheetshop("serve", env=os.environ | {"SHEETSHOP_QUEUE_SIZE": "many"})
    assert (done.returncode, "SHEETSHOP_QUEUE_SIZE must be a whole number" in done.stderr) == (2, True)
    done = sheetshop("serve", "--port", 0, "--tls-cert", "alone.pem")
    assert (done.returncode, json.loads(done.stderr)["cause"]) == (1, "--tls-cert and --tls-key go together")
