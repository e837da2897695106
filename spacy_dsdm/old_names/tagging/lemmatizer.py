from spacy_dsdm.tasks.tagging.lemmatizer import Lemmatizer
