from spacy_dsdm.tasks.tagging.sources import TagSource
