import asyncio
import inspect

import grpc
import pytest
from google.protobuf.json_format import MessageToDict

from check_result import check as reference_check
from sheetshop.v1.run_pb2 import RUN_STATE_CANCELLED, RUN_STATE_RUNNING, Options
from sheetshop_client import AsyncClient, Client, InvalidInputError, ServiceError
from tests.servers import free_port
from tests.shops import message, stored

PROBLEM = stored("routed-10")


def test_both_clients_give_the_same_legal_result(server, client):
    async def solve():
        async with AsyncClient(server.address) as other:
            return await other.solve(message(PROBLEM), Options(max_generations=3), on_progress=updates.append)

    updates = []
    result = client.solve(message(PROBLEM), Options(max_generations=3), on_progress=updates.append)
    assert reference_check(PROBLEM, MessageToDict(result))[0] == []
    assert asyncio.run(solve()).schedules == result.schedules
    assert [one.generation for one in updates] == [1, 2, 3] * 2


def test_both_clients_have_the_same_methods():
    def methods(kind):
        return {name: inspect.signature(one) for name, one in vars(kind).items() if not name.startswith("_")}

    assert methods(Client) == methods(AsyncClient)


def test_the_async_client_raises_the_same_errors(server):
    async def misuse():
        async with AsyncClient(server.address) as client:
            with pytest.raises(InvalidInputError, match="there is no job to plan"):
                await client.solve(message(PROBLEM | {"jobs": []}))
            with pytest.raises(ServiceError, match="NOT_FOUND"):
                await client.get_run("gone")

    asyncio.run(misuse())


def test_an_error_in_a_callback_cancels_the_run(server, client):
    runs = []
    with pytest.raises(ZeroDivisionError):
        client.solve(message(PROBLEM), Options(max_generations=10**6), on_run=runs.append, on_progress=lambda _: 1 / 0)
    server.wait_for("run ended", run_id=runs[0].id)
    assert client.get_run(runs[0].id).state == RUN_STATE_CANCELLED


def test_a_run_with_a_request_id_outlives_the_call_and_is_found_again(client):
    arguments = (message(PROBLEM), Options(max_generations=10**6))
    with pytest.raises(ZeroDivisionError):
        client.solve(*arguments, on_progress=lambda _: 1 / 0, request_id="outlives")
    run = client.create_run(*arguments, request_id="outlives")
    assert run.state == RUN_STATE_RUNNING
    client.cancel_run(run.id)


def test_the_async_client_manages_runs(server):
    async def manage():
        async with AsyncClient(server.address) as client:
            run = await client.create_run(message(PROBLEM), Options(max_generations=2), request_id="async")
            assert (await client.watch_run(run.id)).front
            assert await client.get_problem(run.id) == message(PROBLEM)
            assert [one.id for one in await client.list_runs(request_id="async")] == [run.id]
            await client.delete_run(run.id)
            assert await client.list_runs(request_id="async") == []

            running = asyncio.get_running_loop().create_future()
            solving = asyncio.create_task(
                client.solve(message(PROBLEM), Options(max_generations=10**6), on_run=running.set_result)
            )
            run = await running
            solving.cancel()
            await asyncio.wait([solving])
            assert (await client.watch_run(run.id)).state == RUN_STATE_CANCELLED

    asyncio.run(manage())


def test_an_absent_server_is_unavailable():
    with Client(f"127.0.0.1:{free_port()}", retry_seconds=0.2) as client, pytest.raises(ServiceError) as caught:
        client.get_run("any")
    assert caught.value.code is grpc.StatusCode.UNAVAILABLE
