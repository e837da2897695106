"""The transformer teacher. Only this package imports PyTorch, from the `teacher` extra."""

DEFAULT_ENCODER = "FacebookAI/roberta-base"
