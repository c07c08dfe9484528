"""Where runs are kept: SQLite or PostgreSQL. The store is also the queue, so any server can take any run.

`database` runs transactions. `runs` holds the queries that callers cause, and `claims` those that servers do.
"""
