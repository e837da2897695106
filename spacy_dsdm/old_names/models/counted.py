from spacy_dsdm.models.papers.counted import Cim, Counted, Revised
