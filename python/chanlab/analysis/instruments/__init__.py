"""Responses and sweeps that other instruments measured."""
