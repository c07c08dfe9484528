"""With every worker busy, what 200 watchers do to GetRun's latency and to the search's speed.

Watched and unwatched spells alternate within the same runs. The watchers and the prober share the server's cores.
"""

import asyncio
import statistics
import time
from contextlib import AsyncExitStack

from harness import print_table, stored
from service_harness import Server, for_seconds, message
from sheetshop_client import AsyncClient
from sheetshop_solver.algorithms.control import available_cores

WATCHERS, CONNECTIONS = 200, 20
SPELLS, SECONDS = 4, 5


async def work_done(client: AsyncClient, run_ids: list[str]) -> tuple[int, float]:
    updates = [(await client.get_run(run_id)).progress for run_id in run_ids]
    return sum(one.moves for one in updates), sum(one.elapsed.ToNanoseconds() for one in updates) / 1e9


async def spell(client: AsyncClient, run_ids: list[str], latencies: list[float]) -> float:
    """Moves a second on one core."""
    await asyncio.sleep(1)
    before, end = await work_done(client, run_ids), time.monotonic() + SECONDS
    while (began := time.monotonic()) < end:
        await client.get_run(run_ids[0])
        latencies.append(1000 * (time.monotonic() - began))
        await asyncio.sleep(0.02)
    after = await work_done(client, run_ids)
    return (after[0] - before[0]) / (after[1] - before[1])


async def main(address: str) -> None:
    speeds, latencies, updates = {0: [], WATCHERS: []}, {0: [], WATCHERS: []}, []
    async with AsyncExitStack() as stack:
        client, *others = [await stack.enter_async_context(AsyncClient(address)) for _ in range(1 + CONNECTIONS)]
        problem = message(stored("mixed-262"))
        run_ids = [(await client.create_run(problem, for_seconds(120, n))).id for n in range(available_cores())]
        await asyncio.sleep(2)
        for count in (0, WATCHERS, WATCHERS, 0) * (SPELLS // 2):  # in this order, a drift counts against neither
            watchers = [
                asyncio.create_task(others[n % CONNECTIONS].watch_run(run_ids[n % len(run_ids)], on_progress=note))
                for n, note in enumerate([lambda _: updates.append(None)] * count)
            ]
            speeds[count].append(await spell(client, run_ids, latencies[count]))
            assert not any(watcher.done() for watcher in watchers)
            for watcher in watchers:
                watcher.cancel()
            await asyncio.gather(*watchers, return_exceptions=True)
    print_table(
        ["Watchers", "GetRun calls", "p50, ms", "p99, ms", "Moves a second", "Of unwatched"],
        [
            [
                count,
                len(times),
                f"{statistics.median(times):.1f}",
                f"{statistics.quantiles(times, n=100)[98]:.1f}",
                f"{statistics.mean(speeds[count]):,.0f}",
                f"{statistics.mean(speeds[count]) / statistics.mean(speeds[0]):.0%}",
            ]
            for count, times in latencies.items()
        ],
    )
    print(f"\nEach watcher got {len(updates) / WATCHERS / SPELLS / (SECONDS + 1):.1f} updates a second.")


if __name__ == "__main__":
    with Server() as server:
        asyncio.run(main(server.address))
