MAX_VERTICES: int
MAX_REACH: int

class Rewriter:
    def __init__(self, rules: list[tuple[list[tuple[int, int, int, int]], int, int]]) -> None: ...

def check_rule(heads: list[int], moved: int, new_head: int) -> None: ...
