from spacy_dsdm.tasks.chunks.span_classes import SpanClasses
