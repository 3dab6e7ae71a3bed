"""Population dynamics going forward, harvest rules, risk and the TAC."""
