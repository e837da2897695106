"""The one Trainer, and corpora of any size as it reads them."""
