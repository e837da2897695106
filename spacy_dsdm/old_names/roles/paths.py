from spacy_dsdm.tasks.roles.paths import PathArguments
