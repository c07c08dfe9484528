"""Who a client certificate is, over real TLS, on gRPC and on HTTP."""

import itertools
import sqlite3
import ssl
from contextlib import closing
from datetime import UTC, datetime, timedelta

import grpc
import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from sheetshop.v1 import run_pb2
from sheetshop_client import Client, Tls
from sheetshop_service.auth import keys
from tests.servers import Server
from tests.service.histories import PROBLEM
from tests.service.runs.test_durable_runs import code_of
from tests.service.transport.test_http import post

EDD = run_pb2.Options(algorithm=run_pb2.ALGORITHM_EDD)
LONG = ",".join(f"OU={'Ü' * 30}{number}" for number in range(50))
SUBJECTS = [  # as RFC 4514 writes them, the most specific part first
    "CN=erp1,CN=Users,DC=corp",
    "CN=erp2,CN=Users,DC=corp",
    "CN=erp1,CN=Computers,DC=corp",
    "CN=Users,CN=erp1,DC=corp",
    "CN=erp1+CN=Users,DC=corp",
    r"CN=erp1\,CN=Users,DC=corp",
    r"CN=x509:CN=erp1\,CN=Users\,DC=corp",
    "CN=Users,DC=corp",
    "CN=erp1",
    "CN=erp1,OU=North,O=Müller",
    "CN=erp1,OU=South,O=Müller",
    f"CN=erp1,{LONG}",
    f"CN=erp2,{LONG}",
]


class Authority:
    """Issues certificates with exactly the subject given, which trustme does not."""

    def __init__(self, folder):
        self._folder, self._ca, self._numbers = folder, trustme.CA(), itertools.count()
        self.ca, own = folder / "ca.pem", folder / "server.pem"
        self._ca.cert_pem.write_to_path(self.ca)
        self._ca.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(own)
        self.store = folder / "runs.db"
        self.flags = ["--tls-cert", own, "--tls-key", own, "--tls-client-ca", self.ca, "--http-port", 0, "--workers", 1]
        self.flags += ["--store", f"sqlite:///{self.store}"]

    def issue(self, subject):
        key, now, pem = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC), serialization.Encoding.PEM
        certificate = x509.CertificateBuilder(
            issuer_name=x509.load_pem_x509_certificate(self._ca.cert_pem.bytes()).subject,
            subject_name=x509.Name.from_rfc4514_string(subject),
            public_key=key.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=now - timedelta(days=1),
            not_valid_after=now + timedelta(days=1),
        ).sign(serialization.load_pem_private_key(self._ca.private_key_pem.bytes(), None), hashes.SHA256())
        secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        (path := self._folder / f"{next(self._numbers)}.pem").write_bytes(secret + certificate.public_bytes(pem))
        return path


class Holder:
    """Of a newly issued certificate."""

    def __init__(self, server, authority, subject, api_key=None):
        own, self._server = authority.issue(subject), server
        tls = Tls(ca=authority.ca, cert=own, key=own)
        self.client = Client(server.address, api_key=api_key, tls=tls, retry_seconds=0)
        self._tls = ssl.create_default_context(cafile=authority.ca)
        self._tls.load_cert_chain(own)

    def post(self, method, body):
        return post(self._server, method, body, tls=self._tls)

    def solve(self, request_id):
        return self.client.solve(PROBLEM, EDD, request_id=request_id).run.id

    def sees(self, request_id):
        over_grpc = [run.id for run in self.client.list_runs(request_id=request_id)]
        assert [run["id"] for run in self.post("ListRuns", {"requestId": request_id})[1]["runs"]] == over_grpc
        return over_grpc


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture(scope="module")
def holder(authority):
    with Server(*authority.flags) as server:
        yield lambda subject: Holder(server, authority, subject)


def test_each_subject_is_a_caller_of_its_own(holder):
    holders = [holder(subject) for subject in SUBJECTS]
    made = [one.solve("same") for one in holders]
    assert len(set(made)) == len(SUBJECTS)
    assert [one.sees("same") for one in holders] == [[run_id] for run_id in made]
    for other in holders[1:]:
        for call in (other.client.get_run, other.client.cancel_run, other.client.delete_run):
            assert code_of(call, made[0]) is grpc.StatusCode.NOT_FOUND
        assert other.post("DeleteRun", {"runId": made[0]})[0] == 404


def test_a_renewed_certificate_is_the_same_caller(holder):
    run_id = holder(SUBJECTS[0]).solve("renewed")
    assert holder(SUBJECTS[0]).sees("renewed") == [run_id]


def test_a_run_that_is_stored_under_a_common_name_keeps_its_owner(holder, authority):
    owner = holder("CN=Users,O=Works")
    run_id = owner.solve("earlier")
    with closing(sqlite3.connect(authority.store)) as store, store:  # as version 0.1.0 stored it
        store.execute("UPDATE runs SET caller = 'Users' WHERE id = ?", [run_id])
    assert owner.sees("earlier") == [run_id]
    assert owner.solve("earlier") == run_id
    for subject in ("CN=erp1,CN=Users,DC=corp", "CN=Users,CN=erp1,DC=corp", "CN=erp1,O=Works"):
        assert holder(subject).sees("earlier") == []
    assert owner.post("DeleteRun", {"runId": run_id})[0] == 200


@pytest.mark.parametrize("subject", ["O=Works", r"CN=a\0Ab", r"CN=a\00b,CN=Users"])
def test_a_certificate_without_a_usable_common_name_is_nobody(holder, subject):
    nobody = holder(subject)
    assert code_of(nobody.client.list_runs) is grpc.StatusCode.UNAUTHENTICATED
    assert nobody.post("ListRuns", {})[0] == 401


def test_a_key_does_not_open_the_runs_of_a_certificate_with_its_name(holder, authority, tmp_path):
    run_id = holder("CN=erp1").solve("by certificate")
    key, entry = keys.new_key("erp1")
    keys.write(tmp_path / "keys", [entry])
    with Server(*authority.flags, "--api-keys", tmp_path / "keys") as keyed:
        client = Holder(keyed, authority, "CN=erp1", key).client
        assert code_of(client.get_run, run_id) is grpc.StatusCode.NOT_FOUND
