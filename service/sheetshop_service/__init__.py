"""The sheetshop gRPC service. Start it with `sheetshop serve`. Only `to_model.problem_from` is public.

A call comes in through `transport`, `auth` names its caller, and `runs` handles it. A run waits in the `store` until
one of the `workers` takes it, and there `convert` turns its messages into the solver's model and back.
"""
