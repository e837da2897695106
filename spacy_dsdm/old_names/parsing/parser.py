from spacy_dsdm.tasks.parsing.model import Parser
