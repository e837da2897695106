from spacy_dsdm.models.papers.markov import Csdm, Hmm, Hmm2
