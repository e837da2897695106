from spacy_dsdm.tasks.chunks.model import Chunker
