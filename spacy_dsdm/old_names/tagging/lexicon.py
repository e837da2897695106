from spacy_dsdm.tasks.tagging.lexicon import Lexicon
