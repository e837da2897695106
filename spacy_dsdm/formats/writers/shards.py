"""A folder with a DocBin for each shard, which `spacy train` takes as a corpus."""

from .spacy import DocBinWriter


class ShardWriter(DocBinWriter):
    endings = ()  # type: ignore[assignment]
    is_folder = True


WRITER = ShardWriter
