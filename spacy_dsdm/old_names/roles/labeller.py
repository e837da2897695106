from spacy_dsdm.tasks.roles.model import RoleLabeller
