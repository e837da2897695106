"""What every task uses: words, sentences, features, tables, decoders and trainers."""

from .. import with_installed

__path__ = with_installed(__name__, __path__)
