from collections import Counter

from tests.bad_requests import FAIR_ANSWERS, send_bad_requests


def test_no_generated_request_gets_an_internal_error_a_crash_or_a_hang(server):
    deaths = server.metric("sheetshop_worker_deaths_total")
    sent = list(send_bad_requests(server, 200))
    assert [one for one in sent if one.answer not in FAIR_ANSWERS] == []
    answers = Counter(one.answer for one in sent)
    assert (answers["INVALID_ARGUMENT"] > 30, answers["OK"] > 30, sum(one.as_json for one in sent) > 30) == (True,) * 3
    assert (server.metric("sheetshop_worker_deaths_total"), server.is_healthy()) == (deaths, True)
