from spacy_dsdm.tasks.senses.model import Disambiguator
