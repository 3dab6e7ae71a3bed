"""Bayesian stock assessment: from catch tables to a TAC and a risk of collapse."""
