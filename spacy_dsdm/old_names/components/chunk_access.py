from spacy_dsdm.engine.noun_chunks import ChunkHook
