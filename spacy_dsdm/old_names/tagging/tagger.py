from spacy_dsdm.tasks.tagging.model import Tagger
