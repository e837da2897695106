"""Word senses: inventories, targets, their contexts, and the models that choose."""
