"""The errors and warnings that bad input causes."""


class DsdmError(ValueError):
    """Base of the errors that this package raises about its input."""


class CorpusError(DsdmError):
    """A corpus or text file cannot be read, or holds nothing to learn from."""


class WeightFileError(DsdmError):
    """A weight file is damaged, or was written by a newer release."""


class RuleFileError(DsdmError):
    """A parser's rule file is malformed, or does not suit the parser."""


class NotTrainedError(DsdmError):
    """A component was asked to annotate before it had weights."""


class KnowledgeBaseError(DsdmError):
    """A file is not a knowledge base, is from a newer release, or cannot be read or written."""


class QuestionError(DsdmError):
    """A question cannot be read."""


class CorpusWarning(UserWarning):
    """A reader skipped something, or had to assume something about a file."""
