"""Deterministic methods. Numbers in give the classical answer; draws in give draws."""
