from spacy_dsdm.components.scorers.roles import score_roles
