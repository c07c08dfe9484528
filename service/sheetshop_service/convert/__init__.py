"""Between the API's messages and the solver's model."""
