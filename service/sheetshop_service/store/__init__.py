"""Where runs are kept: SQLite or PostgreSQL. The store is also the queue, so any server can take any run.

`database` runs transactions. `runs` and `shops` hold the queries that callers cause, `claims` those of servers.
"""
