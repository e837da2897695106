from spacy_dsdm.tasks.tagging.verbs import Verbs
