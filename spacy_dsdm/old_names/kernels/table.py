from spacy_dsdm.kernels.core.table import KeyIndex, Table
