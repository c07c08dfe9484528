"""Carry calls to their handlers, over gRPC and over HTTP. Both go through `calls`."""
