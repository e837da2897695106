from spacy_dsdm.tasks.parsing.transitions import Beam
