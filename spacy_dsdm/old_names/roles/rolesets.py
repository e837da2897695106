from spacy_dsdm.tasks.roles.rolesets import Rolesets
