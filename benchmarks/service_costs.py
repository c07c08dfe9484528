"""What one run of 262 jobs and 10 s costs: processor time in each part, and room in PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

import psutil
import psycopg

from harness import peak_megabytes, print_table, stored
from service_harness import Postgres, Server, for_seconds, message
from sheetshop_client import Client

RUNS = 4
READINGS = """
    SELECT pg_total_relation_size('runs') + pg_total_relation_size('inputs') + pg_total_relation_size('pages'),
           pg_current_wal_lsn() - '0/0'
"""


def readings(server: Server, database: psycopg.Connection) -> list[float]:
    store = psutil.Process(database.info.backend_pid).parent()
    parts = (server.workers(), [psutil.Process(server.process.pid)], [store, *store.children()])
    seconds = [sum(sum(process.cpu_times()[:4]) for process in part) for part in parts]
    database.execute("VACUUM FULL")  # so that the rows that progress has replaced do not count
    return [*seconds, *(float(size) / 1e6 for size in database.execute(READINGS).fetchone())]


if __name__ == "__main__":
    with (
        Postgres(durable=True) as postgres,
        Server("--store", url := postgres.new_database(), "--workers", 2) as server,
        Client(server.address) as client,
        psycopg.connect(url, autocommit=True) as database,
        ThreadPoolExecutor(2) as threads,
    ):
        problem, before = message(stored("mixed-262")), readings(server, database)
        results = list(threads.map(lambda seed: client.solve(problem, for_seconds(10, seed)), range(RUNS)))
        costs = [f"{(b - a) / RUNS:.2f}" for a, b in zip(before, readings(server, database), strict=True)]
        peak = max(peak_megabytes(worker.pid) for worker in server.workers())
        heading = ["Worker, core s", "Server, core s", "PostgreSQL, core s", "Stored, MB", "Write-ahead log, MB"]
        front = sum(len(result.schedules) for result in results) / RUNS
        print_table([*heading, "Worker peak, MB", "Schedules"], [[*costs, f"{peak:.0f}", front]])
