"""The ways to answer a model. Each folder holds what it supports, its lowering and its kernel."""
