"""How errors name a place in a file, and a limit."""


def place(name: str, line: int) -> str:
    return f"{name}, line {line}"


def over_limit(limit: int) -> str:
    return f"over the limit of {limit:,} characters for one text"
