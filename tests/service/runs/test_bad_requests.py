from tests.bad_requests import send_bad_requests


def test_no_generated_request_gets_an_internal_error_a_crash_or_a_hang(server):
    deaths = server.metric("sheetshop_worker_deaths_total")
    answers, unfair = send_bad_requests(server.stub, 300, http_address=server.http_address)
    assert unfair == []
    assert (answers.total(), answers["INVALID_ARGUMENT"] > 50, answers["OK"] > 10) == (300, True, True)
    assert (server.metric("sheetshop_worker_deaths_total"), server.is_healthy()) == (deaths, True)
