from spacy_dsdm.tasks.roles.arguments import SpanArguments
