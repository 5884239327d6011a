"""One file per algorithm, readable beside its paper."""
