"""The stock–recruitment model."""
