from spacy_dsdm.components.scorers.senses import score_senses
