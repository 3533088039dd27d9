"""Reconciliation API 0.2: which of our entities and objects a name stands for."""
