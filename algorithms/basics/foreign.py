"""Recognising another library's objects without importing it, which is slow or impossible."""


def is_a(value: object, library: str, *kinds: str) -> bool:
    """Is it an instance of one of the library's classes with these names?"""
    bases = [base for base in type(value).__mro__ if base.__module__.startswith(f"{library}.")]
    return any(base.__name__ in kinds for base in bases)


def is_ours(kind: type) -> bool:
    return kind.__module__.startswith("algorithms.")
