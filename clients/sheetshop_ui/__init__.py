"""The planner's page, a client of the service. `sheetshop ui` is its public surface; these modules are not."""
